// Compiles the steps of SL. An arm that fails skips the other arms of its step, as they are known
// not to apply; so the last step of a routine can make a tail call from any of its arms.
#include "eval/body.h"
#include "structure/guard.h"

// Tests a guard as if it were not negated. `slot` holds the subject, unless the guard is a truth.
static void compile_positive(Emitter *emitter, const Step *step, Guard guard, int slot,
                             Label if_false, Label failure) {
  int top = emitter->top;
  switch (guard.kind) {
  case GUARD_TRUE:
    if (step->kind == STEP_HOLD)
      compile_relation_call(emitter, step->premise, if_false, failure);
    else
      compile_condition(emitter, step->subject, if_false, failure);
    break;
  case GUARD_EQUAL: compile_equality(emitter, slot, guard.operand, if_false, failure); break;
  case GUARD_MEMBER:
    emit_test(emitter, OP_IS_MEMBER, slot, compile_exp(emitter, guard.operand, failure), if_false);
    break;
  case GUARD_SUBTYPE:
    compile_type_test(emitter, slot, step->subject->type, guard.type, if_false);
    break;
  case GUARD_SHAPE:
    emit_test(emitter, OP_HAS_SHAPE, slot, guard.constructor->shape->id, if_false);
    break;
  case GUARD_LENGTH: emit_test(emitter, OP_HAS_SIZE, slot, guard.length, if_false); break;
  case GUARD_PRESENT: emit_test(emitter, OP_HAS_SIZE, slot, 1, if_false); break;
  }
  emitter->top = top;
}

static void compile_guard(Emitter *emitter, const Step *step, Guard guard, int slot, Label if_false,
                          Label failure) {
  if (!guard.negated) {
    compile_positive(emitter, step, guard, slot, if_false, failure);
  } else if (guard.kind == GUARD_LENGTH && !guard.length) {
    emit_branch(emitter, OP_NOT_EMPTY, if_false);
    emit_word(emitter, slot);
  } else {
    Label passes = new_label(emitter);
    compile_positive(emitter, step, guard, slot, passes, failure);
    emit_branch(emitter, OP_JUMP, if_false);
    place_label(emitter, passes);
  }
}

static void compile_arm(Body *body, const Arm *arm, Label failure) {
  Emitter *emitter = body->emitter;
  int top = emitter->top;
  Retry retry = emitter->retry;
  compile_block(body, arm->block, failure);
  emitter->top = top;
  emitter->retry = retry;
}

static bool fits_a_table(Spec *spec, const Step *step) {
  FOR_EACH (arm, step->arms)
    if (arm->guard.negated || !tests_shapes(spec, arm->guard)) return false;
  return step->arms.count > 1;
}

// For each shape from `first` to `last`, the label of the arm that it leads to, or 0.
typedef struct JumpTable {
  Label *targets;
  int first, last;
} JumpTable;

static void add_target(JumpTable *table, const Shape *shape, Label target) {
  table->targets[shape->id] = target;
  if (shape->id < table->first) table->first = shape->id;
  if (shape->id > table->last) table->last = shape->id;
}

static void add_targets(Spec *spec, JumpTable *table, Guard guard, Label target) {
  if (guard.kind == GUARD_SHAPE) {
    add_target(table, guard.constructor->shape, target);
    return;
  }
  FOR_EACH (constructor, *type_cases(spec, guard.type))
    add_target(table, constructor->shape, target);
  // Shape 0 is that of a value that is no case, which passes a subtype test.
  if (!table->targets[0]) table->targets[0] = target;
}

static void compile_switch(Body *body, const Step *step, int slot, Label failure) {
  Emitter *emitter = body->emitter;
  int size = emitter->spec->heap.shapes.all.count + 1;
  JumpTable table = {NEW_ARRAY(emitter->arena, Label, size), .first = size};
  Label outside = new_label(emitter), first_arm = outside + 1;
  FOR_EACH (arm, step->arms) add_targets(emitter->spec, &table, arm->guard, new_label(emitter));
  emit_branch(emitter, OP_SWITCH, table.targets[0] ? outside : failure);
  EMIT(emitter, slot, table.first, table.last - table.first + 1);
  for (int id = table.first; id <= table.last; id++)
    emit_label(emitter, table.targets[id] ? table.targets[id] : failure);
  if (table.targets[0]) {
    place_label(emitter, outside);
    emit_test(emitter, OP_HAS_SHAPE, slot, 0, failure);
    emit_branch(emitter, OP_JUMP, table.targets[0]);
  }
  for (int i = 0; i < step->arms.count; i++) {
    place_label(emitter, first_arm + i);
    compile_arm(body, &step->arms.at[i], failure);
  }
}

// Two guards that complement each other need one test between them.
static void compile_two_way(Body *body, const Step *step, int slot, Label failure) {
  const Arm *arms = step->arms.at;
  Label negative = new_label(body->emitter);
  compile_positive(body->emitter, step, arms[0].guard, slot, negative, failure);
  compile_arm(body, &arms[arms[0].guard.negated], failure);
  place_label(body->emitter, negative);
  compile_arm(body, &arms[!arms[0].guard.negated], failure);
}

static void compile_in_turn(Body *body, const Step *step, int slot, Label failure) {
  FOR_EACH (arm, step->arms) {
    bool is_last = arm == &LAST(step->arms);
    Label next = is_last ? failure : new_label(body->emitter);
    compile_guard(body->emitter, step, arm->guard, slot, next, failure);
    compile_arm(body, arm, failure);
    if (!is_last) place_label(body->emitter, next);
  }
}

static void compile_arms(Body *body, const Step *step, Label failure) {
  Emitter *emitter = body->emitter;
  const Arm *arms = step->arms.at;
  int slot = arms[0].guard.kind == GUARD_TRUE ? -1 : compile_exp(emitter, step->subject, failure);
  if (step->arms.count == 2 && guards_complement(emitter->spec, arms[0].guard, arms[1].guard))
    compile_two_way(body, step, slot, failure);
  else if (fits_a_table(emitter->spec, step))
    compile_switch(body, step, slot, failure);
  else
    compile_in_turn(body, step, slot, failure);
}

// The result that follows a premise directly, or NULL.
static const Step *result_after(const Step *step) {
  bool just_holds =
      step->kind == STEP_HOLD && step->arms.count == 1 && !step->arms.at[0].guard.negated;
  Block block = just_holds ? step->arms.at[0].block : step->block;
  if (step->tested || block.count != 1 || block.at[0]->kind != STEP_RESULT) return NULL;
  return block.at[0];
}

static void compile_step(Body *body, const Step *step, Label failure) {
  const Step *result = step->kind == STEP_RESULT ? step : result_after(step);
  if (result) {
    compile_result(body, result->rule, step->premise, result->outputs, failure);
  } else if (step->kind == STEP_DO) {
    compile_premise(body->emitter, step->premise, step->tested, failure);
    compile_block(body, step->block, failure);
  } else {
    compile_arms(body, step, failure);
  }
}

static int count_calling(Block block, int enough);

static bool step_calls(const Step *step) {
  Exp *subject = step->subject;
  if (step->premise && premise_calls(step->premise)) return true;
  if (subject && any_calls((Exps){&subject, 1, 1})) return true;
  FOR_EACH (arm, step->arms)
    if (count_calling(arm->block, 1)) return true;
  return any_calls(step->outputs) || count_calling(step->block, 1);
}

static int count_calling(Block block, int enough) {
  int count = 0;
  for (int i = 0; i < block.count && count < enough; i++) count += step_calls(block.at[i]);
  return count;
}

void compile_block(Body *body, Block block, Label failure) {
  Emitter *emitter = body->emitter;
  Choice choice = open_choice(emitter, block.count > 1 && count_calling(block, 2) == 2);
  for (int i = 0; i < block.count; i++) {
    bool is_last = i == block.count - 1;
    Label next = is_last ? failure : new_label(emitter);
    next_alternative(emitter, &choice);
    compile_step(body, block.at[i], next);
    if (!is_last) place_label(emitter, next);
  }
}
