// Finds out about holes: looks at the run at hand, and leaves a guard that later runs are alike.
#include "specialise/path.h"
#include "value/list.h"
#include "value/number.h"

static void guard_by_model(Path *path, Opcode test, int subject, Value model) {
  emit_guard(path, test, subject, (Value)keep(path->specialiser, model), WIDE, true);
}

static Value hashed(Path *path, Value value) {
  value_hash(path->heap, value);
  return value;
}

Value promote(Path *path, Value value) {
  if (!is_hole(value)) return value;
  Value constant = hashed(path, sample(path, value));
  if (is_object(constant))
    guard_by_model(path, OP_IS_IDENTICAL, load(path, value), constant);
  else
    emit_guard(path, OP_IS_WORD, load(path, value), constant, WIDE, true);
  learn_meaning(path, value, constant);
  return constant;
}

bool is_static(Path *path, Value value) {
  return (has_kind(value, KIND_CASE) || has_kind(value, KIND_RECORD)) &&
         path->machine->spec->types.at[object_of(value)->origin]->is_static;
}

static bool can_open(Value value) {
  return is_object(value) && object_of(value)->kind >= KIND_CASE &&
         object_of(value)->kind <= KIND_LIST && size_of(value) <= HOLE_MAX_ITEMS;
}

// Whether it is a short list of pairs whose keys are texts. Such keys are names, and seldom change.
static bool is_named(Value list) {
  if (!has_kind(list, KIND_LIST)) return false;
  for (size_t i = 0; i < size_of(list); i++) {
    Value pair = item_of(list, i);
    if (!has_kind(pair, KIND_CASE) || size_of(pair) != 2 || !has_kind(item_of(pair, 0), KIND_TEXT))
      return false;
  }
  return true;
}

static Value open_pair(Path *path, Value pair, Value hole) {
  Object *model = object_like(path->heap, object_of(pair), 2);
  model->item[0] = item_of(pair, 0);
  model->item[1] = hole | HOLE_IN_PAIR;
  return (Value)model;
}

Value open_value(Path *path, Value value) {
  value = meaning(path, value);
  if (!is_hole(value)) return value;
  Value sampled = sample(path, value);
  if (is_static(path, sampled)) return promote(path, value);
  if (!can_open(sampled)) interrupt(path, DELEGATE);
  int subject = load(path, value);
  bool named = is_named(sampled);
  Object *layer = object_like(path->heap, object_of(sampled), size_of(sampled));
  for (size_t i = 0; i < layer->size; i++) {
    Value hole = item_hole(subject, i);
    layer->item[i] = named ? open_pair(path, item_of(sampled, i), hole) : hole;
  }
  Value model = classified(path, (Value)layer);
  guard_by_model(path, named ? OP_HAS_KEYS : OP_IS_LIKE, subject, model);
  learn_meaning(path, value, model);
  learn_holder(path, model, register_hole(subject));
  for (size_t i = 0; named && i < layer->size; i++)
    learn_holder(path, layer->item[i], item_hole(subject, i));
  return model;
}

// Tests

static bool guard_comparison(Path *path, Opcode test, Value left, Value right, bool holds) {
  if (is_ground(left) && is_ground(right)) return holds;
  int subject = load(path, left);
  if (test == OP_IS_EQUAL && !is_hole(right) && !is_object(right))
    emit_guard(path, OP_IS_WORD, subject, right, WIDE, holds);
  else
    emit_guard(path, test, subject, (Value)load(path, right), 1, holds);
  return holds;
}

bool decide_order(Path *path, Opcode test, Value left, Value right) {
  int order = number_compare(sample(path, left), sample(path, right));
  return guard_comparison(path, test, left, right, test == OP_IS_LESS ? order < 0 : order <= 0);
}

// Both are objects, and one is partial.
static bool decide_items(Path *path, Value left, Value right) {
  const Object *a = object_of(left), *b = object_of(right);
  bool alike = a->kind == b->kind || (is_list(left) && is_list(right));
  if (!alike || a->size != b->size || a->shape != b->shape) return false;
  for (size_t i = 0; i < a->size; i++)
    if (!decide_equality(path, list_at(left, i), list_at(right, i))) return false;
  return true;
}

bool decide_equality(Path *path, Value left, Value right) {
  left = meaning(path, left);
  right = meaning(path, right);
  if (left == right) return true;
  if (!left || !right) return false;
  // Values that share their parts can have very many of them.
  if (++path->at.steps > MAX_STEPS) interrupt(path, STOP);
  if (is_partial(left) || is_partial(right))
    return decide_items(path, open_value(path, left), open_value(path, right));
  if (is_hole(right) && !is_hole(left)) return decide_equality(path, right, left);
  // There are only two ways to go, and either tells all that a later test could ask.
  if (is_hole(left) && is_bool(right)) return promote(path, left) == right;
  if (is_hole(left) && has_kind(right, KIND_OPTION))
    return decide_equality(path, open_value(path, left), right);
  bool holds = value_equal(path->heap, sample(path, left), sample(path, right));
  return guard_comparison(path, OP_IS_EQUAL, left, right, holds);
}

bool decide_type(Path *path, const TypeTest *test, Value value) {
  value = meaning(path, value);
  if (is_ground(value)) return passes(test, value);
  if (test->kind == TEST_NAT) return decide_order(path, OP_IS_AT_MOST, small_value(0), value);
  value = open_value(path, value);
  if (test->kind == TEST_VARIANT) return passes(test, value);
  for (size_t i = 0; i < size_of(value); i++) {
    const TypeTest *part = test->parts.at[test->kind == TEST_TUPLE ? i : 0];
    if (part && !decide_type(path, part, list_at(value, i))) return false;
  }
  return true;
}

// Builtins. A signature (eval/builtin.h) says what they look at: everything but U.

static const char *after_type(const char *signature) {
  switch (*signature++) {
  case '*':
  case '?':
  case 'S': return after_type(signature);
  case 'P': return after_type(after_type(signature));
  case '(':
    while (*signature != ')') signature = after_type(signature);
    return signature + 1;
  default: return signature;
  }
}

static bool is_container(char letter) { return strchr("*SP(", letter); }

static Value expose(Path *path, char letter, const char *parts, Value value);

static Value expose_parts(Path *path, char letter, const char *parts, Value whole) {
  if ((letter == 'S' || letter == 'P') && !has_kind(whole, KIND_CASE)) return NO_VALUE;
  for (size_t i = 0; i < size_of(whole); i++) {
    Value part = list_at(whole, i), known = meaning(path, part);
    if (letter == 'S' && is_hole(known) && !is_named(sample(path, known))) return NO_VALUE;
    known = letter == 'S' ? expose(path, '*', parts, part) : expose(path, *parts, parts + 1, part);
    if (!known) return NO_VALUE;
    if (known != part) whole = list_update(path->heap, whole, i, known);
    if (letter != '*') parts = after_type(parts);
  }
  return whole;
}

// Returns the value with no hole where the builtin looks, or else NO_VALUE.
static Value expose(Path *path, char letter, const char *parts, Value value) {
  if (letter == 'U') return value;
  value = meaning(path, value);
  if (is_ground(value)) return value;
  if (!is_container(letter) || (is_hole(value) && !can_open(sample(path, value)))) return NO_VALUE;
  return expose_parts(path, letter, parts, open_value(path, value));
}

bool expose_arguments(Path *path, const Builtin *builtin, Value *arguments) {
  // One without inputs is called for its effect.
  if (!builtin->signature || *builtin->signature == ':') return false;
  bool moves_values = strchr(builtin->signature, 'U');
  // No guard is spent on containers unless the other arguments are known.
  for (int containers = 0; containers < 2; containers++) {
    Value *argument = arguments;
    for (const char *type = builtin->signature; *type != ':'; type = after_type(type), argument++) {
      if ((moves_values && is_container(*type)) != containers) continue;
      Value known = expose(path, *(moves_values ? type : "T"), type + 1, *argument);
      if (!known) return false;
      *argument = known;
    }
  }
  return true;
}
