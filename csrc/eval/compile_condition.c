// Compiles boolean expressions to jumps.
#include "eval/compile.h"
#include "eval/typetest.h"
#include "lang/inspect.h"

void compile_equality(Emitter *emitter, int slot, Exp *exp, Label if_false, Label failure) {
  int mark = emitter->top;
  exp = without_upcasts(exp);
  if (exp->kind == EXP_CONSTANT && !is_object(exp->constant))
    emit_is_word(emitter, slot, exp->constant, if_false);
  else if (exp->kind == EXP_CASE && !exp->parts.count)
    emit_test(emitter, OP_HAS_SHAPE, slot, exp->constructor->shape->id, if_false);
  else
    emit_test(emitter, OP_IS_EQUAL, slot, compile_exp(emitter, exp, failure), if_false);
  emitter->top = mark;
}

void compile_type_test(Emitter *emitter, int slot, Type *known, Type *wanted, Label if_false) {
  const TypeTest *test = type_test(emitter->spec, emitter->home, known, wanted);
  if (!test) return;
  emit_branch(emitter, OP_HAS_TYPE, if_false);
  emit_word(emitter, slot);
  emit_wide(emitter, (Value)test);
}

static void compile_comparison(Emitter *emitter, const Exp *exp, Label if_false, Label failure) {
  bool swapped = exp->kind == EXP_GREATER || exp->kind == EXP_GREATER_EQUAL;
  bool strict = exp->kind == EXP_LESS || exp->kind == EXP_GREATER;
  Slots operands = compile_exps(emitter, exp->parts, failure);
  Opcode opcode = exp->kind == EXP_MEMBER ? OP_IS_MEMBER : strict ? OP_IS_LESS : OP_IS_AT_MOST;
  emit_test(emitter, opcode, operands.at[swapped], operands.at[!swapped], if_false);
}

static void compile_negated(Emitter *emitter, Exp *condition, Label if_true, Label failure) {
  Label if_false = new_label(emitter);
  compile_condition(emitter, condition, if_false, failure);
  emit_branch(emitter, OP_JUMP, if_true);
  place_label(emitter, if_false);
}

static Exp *evaluated(Emitter *emitter, Exp *exp, Label failure) {
  Var *var = NEW(emitter->arena, Var);
  Exp *use = NEW(emitter->arena, Exp);
  var->slot = compile_exp(emitter, exp, failure);
  *use = (Exp){.kind = EXP_VAR, .var = var};
  return use;
}

// The connectives are strict, so the right operand is skipped only if nobody can tell.
static void compile_connective(Emitter *emitter, const Exp *exp, Label if_false, Label failure) {
  Exp *left = exp->parts.at[0], *right = exp->parts.at[1];
  if (!is_harmless(right)) {
    left = evaluated(emitter, left, failure);
    right = evaluated(emitter, right, failure);
  }
  Label done = new_label(emitter);
  if (exp->kind == EXP_OR)
    compile_negated(emitter, left, done, failure);
  else
    compile_condition(emitter, left, exp->kind == EXP_AND ? if_false : done, failure);
  compile_condition(emitter, right, if_false, failure);
  place_label(emitter, done);
}

void compile_condition(Emitter *emitter, Exp *condition, Label if_false, Label failure) {
  int mark = emitter->top;
  Exp *exp = without_upcasts(condition), **parts = exp->parts.at;
  switch (exp->kind) {
  case EXP_NOT: compile_negated(emitter, parts[0], if_false, failure); break;
  case EXP_AND:
  case EXP_OR:
  case EXP_IMPLIES: compile_connective(emitter, exp, if_false, failure); break;
  case EXP_EQUAL:
  case EXP_EQUIVALENT:
    compile_equality(emitter, compile_exp(emitter, parts[0], failure), parts[1], if_false, failure);
    break;
  case EXP_UNEQUAL:
    compile_negated(emitter, &(Exp){.kind = EXP_EQUAL, .parts = exp->parts}, if_false, failure);
    break;
  case EXP_LESS:
  case EXP_LESS_EQUAL:
  case EXP_GREATER:
  case EXP_GREATER_EQUAL:
  case EXP_MEMBER: compile_comparison(emitter, exp, if_false, failure); break;
  case EXP_SUBTYPE:
    compile_type_test(emitter, compile_exp(emitter, parts[0], failure), parts[0]->type, exp->tested,
                      if_false);
    break;
  default: emit_is_word(emitter, compile_exp(emitter, exp, failure), TRUE_VALUE, if_false);
  }
  emitter->top = mark;
}
