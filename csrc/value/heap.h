// The heap: objects are cut from a nursery, and a copying collector moves the survivors.
//
// Allocation never collects. Objects move only inside heap_collect (collect.h), which the
// interpreter calls between instructions, so other code may keep values in C variables.
#ifndef P4SPECTEC_VALUE_HEAP_H
#define P4SPECTEC_VALUE_HEAP_H

#include <gmp.h>

#include "base/arena.h"
#include "value/shape.h"
#include "value/value.h"

enum { ACCUMULATOR_LIMBS = 256 };

typedef struct Chunk Chunk;

// The young objects, in a list of chunks.
typedef struct Nursery {
  char *next, *end;
  Chunk *chunks, *spare;
  size_t size, budget;
} Nursery;

// The survivors, in one block with room to spare, so that a collection cannot run out of memory.
typedef struct OldSpace {
  char *start, *next, *end;
  size_t budget;
  Space mark;
} OldSpace;

// Keeps a value alive, and up to date, while it is linked into a heap. It must not move.
typedef struct Root {
  Value value;
  struct Root *previous, *next;
} Root;

typedef struct Heap {
  Nursery young;
  bool wants_collection;
  // Whether the collection under way also moves the old objects.
  bool major;
  OldSpace old;
  Root young_roots, old_roots;
  Value remembered;
  size_t collections;
  // Bytes that have grown old, for the host to read and reset.
  size_t promoted;
  Errors *errors;
  Arena *permanent;
  // For work that ends before the next collection, which resets it.
  Arena scratch;
  Shapes shapes;
  Value none, empty_list;
  mpz_t accumulator;
  // The highest address of the C stack at which a walk over a value has been, since the host
  // cleared this.
  uintptr_t walk_start;
} Heap;

void heap_open(Heap *heap, Arena *permanent, Table *symbols);
void heap_close(Heap *heap);

void *heap_refill(Heap *heap, size_t size) __attribute__((returns_nonnull));
// For the collector, once nothing young is left.
void heap_empty_nursery(Heap *heap, size_t least_budget);

// Uninitialised words that last until the next collection.
static inline void *heap_words(Heap *heap, size_t count) {
  size_t size = count * sizeof(Value);
  char *memory = heap->young.next;
  if (UNLIKELY(size >= (size_t)(heap->young.end - memory))) return heap_refill(heap, size);
  heap->young.next = memory + size;
  return memory;
}

// The caller fills in all `words` words of the body.
static inline Object *heap_object(Heap *heap, Kind kind, size_t size, size_t words) {
  Object *object = heap_words(heap, HEADER_WORDS + words);
  *object = (Object){.kind = kind, .size = size};
  return object;
}

// An object whose body is `count` values.
Value heap_items(Heap *heap, Kind kind, const Value *items, size_t count);
Value heap_case(Heap *heap, int shape, int origin, const Value *slots, size_t count);
Value heap_some(Heap *heap, Value content);
Value heap_pair(Heap *heap, Kind kind, Value first, Value second);
// A copy of a case, record, tuple or leaf with one item replaced.
Value heap_replace(Heap *heap, Value value, size_t index, Value item);
Value heap_text(Heap *heap, const char *bytes, size_t length);
// `text` with its bytes from `start` up to `end` replaced by `middle`.
Value heap_splice_text(Heap *heap, Value text, size_t start, size_t end, Value middle);
// Raises an error if a text or list of this size is too large.
void heap_check_size(Heap *heap, size_t size);

// A copy that is never collected and never moves, for the constants of a specification.
Value heap_constant(Heap *heap, Value value);

#endif
