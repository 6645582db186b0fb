// An allocator for a Lua state that lives as long as its process: the command's, or a worker's.
// Parsing a program and handling a packet make many small tables and strings, and malloc took a
// sixth of their time.
//
// Small blocks are cut from regions that are never given back, and are reused by their size. All
// others, and those that the state had before, stay with the original allocator.
#include "lua/pool.h"

#include <dlfcn.h>
#include <lauxlib.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/pages.h"

enum { GRAIN = 16, LARGEST = 512, MOST_REGIONS = 24 };

typedef struct Pool {
  void *unused[LARGEST / GRAIN + 1];
  char *next, *end;
  // Each is twice as large as the one before.
  char *regions[MOST_REGIONS];
  int region_count;
  lua_Alloc original;
  void *original_data;
} Pool;

static size_t size_class(size_t size) { return (size + GRAIN - 1) / GRAIN; }
static size_t region_size(int index) { return (size_t)2 * LARGE_PAGE << index; }

static bool owns(const Pool *pool, const void *block) {
  for (int i = pool->region_count - 1; i >= 0; i--)
    if ((uintptr_t)block - (uintptr_t)pool->regions[i] < region_size(i)) return true;
  return false;
}

static bool add_region(Pool *pool) {
  size_t size = region_size(pool->region_count);
  char *region = pool->region_count < MOST_REGIONS ? allocate_pages(size) : NULL;
  if (!region) return false;
  pool->next = pool->regions[pool->region_count++] = region;
  pool->end = region + size;
  return true;
}

static void *take(Pool *pool, size_t size) {
  if (size > LARGEST) return pool->original(pool->original_data, NULL, 0, size);
  void **block = pool->unused[size_class(size)];
  if (block) {
    pool->unused[size_class(size)] = *block;
    // A block that was freed long ago has left the cache.
    __builtin_prefetch(*block, 1);
    return block;
  }
  if (pool->end - pool->next < LARGEST && !add_region(pool))
    return pool->original(pool->original_data, NULL, 0, size);
  pool->next += size_class(size) * GRAIN;
  return pool->next - size_class(size) * GRAIN;
}

static void *allocate(void *data, void *block, size_t old_size, size_t size) {
  Pool *pool = data;
  if (!block) return size ? take(pool, size) : NULL;
  if (old_size > LARGEST || !owns(pool, block))
    return pool->original(pool->original_data, block, old_size, size);
  if (size_class(size) == size_class(old_size)) return block;
  void *moved = size ? take(pool, size) : NULL;
  if (size && !moved) return NULL;
  if (size) memcpy(moved, block, size < old_size ? size : old_size);
  *(void **)block = pool->unused[size_class(old_size)];
  pool->unused[size_class(old_size)] = block;
  return moved;
}

int pool_allocations(lua_State *L) {
  const char *library = luaL_checkstring(L, 1);
#ifdef __SANITIZE_ADDRESS__
  // The sanitizer has to see each block.
  return 0;
#endif
  // Closing the state frees blocks after it has unloaded its libraries, so this one must stay.
  Pool *pool = dlopen(library, RTLD_LAZY) ? calloc(1, sizeof *pool) : NULL;
  if (!pool) return 0;
  pool->original = lua_getallocf(L, &pool->original_data);
  lua_setallocf(L, allocate, pool);
  return 0;
}
