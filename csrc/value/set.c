#include "value/set.h"

#include "value/compare.h"
#include "value/list.h"

// A set this many times smaller than the other is worked in element by element.
enum { LOPSIDED = 16 };

static Value mark_sorted(Value list) {
  object_of(list)->sorted = true;
  return list;
}

Value set_from_list(Heap *heap, Value list) {
  if (size_of(list) < 2 || object_of(list)->sorted) return list;
  Value *items = list_to_array(heap, list);
  values_sort(heap, items, size_of(list), value_compare);
  size_t count = 1;
  for (size_t i = 1; i < size_of(list); i++)
    if (!value_equal(heap, items[count - 1], items[i])) items[count++] = items[i];
  return mark_sorted(list_from_array(heap, items, count));
}

// Also gives the position that the element has, or would have.
static bool search(Heap *heap, Value set, Value element, size_t *position) {
  size_t low = 0, high = size_of(set);
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (value_compare(heap, list_at(set, middle), element) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  *position = low;
  return low < size_of(set) && value_equal(heap, list_at(set, low), element);
}

static bool is_much_smaller(Value left, Value right) {
  return size_of(left) * LOPSIDED < size_of(right);
}

// Makes each element of `few` present in `set`, or absent from it.
static Value edit(Heap *heap, Value set, Value few, bool present) {
  for (size_t i = 0, at; i < size_of(few); i++)
    if (search(heap, set, list_at(few, i), &at) != present)
      set = list_splice(heap, set, at, at + !present, list_slice(heap, few, i, present));
  return mark_sorted(set);
}

// The elements of `set` that are present in `other`, or absent from it.
static Value filter(Heap *heap, Value set, Value other, bool present) {
  Value *items = list_to_array(heap, set);
  size_t count = 0;
  for (size_t i = 0, at; i < size_of(set); i++)
    if (search(heap, other, items[i], &at) == present) items[count++] = items[i];
  return mark_sorted(list_from_array(heap, items, count));
}

Value set_union(Heap *heap, Value left, Value right) {
  if (is_much_smaller(right, left)) return edit(heap, set_from_list(heap, left), right, true);
  if (is_much_smaller(left, right)) return edit(heap, set_from_list(heap, right), left, true);
  return set_from_list(heap, list_join(heap, left, right));
}

Value set_intersection(Heap *heap, Value left, Value right) {
  left = set_from_list(heap, left);
  right = set_from_list(heap, right);
  if (size_of(right) < size_of(left)) return filter(heap, right, left, true);
  return filter(heap, left, right, true);
}

Value set_difference(Heap *heap, Value left, Value right) {
  left = set_from_list(heap, left);
  if (is_much_smaller(right, left)) return edit(heap, left, right, false);
  return filter(heap, left, set_from_list(heap, right), false);
}
