#include "eval/typetest.h"

#include "value/list.h"
#include "value/number.h"

static uint8_t *shapes_of(Spec *spec, Arena *arena, const Cases *cases) {
  uint8_t *shapes = NEW_ARRAY(arena, uint8_t, spec->heap.shapes.all.count / 8 + 1);
  shapes[0] = 1;
  FOR_EACH (constructor, *cases)
    shapes[constructor->shape->id / 8] |= (uint8_t)(1 << constructor->shape->id % 8);
  return shapes;
}

const TypeTest *type_test(Spec *spec, Arena *arena, Type *known, Type *wanted) {
  if (type_includes(spec, wanted, known)) return NULL;
  known = type_expand(spec, known);
  wanted = type_expand(spec, wanted);
  TypeTest *test = NEW(arena, TypeTest);
  const Cases *cases = type_cases(spec, wanted);
  if (cases) {
    *test = (TypeTest){TEST_VARIANT, .shapes = shapes_of(spec, arena, cases)};
  } else if (wanted->kind != TYPE_NAT) {
    test->kind = wanted->kind == TYPE_TUPLE ? TEST_TUPLE : TEST_ELEMENTS;
    for (int i = 0; i < wanted->parts.count; i++)
      PUSH(arena, test->parts, type_test(spec, arena, known->parts.at[i], wanted->parts.at[i]));
  }
  return test;
}

bool parts_pass(const TypeTest *test, Value value) {
  if (test->kind == TEST_NAT) return number_sign(value) >= 0;
  for (size_t i = 0; i < size_of(value); i++) {
    const TypeTest *part = test->parts.at[test->kind == TEST_TUPLE ? i : 0];
    if (part && !passes(part, list_at(value, i))) return false;
  }
  return true;
}
