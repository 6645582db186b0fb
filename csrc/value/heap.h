// The heap: objects are cut from a nursery, and a copying collector moves the survivors.
//
// Allocation never collects. Objects move only inside heap_collect, which the interpreter calls
// between instructions, so other code may keep values in C variables.
//
// Values are immutable, so an old object cannot point to a young one, and a minor collection need
// not look at old ones. The one exception, the cached index of a map, goes through heap_remember.
#ifndef P4SPECTEC_VALUE_HEAP_H
#define P4SPECTEC_VALUE_HEAP_H

#include <gmp.h>

#include "base/arena.h"
#include "value/shape.h"
#include "value/value.h"

typedef struct Chunk Chunk;

// A queue of chunks that is filled from front to back.
typedef struct Region {
  Chunk *first, *last;
  char *next, *end;
  size_t size;
} Region;

// Keeps a value alive, and up to date, while it is linked into a heap. It must not move.
typedef struct Root {
  Value value;
  struct Root *previous, *next;
} Root;

typedef struct Heap {
  Region young, old;
  Space old_space;
  Errors *errors;
  Arena *permanent;
  // For work that ends before the next collection, which resets it.
  Arena scratch;
  Shapes shapes;
  Value none, empty_list;
  // Set when the nursery has outgrown its budget.
  bool wants_collection;
  size_t young_budget, old_budget, promoted;
  Chunk *spare;
  size_t spare_size;
  Root young_roots, old_roots;
  Value remembered;
  bool major;
  mpz_t accumulator;
} Heap;

void heap_open(Heap *heap, Arena *permanent, Table *symbols);
void heap_close(Heap *heap);

void *heap_refill(Heap *heap, size_t size);

// The caller fills in all `words` words of the body.
static inline Object *heap_object(Heap *heap, Kind kind, size_t size, size_t words) {
  size_t bytes = sizeof(Object) + words * sizeof(Value);
  Object *object = (Object *)heap->young.next;
  if (LIKELY(bytes <= (size_t)(heap->young.end - heap->young.next)))
    heap->young.next += bytes;
  else
    object = heap_refill(heap, bytes);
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
// A text with one stretch replaced: `text` up to `start`, `middle`, and `text` from `end` on.
Value heap_splice_text(Heap *heap, Value text, size_t start, size_t end, Value middle);
// Raises an error if a text or list of this size is too large.
void heap_check_size(Heap *heap, size_t size);

// A copy that is never collected and never moves, for the constants of a specification.
Value heap_constant(Heap *heap, Value value);

void heap_link(Heap *heap, Root *root);
void heap_unlink(Root *root);
// To be called after storing a young value in an older object.
void heap_remember(Heap *heap, Value holder);

// Collects. `visit_roots` must pass to heap_visit every other place that holds a value, though
// it may skip those that have not changed since the last collection unless `heap->major` is set.
// `root_size` is how many bytes it looks at, which spaces out the collections.
void heap_collect(Heap *heap, void (*visit_roots)(void *context), void *context, size_t root_size);
void heap_visit(Heap *heap, Value *place);

#endif
