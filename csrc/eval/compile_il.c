// Compiles IL as it stands: each rule in turn matches its inputs and runs its premises, and a
// failure backtracks to the next rule. Nothing is shared between rules.
#include "eval/body.h"
#include "lang/inspect.h"

typedef struct Blame {
  Label label;
  Site *site;
} Blame;
typedef VECTOR(Blame) Blames;

void match_inputs(Emitter *emitter, const Rule *rule, Label failure) {
  for (int i = 0; i < rule->inputs.count; i++)
    compile_match(emitter, rule->inputs.at[i], i, false, failure);
}

static void compile_rule(Body *body, const Rule *rule, Label failure) {
  int count = rule->premises.count;
  match_inputs(body->emitter, rule, failure);
  for (int i = 0; i < count - 1; i++)
    compile_premise(body->emitter, rule->premises.at[i], false, failure);
  compile_result(body, rule, count ? LAST(rule->premises) : NULL, rule->outputs, failure);
}

static void compile_counted_rule(Body *body, const Rule *rule, Label failure) {
  Emitter *emitter = body->emitter;
  const uint64_t *row = coverage_row(&emitter->machine->coverage, rule);
  match_inputs(emitter, rule, failure);
  for (int i = 0, next = 0; i < rule->premises.count; i = next) {
    Label failed = new_label(emitter), held = new_label(emitter);
    // The tests for the variables that a premise repeats count as a part of it.
    do compile_premise(emitter, rule->premises.at[next++], false, failed);
    while (next < rule->premises.count && !rule->premises.at[next]->number);
    emit_branch(emitter, OP_JUMP, held);
    place_label(emitter, failed);
    emit_count(emitter, row + counter_failed(i));
    emit_branch(emitter, OP_JUMP, failure);
    place_label(emitter, held);
    emit_count(emitter, row + counter_held(i));
  }
  Slots results = compile_exps(emitter, rule->outputs, failure);
  emit_word(emitter, OP_FIRE);
  emit_wide(emitter, (Value)row);
  emit_slots(emitter, results);
  compile_yield(body, rule, results, failure);
}

static void note_variable(Emitter *emitter, Site *site, const Var *var, int slot) {
  if (!is_wildcard(var) && var->type->kind != TYPE_FUNCTION)
    PUSH(&emitter->spec->arena, site->variables, (BoundVariable){var, slot});
}

static Blame open_site(Emitter *emitter, const Rule *rule, const Premise *premise, int progress) {
  Site *site = NEW(&emitter->spec->arena, Site);
  *site = (Site){.rule = rule, .premise = premise, .progress = progress};
  FOR_EACH (bound, emitter->bound) note_variable(emitter, site, bound->var, bound->slot);
  emit_word(emitter, OP_FORGET);
  return (Blame){new_label(emitter), site};
}

// An iterated premise fails in its innermost body, where all of its elements are bound.
static void note_elements(Emitter *emitter, Site *site) {
  for (const Premise *loop = site->premise; loop->kind == PREMISE_ITERATE; loop = loop->body)
    FOR_EACH (link, loop->iteration->consumes)
      note_variable(emitter, site, link->element, link->element->slot);
}

static void compile_explained_rule(Body *body, const Rule *rule, Label failure) {
  Emitter *emitter = body->emitter;
  Blames blames = {0};
  match_inputs(emitter, rule, failure);
  FOR_EACH (premise, rule->premises) {
    PUSH(emitter->arena, blames, open_site(emitter, rule, *premise, blames.count + 1));
    compile_premise(emitter, *premise, false, LAST(blames).label);
    note_elements(emitter, LAST(blames).site);
  }
  PUSH(emitter->arena, blames, open_site(emitter, rule, NULL, blames.count + 1));
  Slots results = compile_exps(emitter, rule->outputs, LAST(blames).label);
  // The failures of earlier rules are no cause of anything, now that this one has succeeded.
  emit_word(emitter, OP_FORGET);
  emit_return(emitter, results);
  FOR_EACH (blame, blames) {
    place_label(emitter, blame->label);
    EMIT(emitter, OP_BLAME, body->best);
    emit_wide(emitter, (Value)blame->site);
    emit_branch(emitter, OP_JUMP, failure);
  }
}

static bool rule_calls(const Rule *rule) {
  FOR_EACH (premise, rule->premises)
    if (premise_calls(*premise)) return true;
  return any_calls(rule->outputs);
}

void compile_rules(Body *body, Rules rules, Label failure) {
  Emitter *emitter = body->emitter;
  int calling = 0;
  FOR_EACH (rule, rules) calling += rule_calls(*rule);
  Choice choice = open_choice(emitter, calling > 1);
  for (int i = 0; i < rules.count; i++) {
    bool is_last = i == rules.count - 1;
    Label next = is_last ? failure : new_label(emitter);
    next_alternative(emitter, &choice);
    if (emitter->routine->explains)
      compile_explained_rule(body, rules.at[i], next);
    else if (coverage_row(&emitter->machine->coverage, rules.at[i]))
      compile_counted_rule(body, rules.at[i], next);
    else
      compile_rule(body, rules.at[i], next);
    if (!is_last) place_label(emitter, next);
  }
}
