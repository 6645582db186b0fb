// Compiles loops, patterns and premises.
#include "eval/compile.h"
#include "lang/inspect.h"

Loop open_loop(Emitter *emitter, const Iteration *iteration, int result_count, int subject,
               Place place) {
  Loop loop = {iteration, .result_count = result_count, .bound_before = emitter->bound.count};
  loop.results = take_slots(emitter, result_count);
  loop.counter = take_slots(emitter, 1);
  loop.again = new_label(emitter);
  loop.done = new_label(emitter);
  Slots lists = {0};
  if (subject >= 0) PUSH(emitter->arena, lists, subject);
  FOR_EACH (link, iteration->consumes) {
    assign_slot(emitter, link->element, emitter->top + lists.count);
    PUSH(emitter->arena, lists, link->whole->slot);
  }
  int elements = take_slots(emitter, lists.count);
  emit_place(emitter, place);
  for (int i = 1; i < lists.count; i++) EMIT(emitter, OP_SAME_SIZE, lists.at[0], lists.at[i]);
  for (int slot = loop.results; slot <= loop.counter; slot++)
    emit_constant(emitter, slot, small_value(0));
  place_label(emitter, loop.again);
  for (int i = 0; i < lists.count; i++) {
    if (i)
      emit_word(emitter, OP_ALONG);
    else
      emit_branch(emitter, OP_NEXT, loop.done);
    EMIT(emitter, loop.counter, lists.at[i], elements + i);
  }
  return loop;
}

void close_loop(Emitter *emitter, const Loop *loop, int value) {
  Links collects = loop->iteration->collects;
  for (int i = 0; i < loop->result_count; i++)
    EMIT(emitter, OP_GATHER, loop->results + i, value >= 0 ? value : collects.at[i].element->slot);
  emit_branch(emitter, OP_JUMP, loop->again);
  place_label(emitter, loop->done);
  for (int i = 0; i < loop->result_count; i++)
    EMIT(emitter, OP_FINISH, loop->results + i, loop->counter, loop->iteration->optional);
  emitter->top = loop->counter;
  emitter->bound.count = loop->bound_before;
  for (int i = 0; i < collects.count; i++)
    assign_slot(emitter, collects.at[i].whole, loop->results + i);
}

static bool is_ignored(const Exp *pattern) {
  return pattern->kind == EXP_BIND && is_wildcard(pattern->var);
}

static void match_parts(Emitter *emitter, Exps parts, int slot, Label failure) {
  while (parts.count && is_ignored(LAST(parts))) parts.count--;
  if (!parts.count) return;
  int first = take_slots(emitter, parts.count);
  EMIT(emitter, OP_UNPACK, first, slot, parts.count);
  for (int i = 0; i < parts.count; i++)
    compile_match(emitter, parts.at[i], first + i, false, failure);
}

static void match_cons(Emitter *emitter, const Exp *pattern, int slot, Label failure) {
  match_parts(emitter, (Exps){pattern->parts.at, 1, 0}, slot, failure);
  if (is_ignored(pattern->parts.at[1])) return;
  int tail = take_slots(emitter, 1);
  EMIT(emitter, OP_TAIL, tail, slot);
  compile_match(emitter, pattern->parts.at[1], tail, false, failure);
}

// `x*` under a cast collects the very list that it is matched against.
static bool match_whole(Emitter *emitter, const Exp *pattern, int slot, Label failure) {
  const Iteration *iteration = pattern->iteration;
  Exp *body = pattern->parts.at[0], *element = without_upcasts(body);
  if (element->kind != EXP_BIND) return false;
  Type *(*around)(Spec *, Type *) = iteration->optional ? type_option : type_list;
  compile_type_test(emitter, slot, around(emitter->spec, body->type),
                    around(emitter->spec, element->type), failure);
  FOR_EACH (link, iteration->collects) assign_slot(emitter, link->whole, slot);
  return true;
}

static void match_iteration(Emitter *emitter, const Exp *pattern, int slot, Label failure) {
  if (match_whole(emitter, pattern, slot, failure)) return;
  const Iteration *iteration = pattern->iteration;
  // Against known lists of another length a pattern fails, as a comparison would.
  FOR_EACH (link, iteration->consumes) {
    int sizes = take_slots(emitter, 2);
    EMIT(emitter, OP_LENGTH, sizes, slot, OP_LENGTH, sizes + 1, link->whole->slot);
    emit_test(emitter, OP_IS_EQUAL, sizes, sizes + 1, failure);
  }
  Loop loop = open_loop(emitter, iteration, iteration->collects.count, slot, pattern->place);
  compile_match(emitter, pattern->parts.at[0], loop.counter + 1, false, failure);
  close_loop(emitter, &loop, -1);
}

static void test_layer(Emitter *emitter, const Exp *pattern, int slot, Label failure) {
  switch (pattern->kind) {
  case EXP_CASE:
    emit_test(emitter, OP_HAS_SHAPE, slot, pattern->constructor->shape->id, failure);
    break;
  case EXP_OPTION:
  case EXP_LIST: emit_test(emitter, OP_HAS_SIZE, slot, pattern->parts.count, failure); break;
  case EXP_CONS:
    emit_branch(emitter, OP_NOT_EMPTY, failure);
    emit_word(emitter, slot);
    break;
  case EXP_UPCAST:
    if (without_upcasts(pattern->parts.at[0])->kind != EXP_CASE)
      compile_type_test(emitter, slot, pattern->type, pattern->parts.at[0]->type, failure);
    break;
  default: break;
  }
}

void compile_match(Emitter *emitter, Exp *pattern, int slot, bool tested, Label failure) {
  if (!pattern->binds) {
    compile_equality(emitter, slot, pattern, failure, failure);
    return;
  }
  if (!tested) test_layer(emitter, pattern, slot, failure);
  switch (pattern->kind) {
  case EXP_BIND: assign_slot(emitter, pattern->var, slot); break;
  case EXP_CONS: match_cons(emitter, pattern, slot, failure); break;
  case EXP_ITERATE: match_iteration(emitter, pattern, slot, failure); break;
  case EXP_UPCAST:
  case EXP_UPCAST_TO_OPTIONS:
    compile_match(emitter, pattern->parts.at[0], slot, false, failure);
    break;
  default: match_parts(emitter, pattern->parts, slot, failure);
  }
}

static void compile_negated_call(Emitter *emitter, const Premise *premise, Label failure) {
  Label fails = new_label(emitter);
  compile_relation_call(emitter, premise, fails, failure);
  emit_branch(emitter, OP_JUMP, failure);
  place_label(emitter, fails);
  if (emitter->routine->explains) emit_word(emitter, OP_FORGET);
}

void compile_premise(Emitter *emitter, const Premise *premise, bool tested, Label failure) {
  Exp **inputs = premise->inputs.at, **outputs = premise->outputs.at;
  switch (premise->kind) {
  case PREMISE_IF: compile_condition(emitter, inputs[0], failure, failure); break;
  case PREMISE_NOT: compile_negated_call(emitter, premise, failure); break;
  case PREMISE_LET:
    compile_match(emitter, outputs[0], compile_exp(emitter, inputs[0], failure), tested, failure);
    break;
  case PREMISE_RULE: {
    int first = compile_relation_call(emitter, premise, failure, failure);
    for (int i = 0; i < premise->outputs.count; i++)
      compile_match(emitter, outputs[i], first + i, false, failure);
    break;
  }
  case PREMISE_DEBUG: {
    int slot = compile_exp(emitter, inputs[0], failure);
    emit_place(emitter, premise->place);
    EMIT(emitter, OP_DEBUG, slot);
    break;
  }
  case PREMISE_ITERATE: {
    const Iteration *iteration = premise->iteration;
    Loop loop = open_loop(emitter, iteration, iteration->collects.count, -1, premise->place);
    compile_premise(emitter, premise->body, false, failure);
    close_loop(emitter, &loop, -1);
    break;
  }
  }
}
