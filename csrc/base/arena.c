#include "base/arena.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/pages.h"

enum { BLOCK_SIZE = 64 * 1024, LARGE_ARENA = 256 * 1024, FIRST_CAPACITY = 4 };

struct ArenaBlock {
  ArenaBlock *older;
  // Of this block, and together with the older ones.
  size_t size, total;
  char bytes[];
};

void arena_add_block(Arena *arena, size_t needed) {
  bool is_large = arena->blocks && arena->blocks->total >= LARGE_ARENA;
  size_t size = is_large ? LARGE_PAGE - sizeof(ArenaBlock) : BLOCK_SIZE;
  if (size < needed) size = needed;
  ArenaBlock *block = allocate_pages(sizeof *block + size);
  if (!block) raise_out_of_memory(arena->errors);
  *block = (ArenaBlock){arena->blocks, size, size + (arena->blocks ? arena->blocks->total : 0)};
  arena->blocks = block;
  arena->next = block->bytes;
  arena->left = size;
}

void *arena_grow(Arena *arena, const void *items, int *capacity, size_t item_size) {
  if (*capacity > INT_MAX / 2) raise_out_of_memory(arena->errors);
  int larger = *capacity ? 2 * *capacity : FIRST_CAPACITY;
  void *copy = arena_allocate(arena, (size_t)larger * item_size);
  if (*capacity) memcpy(copy, items, (size_t)*capacity * item_size);
  *capacity = larger;
  return copy;
}

static void drop_block(Arena *arena) {
  ArenaBlock *block = arena->blocks;
  arena->blocks = block->older;
  free(block);
}

void arena_reset(Arena *arena) {
  while (arena->blocks && (arena->blocks->older || arena->blocks->size > BLOCK_SIZE))
    drop_block(arena);
  arena->next = arena->blocks ? arena->blocks->bytes : NULL;
  arena->left = arena->blocks ? BLOCK_SIZE : 0;
}

void arena_free(Arena *arena) {
  while (arena->blocks) drop_block(arena);
  arena_reset(arena);
}
