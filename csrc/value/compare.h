// Equality, hashing and order. The first two work at any depth; they ignore positions and origins.
#ifndef P4SPECTEC_VALUE_COMPARE_H
#define P4SPECTEC_VALUE_COMPARE_H

#include "value/heap.h"

bool objects_equal(Heap *heap, Value left, Value right);
uint32_t object_hash(Heap *heap, Value value);

static inline bool value_equal(Heap *heap, Value left, Value right) {
  return left == right ||
         (is_object(left | right) && object_of(left)->shape == object_of(right)->shape &&
          objects_equal(heap, left, right));
}

// Equal, and alike in positions and origins too: nothing can tell them apart.
bool value_identical(Heap *heap, Value left, Value right);

static inline uint32_t hash_word(uint64_t word) {
  word *= 0x9E3779B97F4A7C15u;
  return (uint32_t)((word ^ word >> 32) * 0xD6E8FEB86659FD93u >> 32);
}

// Always odd.
static inline uint32_t value_hash(Heap *heap, Value value) {
  if (!is_object(value)) return hash_word(value) | 1;
  return object_of(value)->hash ? object_of(value)->hash : object_hash(heap, value);
}

typedef int Order(Heap *heap, Value left, Value right);
int value_compare(Heap *heap, Value left, Value right);
// Stable.
void values_sort(Heap *heap, Value *items, size_t count, Order *order);

// Raises an error if `depth` is beyond MAX_NESTING.
void check_nesting(Heap *heap, int depth);

#endif
