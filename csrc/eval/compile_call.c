// Compiles calls.
#include "eval/builtin.h"
#include "eval/compile.h"

static Routine *routine_of(Emitter *emitter, const Callable *callee) {
  return machine_routine(emitter->machine, callee, emitter->routine->explains);
}

static Types instantiate(Emitter *emitter, const Exp *call, Types types) {
  Types instances = {0};
  FOR_EACH (type, types)
    PUSH(
        emitter->home, instances,
        type_substitute(emitter->spec, *type, call->callee->type_parameters, call->type_arguments));
  return instances;
}

// The host needs the types of what it gets and gives, and only the call site has them.
static Routine *generic_extern(Emitter *emitter, const Exp *call) {
  Routine *routine = NEW(emitter->home, Routine);
  *routine = (Routine){.inputs = instantiate(emitter, call, call->callee->inputs),
                       .outputs = instantiate(emitter, call, call->callee->outputs),
                       .callable = call->callee,
                       .explains = emitter->routine->explains};
  return routine;
}

static void emit_pending_retry(Emitter *emitter) {
  Retry retry = emitter->retry;
  if (retry.first == retry.end) return;
  EMIT(emitter, OP_RETRY, retry.mark, 0);
  int count_at = emitter->code.count - 1;
  Table listed = {0};
  for (int i = retry.first; i < retry.end; i++) {
    Routine *callee = emitter->callees.at[i];
    if (table_get(&listed, callee)) continue;
    table_set(emitter->arena, &listed, callee, callee);
    emit_wide(emitter, (Value)callee);
    emitter->code.at[count_at]++;
  }
  emitter->retry.end = retry.first;
}

typedef struct Call {
  Opcode opcode;
  // A routine or a builtin; for a function parameter, its slot.
  Value target;
  Exps inputs;
  int output_count;
  Place place;
} Call;

static int emit_call(Emitter *emitter, Call call, Label if_fails, Label failure) {
  int base = emitter->top;
  Slots arguments = compile_exps(emitter, call.inputs, failure);
  if (call.opcode == OP_CALL) {
    emit_pending_retry(emitter);
    PUSH(emitter->arena, emitter->callees, (Routine *)object_of(call.target));
  }
  emit_place(emitter, call.place);
  emit_branch(emitter, call.opcode, if_fails);
  emit_word(emitter, base);
  if (call.opcode == OP_CALL_VALUE)
    EMIT(emitter, (Word)call.target, 0);
  else
    emit_wide(emitter, call.target);
  emit_slots(emitter, arguments);
  need_room(emitter, base, arguments.count);
  emitter->top = base;
  return take_slots(emitter, call.output_count);
}

int compile_call(Emitter *emitter, const Exp *exp, Label failure) {
  Call call = {OP_CALL, 0, exp->parts, 1, exp->place};
  if (exp->kind == EXP_CALL_PARAMETER) {
    call.opcode = OP_CALL_VALUE;
    call.target = (Value)exp->parts.at[0]->var->slot;
    call.inputs = (Exps){exp->parts.at + 1, exp->parts.count - 1, 0};
  } else if (exp->callee->provider == BY_ENGINE) {
    call.opcode = OP_BUILTIN;
    call.target = (Value)builtin_bind(emitter->machine, emitter->home, exp->callee);
  } else if (exp->callee->provider == BY_HOST && exp->type_arguments.count) {
    call.target = (Value)generic_extern(emitter, exp);
  } else {
    call.target = (Value)routine_of(emitter, exp->callee);
  }
  return emit_call(emitter, call, failure, failure);
}

int compile_relation_call(Emitter *emitter, const Premise *premise, Label if_fails, Label failure) {
  Call call = {OP_CALL, (Value)routine_of(emitter, premise->relation), premise->inputs,
               premise->relation->outputs.count, premise->place};
  return emit_call(emitter, call, if_fails, failure);
}

void compile_tail_call(Emitter *emitter, const Callable *callee, Exps inputs, Label failure) {
  int room = emitter->top;
  Slots arguments = compile_exps(emitter, inputs, failure);
  emit_pending_retry(emitter);
  need_room(emitter, room, arguments.count);
  EMIT(emitter, OP_TAIL_CALL, room);
  emit_wide(emitter, (Value)routine_of(emitter, callee));
  emit_slots(emitter, arguments);
  emitter->top = room;
}

void compile_stub(Emitter *emitter, Label failure) {
  const Routine *routine = emitter->routine;
  if (routine->callable->provider == BY_HOST) {
    emit_branch(emitter, OP_EXTERN, failure);
    // The outputs are in place already.
    emit_return(emitter, (Slots){0});
    return;
  }
  int base = take_slots(emitter, routine->inputs.count + 1);
  emit_branch(emitter, OP_BUILTIN, failure);
  emit_word(emitter, base);
  emit_wide(emitter, (Value)builtin_bind(emitter->machine, emitter->home, routine->callable));
  emit_word(emitter, routine->inputs.count);
  for (int i = 0; i < routine->inputs.count; i++) emit_word(emitter, i);
  emit_return(emitter, (Slots){&base, 1, 1});
}
