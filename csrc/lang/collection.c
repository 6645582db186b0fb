#include "lang/collection.h"

#include <string.h>

static const Case *only_case(Spec *spec, Type *type, const char *shape) {
  const Cases *cases = type_cases(spec, type);
  if (!cases || cases->count != 1) return NULL;
  return strcmp(cases->at[0].shape->name->text, shape) == 0 ? &cases->at[0] : NULL;
}

const Case *set_case(Spec *spec, Type *type) {
  const Case *set = only_case(spec, type, "{ _ }");
  return set && type_expand(spec, set->slots.at[0])->kind == TYPE_LIST ? set : NULL;
}

const Case *pair_case(Spec *spec, Type *type) { return only_case(spec, type, "_ : _"); }

Type *set_element(Spec *spec, const Case *set) {
  return type_expand(spec, set->slots.at[0])->parts.at[0];
}

Value build_case(Heap *heap, const Case *constructor, const Value *slots) {
  return heap_case(heap, constructor->shape->id, constructor->origin->id, slots,
                   (size_t)constructor->slots.count);
}
