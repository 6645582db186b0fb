// Builtins on lists, sets and maps.
#include "eval/builtin.h"
#include "lang/collection.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/map.h"
#include "value/number.h"
#include "value/set.h"

static Value option_of(const Builtin *self, Value found) {
  return found ? heap_some(self->heap, found) : self->heap->none;
}

static Value reverse(const Builtin *self, const Value *arguments) {
  size_t count = size_of(arguments[0]);
  Value *items = heap_words(self->heap, count);
  for (size_t i = 0; i < count; i++) items[count - 1 - i] = list_at(arguments[0], i);
  return list_from_array(self->heap, items, count);
}

static Value concat(const Builtin *self, const Value *arguments) {
  Value all = self->heap->empty_list;
  for (size_t i = 0; i < size_of(arguments[0]); i++)
    all = list_join(self->heap, all, list_at(arguments[0], i));
  return all;
}

static Value transpose(const Builtin *self, const Value *arguments) {
  Value rows = arguments[0];
  size_t height = size_of(rows), width = height ? size_of(list_at(rows, 0)) : 0;
  for (size_t y = 1; y < height; y++)
    if (size_of(list_at(rows, y)) != width) builtin_error(self, "the rows differ in length");
  Value *columns = heap_words(self->heap, width), *column = heap_words(self->heap, height);
  for (size_t x = 0; x < width; x++) {
    for (size_t y = 0; y < height; y++) column[y] = list_at(list_at(rows, y), x);
    columns[x] = list_from_array(self->heap, column, height);
  }
  return list_from_array(self->heap, columns, width);
}

static Value distinct(const Builtin *self, const Value *arguments) {
  size_t count = size_of(arguments[0]), capacity = 4;
  while (capacity < 2 * count) capacity *= 2;
  Value *seen = memset(heap_words(self->heap, capacity), 0, capacity * sizeof(Value));
  for (size_t i = 0; i < count; i++) {
    Value item = list_at(arguments[0], i);
    size_t at = hash_word(value_hash(self->heap, item)) & (capacity - 1);
    for (; seen[at]; at = (at + 1) & (capacity - 1))
      if (value_equal(self->heap, seen[at], item)) return FALSE_VALUE;
    seen[at] = item;
  }
  return TRUE_VALUE;
}

static Value partition(const Builtin *self, const Value *arguments) {
  Value list = arguments[0], wanted = arguments[1];
  size_t size = size_of(list), count = size;
  if (number_compare(wanted, small_value((int64_t)size)) < 0)
    count = number_sign(wanted) < 0 ? 0 : (size_t)small_of(wanted);
  Value front = list_slice(self->heap, list, 0, count);
  return heap_pair(self->heap, KIND_TUPLE, front,
                   list_slice(self->heap, list, count, size - count));
}

static Value assoc(const Builtin *self, const Value *arguments) {
  return option_of(self, map_find(self->heap, arguments[1], arguments[0]));
}

static int by_first_number(Heap *heap, Value left, Value right) {
  (void)heap;
  return number_compare(item_of(left, 0), item_of(right, 0));
}

static Value sort(const Builtin *self, const Value *arguments) {
  Value *items = list_to_array(self->heap, arguments[0]);
  values_sort(self->heap, items, size_of(arguments[0]), by_first_number);
  return list_from_array(self->heap, items, size_of(arguments[0]));
}

// The list inside a set or map. An option can stand in for a case (EXP_UPCAST_TO_OPTIONS).
static inline Value members(const Builtin *self, Value set) {
  if (UNLIKELY(!object_of(set)->shape)) builtin_error(self, "an option stands in place of a set");
  return item_of(set, 0);
}

static Value wrap(const Builtin *self, Value list) {
  return build_case(self->heap, self->set, &list);
}

static Value combine(const Builtin *self, const Value *sets, Value (*by)(Heap *, Value, Value)) {
  return by(self->heap, members(self, sets[0]), members(self, sets[1]));
}

static Value union_set(const Builtin *self, const Value *arguments) {
  return wrap(self, combine(self, arguments, set_union));
}

static Value intersect_set(const Builtin *self, const Value *arguments) {
  return wrap(self, combine(self, arguments, set_intersection));
}

static Value diff_set(const Builtin *self, const Value *arguments) {
  return wrap(self, combine(self, arguments, set_difference));
}

static Value unions_set(const Builtin *self, const Value *arguments) {
  Value all = self->heap->empty_list;
  for (size_t i = 0; i < size_of(arguments[0]); i++)
    all = list_join(self->heap, all, members(self, list_at(arguments[0], i)));
  return wrap(self, set_from_list(self->heap, all));
}

static Value sub_set(const Builtin *self, const Value *arguments) {
  return bool_value(!size_of(combine(self, arguments, set_difference)));
}

static Value eq_set(const Builtin *self, const Value *arguments) {
  Value left = set_from_list(self->heap, members(self, arguments[0]));
  Value right = set_from_list(self->heap, members(self, arguments[1]));
  return bool_value(value_equal(self->heap, left, right));
}

static Value find_map(const Builtin *self, const Value *arguments) {
  return option_of(self, map_find(self->heap, members(self, arguments[0]), arguments[1]));
}

static Value find_maps(const Builtin *self, const Value *arguments) {
  Value found = NO_VALUE;
  for (size_t i = 0; !found && i < size_of(arguments[0]); i++)
    found = map_find(self->heap, members(self, list_at(arguments[0], i)), arguments[1]);
  return option_of(self, found);
}

static Value put(const Builtin *self, Value pairs, Value key, Value value) {
  return map_put(self->heap, pairs, build_case(self->heap, self->pair, (Value[]){key, value}));
}

static Value add_map(const Builtin *self, const Value *arguments) {
  return wrap(self, put(self, members(self, arguments[0]), arguments[1], arguments[2]));
}

static Value adds_map(const Builtin *self, const Value *arguments) {
  Value pairs = members(self, arguments[0]), keys = arguments[1], values = arguments[2];
  if (size_of(keys) != size_of(values)) builtin_error(self, "the keys and values differ in number");
  for (size_t i = 0; i < size_of(keys); i++)
    pairs = put(self, pairs, list_at(keys, i), list_at(values, i));
  return wrap(self, pairs);
}

const BuiltinDefinition COLLECTION_BUILTINS[] = {
    {"$rev_", "*U:*U", reverse},
    {"$concat_", "**U:*U", concat},
    {"$transpose_", "**U:**U", transpose},
    {"$distinct_", "*T:b", distinct},
    {"$partition_", "*Un:(*U*U)", partition},
    {"$assoc_", "T*(TU):?U", assoc},
    {"$sort_", "*(nU):*(nU)", sort},
    {"$union_set", "STST:ST", union_set},
    {"$intersect_set", "STST:ST", intersect_set},
    {"$diff_set", "STST:ST", diff_set},
    {"$unions_set", "*ST:ST", unions_set},
    {"$sub_set", "STST:b", sub_set},
    {"$eq_set", "STST:b", eq_set},
    {"$find_map", "SPTUT:?U", find_map},
    {"$find_maps", "*SPTUT:?U", find_maps},
    {"$add_map", "SPTUTU:SPTU", add_map},
    {"$update_map", "SPTUTU:SPTU", add_map},
    {"$adds_map", "SPTU*T*U:SPTU", adds_map},
    {0},
};
