#include "structure/guard.h"

#include "lang/inspect.h"
#include "structure/rename.h"
#include "value/compare.h"

bool guard_of_pattern(Spec *spec, const Exp *pattern, Guard *guard) {
  int count = pattern->parts.count;
  switch (pattern->kind) {
  case EXP_CASE: *guard = (Guard){GUARD_SHAPE, .constructor = pattern->constructor}; return true;
  case EXP_OPTION: *guard = (Guard){GUARD_PRESENT, .negated = !count}; return true;
  case EXP_LIST: *guard = (Guard){GUARD_LENGTH, .length = count}; return true;
  case EXP_CONS: *guard = (Guard){GUARD_LENGTH, .negated = true}; return true;
  case EXP_UPCAST:
    *guard = (Guard){GUARD_SUBTYPE, .type = pattern->parts.at[0]->type};
    return !type_includes(spec, guard->type, pattern->type);
  default: return false;
  }
}

static bool is_bare_constructor(const Exp *exp) {
  return !exp->parts.count &&
         (exp->kind == EXP_CASE || exp->kind == EXP_OPTION || exp->kind == EXP_LIST);
}

static Exp *guard_of_equation(Spec *spec, Exp *left, Exp *right, Guard *guard) {
  if (is_literal(left) && !is_literal(right)) return guard_of_equation(spec, right, left, guard);
  if (is_bare_constructor(without_upcasts(right)))
    guard_of_pattern(spec, without_upcasts(right), guard);
  else
    *guard = (Guard){GUARD_EQUAL, .operand = right};
  return left;
}

Exp *guard_of_condition(Spec *spec, Exp *condition, Guard *guard) {
  Exp **parts = condition->parts.at, *subject;
  switch (condition->kind) {
  case EXP_NOT: subject = guard_of_condition(spec, parts[0], guard); break;
  case EXP_UNEQUAL: subject = guard_of_equation(spec, parts[0], parts[1], guard); break;
  case EXP_EQUAL: return guard_of_equation(spec, parts[0], parts[1], guard);
  case EXP_MEMBER: *guard = (Guard){GUARD_MEMBER, .operand = parts[1]}; return parts[0];
  case EXP_SUBTYPE: *guard = (Guard){GUARD_SUBTYPE, .type = condition->tested}; return parts[0];
  default: *guard = (Guard){.kind = GUARD_TRUE}; return condition;
  }
  guard->negated = !guard->negated;
  return subject;
}

// Whether two guards make the same test, negation aside.
static bool same_test(Spec *spec, Guard older, Guard newer) {
  if (older.kind != newer.kind) return false;
  switch (older.kind) {
  case GUARD_EQUAL:
  case GUARD_MEMBER: return merge_exps(spec, older.operand, newer.operand);
  case GUARD_SUBTYPE: return type_equivalent(spec, older.type, newer.type);
  case GUARD_SHAPE: return older.constructor->shape == newer.constructor->shape;
  default: return older.length == newer.length;
  }
}

bool guards_equal(Spec *spec, Guard older, Guard newer) {
  return older.negated == newer.negated && same_test(spec, older, newer);
}

static bool literals_differ(Spec *spec, Exp *left, Exp *right) {
  left = without_upcasts(left);
  right = without_upcasts(right);
  if (left->kind != right->kind) return false;
  if (left->kind == EXP_CONSTANT) return !value_equal(&spec->heap, left->constant, right->constant);
  if (left->kind == EXP_CASE && left->constructor->shape != right->constructor->shape) return true;
  if (left->parts.count != right->parts.count) return true;
  for (int i = 0; i < left->parts.count; i++)
    if (literals_differ(spec, left->parts.at[i], right->parts.at[i])) return true;
  return false;
}

// The only values that pass a guard, if it spells them out.
static bool literals_of(Guard *guard, Exps *literals) {
  if (!guard->operand || !is_literal(guard->operand)) return false;
  Exp *list = without_upcasts(guard->operand);
  *literals = guard->kind == GUARD_EQUAL ? (Exps){&guard->operand, 1, 1} : list->parts;
  return guard->kind == GUARD_EQUAL || list->kind == EXP_LIST;
}

static bool literals_disjoint(Spec *spec, Guard older, Guard newer) {
  Exps left, right;
  if (!literals_of(&older, &left) || !literals_of(&newer, &right)) return false;
  FOR_EACH (a, left)
    FOR_EACH (b, right)
      if (!literals_differ(spec, *a, *b)) return false;
  return true;
}

bool tests_shapes(Spec *spec, Guard guard) {
  return guard.kind == GUARD_SHAPE || (guard.kind == GUARD_SUBTYPE && type_cases(spec, guard.type));
}

static bool admits_shape(Spec *spec, Guard guard, const Shape *shape) {
  bool named = guard.kind == GUARD_SHAPE ? guard.constructor->shape == shape
                                         : type_case(spec, guard.type, shape) != NULL;
  return named != guard.negated;
}

static bool shapes_disjoint(Spec *spec, Guard positive, Guard other) {
  if (positive.kind == GUARD_SHAPE) return !admits_shape(spec, other, positive.constructor->shape);
  FOR_EACH (constructor, *type_cases(spec, positive.type))
    if (admits_shape(spec, other, constructor->shape)) return false;
  return true;
}

bool guards_exclusive(Spec *spec, Guard older, Guard newer) {
  if (older.negated && newer.negated) return false;
  if (tests_shapes(spec, older) && tests_shapes(spec, newer))
    return older.negated ? shapes_disjoint(spec, newer, older)
                         : shapes_disjoint(spec, older, newer);
  if (older.negated != newer.negated) return same_test(spec, older, newer);
  if (older.kind == GUARD_LENGTH && newer.kind == GUARD_LENGTH) return older.length != newer.length;
  return literals_disjoint(spec, older, newer);
}

static bool covers_shape(Spec *spec, const Step *step, const Shape *shape) {
  FOR_EACH (arm, step->arms)
    if (tests_shapes(spec, arm->guard) && admits_shape(spec, arm->guard, shape)) return true;
  return false;
}

bool guards_complement(Spec *spec, Guard first, Guard second) {
  return first.negated != second.negated && same_test(spec, first, second);
}

bool guards_cover(Spec *spec, const Step *step) {
  const Arm *arms = step->arms.at;
  if (step->arms.count == 2 && guards_complement(spec, arms[0].guard, arms[1].guard)) return true;
  if (step->kind == STEP_HOLD) return false;
  const Cases *cases = type_cases(spec, step->subject->type);
  if (!cases) return false;
  FOR_EACH (constructor, *cases)
    if (!covers_shape(spec, step, constructor->shape)) return false;
  return true;
}
