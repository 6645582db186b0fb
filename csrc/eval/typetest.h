// The test `value <: type`, prepared so that a variant takes one bit test.
#ifndef P4SPECTEC_EVAL_TYPETEST_H
#define P4SPECTEC_EVAL_TYPETEST_H

#include "lang/spec.h"

typedef enum TestKind { TEST_NAT, TEST_VARIANT, TEST_TUPLE, TEST_ELEMENTS } TestKind;

typedef struct TypeTest {
  TestKind kind;
  // One bit for each shape. Shape 0 passes: a value that is no case is an option that travels in
  // a list of cases (EXP_UPCAST_TO_OPTIONS).
  uint8_t *shapes;
  // For each component, or for all elements. NULL where anything passes.
  VECTOR(const struct TypeTest *) parts;
} TypeTest;

// Returns NULL if every value of type `known` passes.
const TypeTest *type_test(Spec *spec, Arena *arena, Type *known, Type *wanted);
bool parts_pass(const TypeTest *test, Value value);

static inline bool passes(const TypeTest *test, Value value) {
  if (test->kind != TEST_VARIANT) return parts_pass(test, value);
  unsigned shape = object_of(value)->shape;
  return test->shapes[shape / 8] >> shape % 8 & 1;
}

#endif
