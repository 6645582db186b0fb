#include "value/list.h"

#include <string.h>

#include "value/compare.h"

static int height(Value list) { return object_of(list)->origin; }
static Value left_of(Value rope) { return item_of(rope, ROPE_LEFT); }
static Value right_of(Value rope) { return item_of(rope, ROPE_RIGHT); }

static Value node(Heap *heap, Value left, Value right) {
  Object *rope = heap_object(heap, KIND_ROPE, size_of(left) + size_of(right), ROPE_WORDS);
  rope->origin = (uint16_t)(1 + (height(left) > height(right) ? height(left) : height(right)));
  rope->item[ROPE_LEFT] = left;
  rope->item[ROPE_RIGHT] = right;
  rope->item[ROPE_INDEX] = NO_VALUE;
  return (Value)rope;
}

// Joins two trees whose heights differ by two at most.
static Value balance(Heap *heap, Value left, Value right) {
  if (height(left) > height(right) + 1) {
    Value outer = left_of(left), inner = right_of(left);
    if (height(outer) >= height(inner)) return node(heap, outer, node(heap, inner, right));
    return node(heap, node(heap, outer, left_of(inner)), node(heap, right_of(inner), right));
  }
  if (height(right) > height(left) + 1) {
    Value inner = left_of(right), outer = right_of(right);
    if (height(outer) >= height(inner)) return node(heap, node(heap, left, inner), outer);
    return node(heap, node(heap, left, left_of(inner)), node(heap, right_of(inner), outer));
  }
  return node(heap, left, right);
}

static Value merged_leaf(Heap *heap, const Value *front, size_t front_count, const Value *back,
                         size_t back_count) {
  Object *leaf = heap_object(heap, KIND_LIST, front_count + back_count, front_count + back_count);
  for (size_t i = 0; i < front_count; i++) leaf->item[i] = front[i];
  for (size_t i = 0; i < back_count; i++) leaf->item[front_count + i] = back[i];
  return (Value)leaf;
}

// A lone leaf goes all the way down to its neighbour, so that leaves fill up.
static Value join(Heap *heap, Value left, Value right) {
  if (is_leaf(left) && is_leaf(right)) {
    if (size_of(left) + size_of(right) > LEAF_SIZE) return node(heap, left, right);
    return merged_leaf(heap, object_of(left)->item, size_of(left), object_of(right)->item,
                       size_of(right));
  }
  if (is_leaf(right) || height(left) > height(right) + 1)
    return balance(heap, left_of(left), join(heap, right_of(left), right));
  if (is_leaf(left) || height(right) > height(left) + 1)
    return balance(heap, join(heap, left, left_of(right)), right_of(right));
  return node(heap, left, right);
}

Value list_join(Heap *heap, Value left, Value right) {
  if (!size_of(left)) return right;
  if (!size_of(right)) return left;
  heap_check_size(heap, size_of(left) + size_of(right));
  return join(heap, left, right);
}

static bool has_room(Value list) { return is_leaf(list) && size_of(list) < LEAF_SIZE; }

Value list_cons(Heap *heap, Value head, Value tail) {
  if (has_room(tail)) return merged_leaf(heap, &head, 1, object_of(tail)->item, size_of(tail));
  return list_join(heap, heap_items(heap, KIND_LIST, &head, 1), tail);
}

Value list_append(Heap *heap, Value list, Value last) {
  if (has_room(list)) return merged_leaf(heap, object_of(list)->item, size_of(list), &last, 1);
  return list_join(heap, list, heap_items(heap, KIND_LIST, &last, 1));
}

Value list_from_array(Heap *heap, const Value *items, size_t count) {
  if (count <= LEAF_SIZE)
    return count ? heap_items(heap, KIND_LIST, items, count) : heap->empty_list;
  heap_check_size(heap, count);
  size_t leaves = (count + LEAF_SIZE - 1) / LEAF_SIZE, half = leaves / 2 * LEAF_SIZE;
  Value left = list_from_array(heap, items, half);
  return node(heap, left, list_from_array(heap, items + half, count - half));
}

Value *list_to_array(Heap *heap, Value list) {
  Value *items = heap_words(heap, size_of(list));
  for (size_t i = 0, run; i < size_of(list); i += run) {
    const Value *source = list_run(list, i, &run);
    memcpy(items + i, source, run * sizeof(Value));
  }
  return items;
}

Value list_slice(Heap *heap, Value list, size_t start, size_t count) {
  if (count == size_of(list)) return list;
  if (!count) return heap->empty_list;
  if (is_leaf(list)) return heap_items(heap, KIND_LIST, object_of(list)->item + start, count);
  size_t middle = size_of(left_of(list));
  if (start + count <= middle) return list_slice(heap, left_of(list), start, count);
  if (start >= middle) return list_slice(heap, right_of(list), start - middle, count);
  Value front = list_slice(heap, left_of(list), start, middle - start);
  Value back = list_slice(heap, right_of(list), 0, start + count - middle);
  return join(heap, front, back);
}

Value list_update(Heap *heap, Value list, size_t index, Value element) {
  if (is_leaf(list)) return heap_replace(heap, list, index, element);
  Value left = left_of(list), right = right_of(list);
  if (index < size_of(left)) return node(heap, list_update(heap, left, index, element), right);
  return node(heap, left, list_update(heap, right, index - size_of(left), element));
}

Value list_splice(Heap *heap, Value list, size_t start, size_t end, Value middle) {
  Value front = list_join(heap, list_slice(heap, list, 0, start), middle);
  return list_join(heap, front, list_slice(heap, list, end, size_of(list) - end));
}

bool list_contains(Heap *heap, Value list, Value element) {
  if (!is_leaf(list))
    return list_contains(heap, left_of(list), element) ||
           list_contains(heap, right_of(list), element);
  for (size_t i = 0; i < size_of(list); i++)
    if (value_equal(heap, item_of(list, i), element)) return true;
  return false;
}
