// What specialised code needs at run time (specialise/specialiser.h).
//
// A hole is a word that stands for a value which is only known at run time. It says where that
// value is: in a register, which is a slot of the frame; in an item of what the register holds; or
// in the value of a pair that is such an item. A template is an object with holes among its items.
#ifndef P4SPECTEC_EVAL_RESIDUAL_H
#define P4SPECTEC_EVAL_RESIDUAL_H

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

// A new object with the header of another. The caller fills in the body.
static inline Object *object_like(Heap *heap, const Object *model) {
  Object *object = heap_words(heap, HEADER_WORDS + body_words(model));
  *object = *model;
  object->space = SPACE_YOUNG;
  object->hash = 0;
  return object;
}

static inline Value fill_template(Heap *heap, Value template, const Value *registers) {
  const Object *model = object_of(template);
  Object *object = object_like(heap, model);
  for (size_t i = 0, words = body_words(model); i < words; i++) {
    Value item = model->item[i];
    object->item[i] = is_hole(item) ? hole_value(item, registers) : item;
  }
  return (Value)object;
}

// Whether two objects differ in their items only.
static inline bool is_like(Value value, Value model) {
  const Object *a = object_of(value), *b = object_of(model);
  return a->kind == b->kind && a->size == b->size && a->shape == b->shape &&
         a->origin == b->origin && a->position == b->position;
}

// Whether two lists of pairs differ in the pairs' values only.
static inline bool has_keys(Heap *heap, Value pairs, Value model) {
  if (!is_like(pairs, model)) return false;
  for (size_t i = 0; i < size_of(model); i++) {
    Value pair = item_of(pairs, i), wanted = item_of(model, i);
    if (!is_object(pair) || !is_like(pair, wanted)) return false;
    Value key = item_of(pair, 0);
    if (key != item_of(wanted, 0) && !value_identical(heap, key, item_of(wanted, 0))) return false;
  }
  return true;
}

#endif
