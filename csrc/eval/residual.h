// What specialised code needs at run time (specialise/specialiser.h).
//
// A hole is a word that stands for a value which is only known at run time. It says where that
// value is: in a register, which is a slot of the frame; in an item of what the register holds; or
// in the value of a pair that is such an item. A template is an object with holes among its items.
#ifndef P4SPECTEC_EVAL_RESIDUAL_H
#define P4SPECTEC_EVAL_RESIDUAL_H

#include <string.h>

#include "value/compare.h"

enum { HOLE_TAG = 6, HOLE_IN_PAIR = 8, HOLE_ITEM_SHIFT = 8, HOLE_MAX_ITEMS = 255 };

static inline bool is_hole(Value value) { return (value & 7) == HOLE_TAG; }
static inline Value register_hole(int index) { return (Value)index << 32 | HOLE_TAG; }
static inline Value item_hole(int index, size_t item) {
  return register_hole(index) | (item + 1) << HOLE_ITEM_SHIFT;
}
static inline int hole_register(Value hole) { return (int)(hole >> 32); }
// -1 for the register itself.
static inline int hole_item(Value hole) { return (int)((uint32_t)hole >> HOLE_ITEM_SHIFT) - 1; }

static inline Value hole_value(Value hole, const Value *registers) {
  Value value = registers[hole_register(hole)];
  if (hole_item(hole) < 0) return value;
  value = item_of(value, (size_t)hole_item(hole));
  return hole & HOLE_IN_PAIR ? item_of(value, 1) : value;
}

// The first word of a header, without what may differ between identical objects.
static inline uint64_t header_of(const Object *object) {
  static const Object MASK = {.kind = 15, .size = MAX_SIZE, .shape = 0xFFFF, .origin = 0xFFFF};
  uint64_t word, mask;
  memcpy(&word, object, sizeof word);
  memcpy(&mask, &MASK, sizeof mask);
  return word & mask;
}

// A new object with the header of another. The caller fills in the body.
static inline Object *object_like(Heap *heap, const Object *model, size_t words) {
  Object *object = heap_words(heap, HEADER_WORDS + words);
  uint64_t header = header_of(model);
  memcpy(object, &header, sizeof header);
  object->hash = 0;
  object->position = model->position;
  return object;
}

static inline Value fill_template(Heap *heap, Value template, const Value *registers) {
  const Object *model = object_of(template);
  size_t words = model->kind == KIND_ROPE ? ROPE_WORDS : model->size;
  Object *object = object_like(heap, model, words);
  for (size_t i = 0; i < words; i++) {
    Value item = model->item[i];
    object->item[i] = is_hole(item) ? hole_value(item, registers) : item;
  }
  return (Value)object;
}

// Whether two objects differ in their items only.
static inline bool is_like(Value value, Value model) {
  const Object *a = object_of(value), *b = object_of(model);
  return header_of(a) == header_of(b) && a->position == b->position;
}

// Whether two lists of pairs differ in the pairs' values only.
static inline bool has_keys(Heap *heap, Value pairs, Value model) {
  if (!is_like(pairs, model)) return false;
  for (size_t i = 0, size = size_of(model); i < size; i++) {
    Value pair = item_of(pairs, i), wanted = item_of(model, i);
    if (!is_object(pair) || !is_like(pair, wanted)) return false;
    Value key = item_of(pair, 0);
    if (key != item_of(wanted, 0) && !value_identical(heap, key, item_of(wanted, 0))) return false;
  }
  return true;
}

#endif
