// Compiles a routine: its entry, its results and its end.
#include "eval/body.h"
#include "lang/inspect.h"
#include "structure/structure.h"

Choice open_choice(Emitter *emitter, bool wasteful) {
  int mark = wasteful ? take_slots(emitter, 1) : -1;
  if (wasteful) EMIT(emitter, OP_MARK, mark);
  return (Choice){emitter->top, emitter->bound.count, mark, emitter->callees.count, emitter->retry};
}

void next_alternative(Emitter *emitter, const Choice *choice) {
  emitter->top = choice->top;
  emitter->bound.count = choice->bound;
  emitter->retry = choice->outer;
  if (choice->mark >= 0 && emitter->callees.count > choice->first_callee)
    emitter->retry = (Retry){choice->mark, choice->first_callee, emitter->callees.count};
}

static void find_costly_call(const Exp *exp, void *found) {
  if (exp->kind == EXP_CALL && exp->callee->provider != BY_ENGINE) *(bool *)found = true;
}

bool any_calls(Exps exps) {
  bool found = false;
  walk_exps(exps, find_costly_call, &found);
  return found;
}

bool premise_calls(const Premise *premise) {
  premise = innermost(premise);
  return premise->relation || any_calls(premise->inputs);
}

void compile_yield(Body *body, const Rule *rule, Slots results, Label failure) {
  Emitter *emitter = body->emitter;
  if (body->found < 0) {
    emit_return(emitter, results);
    return;
  }
  EMIT(emitter, OP_FOUND, body->found);
  emit_wide(emitter, (Value)rule);
  emit_slots(emitter, results);
  emit_branch(emitter, OP_JUMP, failure);
}

void compile_result(Body *body, const Rule *rule, const Premise *last, Exps outputs,
                    Label failure) {
  Emitter *emitter = body->emitter;
  emit_place(emitter, rule->place);
  if (try_tail_call(body, rule, last, outputs, failure)) return;
  if (last) compile_premise(emitter, last, false, failure);
  if (last && try_tail_call(body, rule, NULL, outputs, failure)) return;
  compile_yield(body, rule, compile_exps(emitter, outputs, failure), failure);
}

static void begin_checking(Body *body) {
  body->found = take_slots(body->emitter, 1 + body->emitter->routine->outputs.count);
  emit_constant(body->emitter, body->found, NO_VALUE);
}

static void return_if_found(Body *body) {
  Emitter *emitter = body->emitter;
  Label found = new_label(emitter), nothing = new_label(emitter);
  Slots results = {0};
  for (int i = 1; i <= emitter->routine->outputs.count; i++)
    PUSH(emitter->arena, results, body->found + i);
  emit_is_word(emitter, body->found, NO_VALUE, found);
  emit_branch(emitter, OP_JUMP, nothing);
  place_label(emitter, found);
  emit_return(emitter, results);
  place_label(emitter, nothing);
  body->found = -1;
}

static const Algorithm *structured(Emitter *emitter) {
  Options options = emitter->machine->options;
  if (options.il || options.coverage || emitter->routine->explains) return NULL;
  const Algorithm *algorithm = structure_to_run(emitter->spec, emitter->routine->callable);
  for (int i = 0; i < algorithm->inputs.count; i++) algorithm->inputs.at[i]->var->slot = i;
  return algorithm;
}

static void compile_part(Body *body, const Block *block, Rules rules, bool is_last) {
  Emitter *emitter = body->emitter;
  Label failure = new_label(emitter);
  int top = emitter->top;
  body->last_resort = is_last ? failure : -1;
  if (block)
    compile_block(body, *block, failure);
  else
    compile_rules(body, rules, failure);
  place_label(emitter, failure);
  emitter->top = top;
}

// Once a call has failed, the patterns alone are tried again.
static void count_missing_case(Emitter *emitter, const Callable *callable) {
  Label matched = new_label(emitter);
  Choice choice = open_choice(emitter, false);
  FOR_EACH (rule, callable->rules) {
    Label next = new_label(emitter);
    next_alternative(emitter, &choice);
    match_inputs(emitter, *rule, next);
    emit_branch(emitter, OP_JUMP, matched);
    place_label(emitter, next);
  }
  emit_count(emitter, coverage_gap(&emitter->machine->coverage, callable));
  place_label(emitter, matched);
}

static void compile_alternatives(Body *body) {
  Emitter *emitter = body->emitter;
  const Callable *callable = emitter->routine->callable;
  const Algorithm *algorithm = structured(emitter);
  Rule *otherwise = callable->otherwise;
  bool checks = emitter->machine->options.det && callable->provider == BY_RULES &&
                callable->rules.count > 1 && !emitter->routine->explains;
  if (checks) begin_checking(body);
  Choice choice = open_choice(emitter, otherwise && any_calls(otherwise->outputs));
  compile_part(body, algorithm ? &algorithm->body : NULL, callable->rules, !otherwise);
  if (checks) return_if_found(body);
  next_alternative(emitter, &choice);
  if (otherwise)
    compile_part(body, algorithm ? &algorithm->otherwise : NULL, (Rules){&otherwise, 1, 1}, true);
  if (emitter->machine->options.coverage && !emitter->routine->explains &&
      !emitter->routine->transient)
    count_missing_case(emitter, callable);
}

static void compile_entry(Body *body) {
  Emitter *emitter = body->emitter;
  Routine *routine = emitter->routine;
  take_slots(emitter, routine->transient ? 1 : routine->inputs.count);
  need_room(emitter, 0, routine->outputs.count + 1);
  if (routine->specialised) emit_word(emitter, OP_ENTER);
  if (routine->explains) emit_constant(emitter, body->best = take_slots(emitter, 1), NO_VALUE);
  if (!emitter->machine->options.profile) return;
  emit_count(emitter, &routine->profile.calls);
  EMIT(emitter, OP_TIME, 0);
}

static void compile_failure(Body *body) {
  Emitter *emitter = body->emitter;
  if (emitter->machine->options.profile) {
    emit_count(emitter, &emitter->routine->profile.failures);
    EMIT(emitter, OP_TIME, 1);
  }
  if (emitter->routine->explains)
    EMIT(emitter, OP_FAIL_EXPLAINED, body->best);
  else
    emit_word(emitter, OP_FAIL);
}

static Emitter compile(Machine *machine, Routine *routine, Arena *home) {
  Emitter emitter = {machine, machine->spec, &machine->heap->scratch, home, .routine = routine};
  Body body = {&emitter, .found = -1};
  routine->places.count = 0;
  compile_entry(&body);
  if (routine->callable->provider <= BY_TABLE) {
    compile_alternatives(&body);
  } else {
    Label failure = new_label(&emitter);
    compile_stub(&emitter, failure);
    place_label(&emitter, failure);
  }
  compile_failure(&body);
  emit_finish(&emitter);
  return emitter;
}

void compile_routine(Machine *machine, Routine *routine) {
  compile(machine, routine, &machine->spec->arena);
}

Value compile_transient(Machine *machine, Routine *routine, Arena *home) {
  Emitter emitter = compile(machine, routine, home);
  return heap_items(machine->heap, KIND_TUPLE, emitter.constants.at,
                    (size_t)emitter.constants.count);
}
