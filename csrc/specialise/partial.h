// Values that are known in part. They are ordinary objects with holes in them (eval/residual.h), so
// the operations on lists and maps work on them as they are, and the collector looks after them.
//
// A value is a hole, or partial, or ground: without any hole. Each object that the specialiser
// holds has been classified, and tells by its `hash`. A ground one has its true hash, which is odd.
// A partial one is never hashed, and has an even number that names it and gives its height.
#ifndef P4SPECTEC_SPECIALISE_PARTIAL_H
#define P4SPECTEC_SPECIALISE_PARTIAL_H

#include "eval/residual.h"

static inline bool is_partial(Value value) {
  return value && is_object(value) && object_of(value)->hash && object_of(value)->hash % 2 == 0;
}
static inline bool is_ground(Value value) { return !is_hole(value) && !is_partial(value); }

// Returns the value. `serials` counts the partial objects. Raises an error if there are too many of
// them, or if one is too high to recurse over.
Value classify(Heap *heap, uint32_t *serials, Value value);

// The value with its holes filled from the registers. `filled` notes the objects that are done, so
// that what was shared stays shared.
Value fill_holes(Heap *heap, Value value, const Value *registers, Table *filled);

#endif
