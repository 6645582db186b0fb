#include "eval/sequence.h"

#include "value/list.h"
#include "value/number.h"

static bool is_text(Value sequence) { return object_of(sequence)->kind == KIND_TEXT; }
static const char *noun(Value sequence) { return is_text(sequence) ? "text" : "list"; }

static const char *decimal(Heap *heap, Value number) {
  Buffer buffer = {.arena = &heap->scratch};
  number_print(&buffer, number, 10);
  return buffer_string(&buffer);
}

static bool is_below(Value number, size_t bound) {
  return is_small(number) && (uint64_t)small_of(number) < bound;
}

static size_t checked_index(Heap *heap, Value sequence, Value index) {
  if (!is_below(index, size_of(sequence)))
    raise_error(heap->errors, NOWHERE, "index %s is out of range for a %s of length %zu",
                decimal(heap, index), noun(sequence), size_of(sequence));
  return (size_t)small_of(index);
}

static size_t checked_start(Heap *heap, Value sequence, Value start, Value length) {
  size_t size = size_of(sequence);
  if (!is_below(start, size + 1) || !is_below(length, size - (size_t)small_of(start) + 1))
    raise_error(heap->errors, NOWHERE, "slice [%s : %s] is out of range for a %s of length %zu",
                decimal(heap, start), decimal(heap, length), noun(sequence), size);
  return (size_t)small_of(start);
}

static Value overwrite(Heap *heap, Value sequence, size_t start, size_t length, Value middle) {
  if (size_of(middle) != length)
    raise_error(heap->errors, NOWHERE, "a %s of length %zu cannot replace a part of length %zu",
                noun(sequence), size_of(middle), length);
  if (is_text(sequence)) return heap_splice_text(heap, sequence, start, start + length, middle);
  return list_splice(heap, sequence, start, start + length, middle);
}

Value sequence_concat(Heap *heap, Value left, Value right) {
  if (is_text(left)) return heap_splice_text(heap, left, size_of(left), size_of(left), right);
  return list_join(heap, left, right);
}

Value sequence_index(Heap *heap, Value sequence, Value index) {
  size_t at = checked_index(heap, sequence, index);
  return is_text(sequence) ? heap_text(heap, text_of(sequence) + at, 1) : list_at(sequence, at);
}

Value sequence_slice(Heap *heap, Value sequence, Value start, Value length) {
  size_t at = checked_start(heap, sequence, start, length), count = (size_t)small_of(length);
  if (is_text(sequence)) return heap_text(heap, text_of(sequence) + at, count);
  return list_slice(heap, sequence, at, count);
}

Value sequence_set_index(Heap *heap, Value sequence, Value index, Value element) {
  size_t at = checked_index(heap, sequence, index);
  if (is_text(sequence)) return overwrite(heap, sequence, at, 1, element);
  return list_update(heap, sequence, at, element);
}

Value sequence_set_slice(Heap *heap, Value sequence, Value start, Value length, Value middle) {
  size_t at = checked_start(heap, sequence, start, length);
  return overwrite(heap, sequence, at, (size_t)small_of(length), middle);
}

Value list_to_options(Heap *heap, Value list) {
  Value *items = list_to_array(heap, list);
  for (size_t i = 0; i < size_of(list); i++)
    if (has_kind(items[i], KIND_CASE)) items[i] = heap_some(heap, items[i]);
  return list_from_array(heap, items, size_of(list));
}

Value gathered(Heap *heap, Value chain, size_t count, bool optional) {
  if (optional) return count ? heap_some(heap, item_of(chain, 0)) : heap->none;
  if (!count) return heap->empty_list;
  Object *leaf = count <= LEAF_SIZE ? heap_object(heap, KIND_LIST, count, count) : NULL;
  Value *items = leaf ? leaf->item : heap_words(heap, count);
  for (size_t i = count; i-- > 0; chain = item_of(chain, 1)) items[i] = item_of(chain, 0);
  return leaf ? (Value)leaf : list_from_array(heap, items, count);
}
