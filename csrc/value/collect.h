// The collector copies what is reachable. A minor collection moves the nursery's survivors to the
// old space, and a major one moves everything to a new old space.
//
// Values are immutable, so an old object cannot point to a young one, and a minor collection need
// not look at old ones. The one exception, the cached index of a map, goes through heap_remember.
#ifndef P4SPECTEC_VALUE_COLLECT_H
#define P4SPECTEC_VALUE_COLLECT_H

#include "value/heap.h"

void heap_link(Heap *heap, Root *root);
void heap_unlink(Root *root);
// To be called when a young value is stored in an old object.
void heap_remember(Heap *heap, Value holder);

// `visit_roots` passes every other place that holds a value to heap_visit. Unless `heap->major`
// is set, it may skip those that have not changed since the last collection. `root_size` is how
// many bytes it looks at: collections are spaced out to keep that work linear.
void heap_collect(Heap *heap, void (*visit_roots)(void *context), void *context, size_t root_size);
void heap_visit(Heap *heap, Value *places, size_t count);

#endif
