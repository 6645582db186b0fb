// A list is a rope: a leaf with a few elements, or a balanced tree of leaves. Joining, slicing,
// indexing and updating take logarithmic time, and share all that they do not touch.
//
// A node's `size` is its number of elements and its `origin` its height. The heights of its
// children differ by one at most, and no child is empty.
#ifndef P4SPECTEC_VALUE_LIST_H
#define P4SPECTEC_VALUE_LIST_H

#include "value/heap.h"

enum { LEAF_SIZE = 32 };
// The items of a node. The third is for map.c.
enum { ROPE_LEFT, ROPE_RIGHT, ROPE_INDEX };

static inline bool is_leaf(Value list) { return object_of(list)->kind != KIND_ROPE; }

// Returns the address of an element. `*run` of them, itself included, lie side by side there.
static inline const Value *list_run(Value list, size_t index, size_t *run) {
  while (!is_leaf(list)) {
    Value left = item_of(list, ROPE_LEFT);
    bool is_right = index >= size_of(left);
    if (is_right) index -= size_of(left);
    list = is_right ? item_of(list, ROPE_RIGHT) : left;
  }
  *run = size_of(list) - index;
  return object_of(list)->item + index;
}

static inline Value list_at(Value list, size_t index) {
  size_t run;
  return *list_run(list, index, &run);
}

Value list_from_array(Heap *heap, const Value *items, size_t count);
// A copy that lasts until the next collection.
Value *list_to_array(Heap *heap, Value list);
Value list_join(Heap *heap, Value left, Value right);
Value list_cons(Heap *heap, Value head, Value tail);
Value list_append(Heap *heap, Value list, Value last);
Value list_slice(Heap *heap, Value list, size_t start, size_t count);
Value list_update(Heap *heap, Value list, size_t index, Value element);
// `list` with its elements from `start` up to `end` replaced by those of `middle`.
Value list_splice(Heap *heap, Value list, size_t start, size_t end, Value middle);
bool list_contains(Heap *heap, Value list, Value element);

#endif
