// Compiles expressions.
#include "eval/compile.h"
#include "lang/inspect.h"
#include "value/list.h"
#include "value/number.h"

static void fill_header(Emitter *emitter, const Exp *exp, Object *header) {
  static const Kind kinds[] = {[EXP_CASE] = KIND_CASE,
                               [EXP_RECORD] = KIND_RECORD,
                               [EXP_TUPLE] = KIND_TUPLE,
                               [EXP_OPTION] = KIND_OPTION,
                               [EXP_LIST] = KIND_LIST};
  *header = (Object){.kind = kinds[exp->kind], .size = (uint32_t)exp->parts.count};
  if (exp->kind == EXP_CASE) {
    header->shape = (uint16_t)exp->constructor->shape->id;
    header->origin = (uint16_t)exp->constructor->origin->id;
  }
  if (exp->kind == EXP_RECORD)
    header->origin = (uint16_t)type_expand(emitter->spec, exp->type)->def->id;
}

static bool is_located(const Exp *exp) {
  return exp->kind == EXP_CASE && exp->constructor->origin->located;
}

// Returns NO_VALUE unless the value is known now.
static Value fold(Emitter *emitter, Exp *exp) {
  Heap *heap = &emitter->spec->heap;
  exp = without_upcasts(exp);
  if (exp->kind == EXP_CONSTANT) return exp->constant;
  if (exp->kind == EXP_FUNCTION) return function_value(exp->callee->id);
  if (!is_constructor(exp) || is_located(exp)) return NO_VALUE;
  size_t count = (size_t)exp->parts.count;
  Object *object = heap_words(heap, HEADER_WORDS + count);
  fill_header(emitter, exp, object);
  for (size_t i = 0; i < count; i++) {
    object->item[i] = fold(emitter, exp->parts.at[i]);
    if (!object->item[i]) return NO_VALUE;
  }
  return exp->kind == EXP_LIST ? list_from_array(heap, object->item, count) : (Value)object;
}

static int compile_constant(Emitter *emitter, Value value) {
  if (emitter->routine->transient) {
    EMIT(emitter, OP_ITEM, emitter->top, 0, emitter->constants.count);
    PUSH(emitter->arena, emitter->constants, value);
  } else {
    emit_constant(emitter, emitter->top, heap_constant(&emitter->spec->heap, value));
  }
  return take_slots(emitter, 1);
}

Slots compile_exps(Emitter *emitter, Exps exps, Label failure) {
  Slots slots = {0};
  FOR_EACH (exp, exps) PUSH(emitter->arena, slots, compile_exp(emitter, *exp, failure));
  return slots;
}

static int compile_constructor(Emitter *emitter, const Exp *exp, Label failure) {
  int mark = emitter->top;
  Slots parts = compile_exps(emitter, exp->parts, failure);
  int result = result_slot(emitter, mark);
  if (exp->kind == EXP_LIST && parts.count > LEAF_SIZE) {
    EMIT(emitter, OP_BUILD_LIST, result);
  } else {
    Object header;
    fill_header(emitter, exp, &header);
    EMIT(emitter, OP_BUILD, result);
    emit_wide(emitter, wide_value((const Word *)&header));
  }
  emit_slots(emitter, parts);
  if (is_located(exp)) EMIT(emitter, OP_LOCATE, result, emitter->routine->inputs.count);
  return result;
}

// An instruction whose operands are its result and the given parts.
static int compile_operator(Emitter *emitter, Opcode opcode, Place place, Exps parts,
                            Label failure) {
  int mark = emitter->top;
  Slots operands = compile_exps(emitter, parts, failure);
  int result = result_slot(emitter, mark);
  emit_place(emitter, place);
  EMIT(emitter, (Word)opcode, result);
  FOR_EACH (operand, operands) emit_word(emitter, *operand);
  return result;
}

// The same with one more operand.
static int compile_operator_with(Emitter *emitter, Opcode opcode, Word operand, const Exp *exp,
                                 Label failure) {
  int result = compile_operator(emitter, opcode, exp->place, exp->parts, failure);
  emit_word(emitter, operand);
  return result;
}

static int compile_negation(Emitter *emitter, const Exp *exp, Label failure) {
  Exp zero = {.kind = EXP_CONSTANT, .constant = small_value(0)};
  Exps parts = {(Exp *[]){&zero, exp->parts.at[0]}, 2, 2};
  return compile_operator(emitter, OP_SUBTRACT, exp->place, parts, failure);
}

static int compile_concat(Emitter *emitter, const Exp *exp, Label failure) {
  const Exp *right = without_upcasts(exp->parts.at[1]);
  if (right->kind != EXP_LIST || right->parts.count != 1)
    return compile_operator(emitter, OP_CONCAT, exp->place, exp->parts, failure);
  Exps parts = {(Exp *[]){exp->parts.at[0], right->parts.at[0]}, 2, 2};
  return compile_operator(emitter, OP_APPEND, exp->place, parts, failure);
}

static int compile_iteration(Emitter *emitter, const Exp *exp, Label failure) {
  const Exp *body = without_upcasts(exp->parts.at[0]);
  Links consumes = exp->iteration->consumes;
  if (consumes.count == 1 && body->kind == EXP_VAR && body->var == consumes.at[0].element)
    return consumes.at[0].whole->slot;
  Loop loop = open_loop(emitter, exp->iteration, 1, -1, exp->place);
  close_loop(emitter, &loop, compile_exp(emitter, exp->parts.at[0], failure));
  return loop.results;
}

// One step of an update's path: the value that it starts from, and its indices.
typedef struct PathStep {
  const Exp *exp;
  int container;
  Slots indices;
} PathStep;
typedef VECTOR(PathStep) Path;

static void emit_path_step(Emitter *emitter, const PathStep *step, bool sets, int result) {
  static const Opcode opcodes[][2] = {[EXP_FIELD] = {OP_ITEM, OP_SET_ITEM},
                                      [EXP_INDEX] = {OP_INDEX, OP_SET_INDEX},
                                      [EXP_SLICE] = {OP_SLICE, OP_SET_SLICE}};
  emit_place(emitter, step->exp->place);
  EMIT(emitter, (Word)opcodes[step->exp->kind][sets], result, step->container);
  if (step->exp->kind == EXP_FIELD) emit_word(emitter, step->exp->field);
  FOR_EACH (index, step->indices) emit_word(emitter, *index);
}

static void compile_path(Emitter *emitter, const Exp *exp, int root, Path *path, Label failure) {
  if (exp->kind == EXP_HERE) return;
  compile_path(emitter, exp->parts.at[0], root, path, failure);
  int container = path->count ? take_slots(emitter, 1) : root;
  if (path->count) emit_path_step(emitter, &LAST(*path), false, container);
  Exps indices = {exp->parts.at + 1, exp->parts.count - 1, 0};
  PUSH(emitter->arena, *path, (PathStep){exp, container, compile_exps(emitter, indices, failure)});
}

static int compile_update(Emitter *emitter, const Exp *exp, Label failure) {
  int result = take_slots(emitter, 1);
  Path path = {0};
  int root = compile_exp(emitter, exp->parts.at[0], failure);
  compile_path(emitter, exp->parts.at[1], root, &path, failure);
  int value = compile_exp(emitter, exp->parts.at[2], failure);
  if (!path.count) EMIT(emitter, OP_MOVE, result, value);
  for (int i = path.count - 1; i >= 0; i--, value = result) {
    emit_path_step(emitter, &path.at[i], true, result);
    emit_word(emitter, value);
  }
  return result_slot(emitter, result);
}

static int compile_truth(Emitter *emitter, Exp *condition, Label failure) {
  int result = take_slots(emitter, 1);
  Label done = new_label(emitter);
  emit_constant(emitter, result, FALSE_VALUE);
  compile_condition(emitter, condition, done, failure);
  emit_constant(emitter, result, TRUE_VALUE);
  place_label(emitter, done);
  return result;
}

int compile_exp(Emitter *emitter, Exp *exp, Label failure) {
  static const Opcode operators[] = {[EXP_CONS] = OP_CONS,
                                     [EXP_ADD] = OP_ADD,
                                     [EXP_SUBTRACT] = OP_SUBTRACT,
                                     [EXP_INDEX] = OP_INDEX,
                                     [EXP_SLICE] = OP_SLICE,
                                     [EXP_LENGTH] = OP_LENGTH,
                                     [EXP_UPCAST_TO_OPTIONS] = OP_TO_OPTIONS};
  exp = without_upcasts(exp);
  Value known = fold(emitter, exp);
  if (known) return compile_constant(emitter, known);
  if (is_constructor(exp)) return compile_constructor(emitter, exp, failure);
  switch (exp->kind) {
  case EXP_VAR: return exp->var->slot;
  case EXP_CONS:
  case EXP_ADD:
  case EXP_SUBTRACT:
  case EXP_INDEX:
  case EXP_SLICE:
  case EXP_LENGTH:
  case EXP_UPCAST_TO_OPTIONS:
    return compile_operator(emitter, operators[exp->kind], exp->place, exp->parts, failure);
  case EXP_MULTIPLY:
    return compile_operator_with(emitter, OP_OPERATE, NUMBER_MULTIPLY, exp, failure);
  case EXP_DIVIDE: return compile_operator_with(emitter, OP_OPERATE, NUMBER_DIVIDE, exp, failure);
  case EXP_REMAINDER:
    return compile_operator_with(emitter, OP_OPERATE, NUMBER_REMAINDER, exp, failure);
  case EXP_POWER: return compile_operator_with(emitter, OP_OPERATE, NUMBER_POWER, exp, failure);
  case EXP_FIELD: return compile_operator_with(emitter, OP_ITEM, exp->field, exp, failure);
  case EXP_NEGATE: return compile_negation(emitter, exp, failure);
  case EXP_CONCAT: return compile_concat(emitter, exp, failure);
  case EXP_ITERATE: return compile_iteration(emitter, exp, failure);
  case EXP_UPDATE: return compile_update(emitter, exp, failure);
  case EXP_CALL:
  case EXP_CALL_PARAMETER: return compile_call(emitter, exp, failure);
  default: return compile_truth(emitter, exp, failure);
  }
}
