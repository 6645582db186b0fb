#include "specialise/partial.h"

#include "value/list.h"

enum { HEIGHT_BITS = 8, MAX_HEIGHT = (1 << HEIGHT_BITS) - 1, MAX_SERIAL = (1 << 23) - 1 };

static uint32_t height_of(Value value) {
  return is_partial(value) ? object_of(value)->hash >> 1 & MAX_HEIGHT : 0;
}

static void classify_at(Heap *heap, uint32_t *serials, Value value, int depth) {
  if (!value || !is_object(value) || object_of(value)->hash) return;
  Object *object = object_of(value);
  size_t count = !holds_values(object) ? 0 : is_leaf(value) ? object->size : ROPE_INDEX;
  uint32_t height = 0;
  for (size_t i = 0; i < count && depth < MAX_HEIGHT; i++) {
    Value item = object->item[i];
    classify_at(heap, serials, item, depth + 1);
    if (!is_ground(item) && height_of(item) >= height) height = height_of(item) + 1;
  }
  if (depth == MAX_HEIGHT || height > MAX_HEIGHT || *serials == MAX_SERIAL)
    raise_error(heap->errors, NOWHERE, "a value is too large to specialise on");
  object->hash = height ? (++*serials << HEIGHT_BITS | height) << 1 : value_hash(heap, value);
}

Value classify(Heap *heap, uint32_t *serials, Value value) {
  classify_at(heap, serials, value, 0);
  return value;
}

Value fill_holes(Heap *heap, Value value, const Value *registers, Table *filled) {
  if (is_hole(value)) return hole_value(value, registers);
  if (!is_partial(value)) return value;
  const Object *model = object_of(value);
  Object *object = table_get(filled, model);
  if (object) return (Value)object;
  object = object_like(heap, model, body_words(model));
  for (size_t i = 0; i < body_words(model); i++)
    object->item[i] = fill_holes(heap, model->item[i], registers, filled);
  table_set(&heap->scratch, filled, model, object);
  return (Value)object;
}
