// An arena hands out zeroed memory, and frees all of it at once. Vectors grow inside one.
#ifndef P4SPECTEC_BASE_ARENA_H
#define P4SPECTEC_BASE_ARENA_H

#include <stddef.h>
#include <string.h>

#include "base/error.h"

typedef struct ArenaBlock ArenaBlock;

// Set `errors` and leave the rest zero to make an empty arena.
typedef struct Arena {
  Errors *errors;
  ArenaBlock *blocks;
  char *next;
  size_t left;
} Arena;

void arena_add_block(Arena *arena, size_t needed);

// Inline, as most sizes are constants, for which zeroing takes a few stores.
__attribute__((returns_nonnull)) static inline void *arena_allocate(Arena *arena, size_t size) {
  enum { ALIGNMENT = 8 };
  size = (size + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
  if (size >= arena->left) arena_add_block(arena, size);
  void *memory = arena->next;
  arena->next += size;
  arena->left -= size;
  return memset(memory, 0, size);
}

// Returns a larger copy of an array, and updates its capacity.
void *arena_grow(Arena *arena, const void *items, int *capacity, size_t item_size)
    __attribute__((returns_nonnull));
// Forgets all allocations, and keeps a little memory for the next ones.
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

#define NEW(arena, Item) ((Item *)arena_allocate(arena, sizeof(Item)))
#define NEW_ARRAY(arena, Item, count)                                                              \
  ((Item *)arena_allocate(arena, sizeof(Item) * (size_t)(count)))

// A growing array; all zero is empty.
#define VECTOR(Item)                                                                               \
  struct {                                                                                         \
    Item *at;                                                                                      \
    int count, capacity;                                                                           \
  }

// The item is computed first, so it may itself add to the vector.
#define PUSH(arena, vector, ...)                                                                   \
  do {                                                                                             \
    __typeof__(*(vector).at) pushed_ = __VA_ARGS__;                                                \
    if ((vector).count == (vector).capacity)                                                       \
      (vector).at = arena_grow(arena, (vector).at, &(vector).capacity, sizeof pushed_);            \
    (vector).at[(vector).count++] = pushed_;                                                       \
  } while (0)

#define LAST(vector) ((vector).at[(vector).count - 1])

// Declares `item` as a pointer to each item in turn. The vector must not grow meanwhile.
#define FOR_EACH(item, vector)                                                                     \
  for (__typeof__((vector).at + 0) item = (vector).at;                                             \
       (vector).count && item < (vector).at + (vector).count; item++)

#endif
