// Compiles tail calls. A rule that ends in a call can give up its frame if the routine has nothing
// left to try should the call fail. That is so after the last alternative; and before it, when a
// look at the next few rules shows that they do not apply.
#include "eval/body.h"
#include "lang/inspect.h"

enum { MOST_RULES_AHEAD = 4 };

// Whether the outputs are just what the premise binds.
static bool passes_on(const Premise *premise, Exps outputs) {
  if (premise->kind != PREMISE_RULE && premise->kind != PREMISE_LET) return false;
  if (premise->outputs.count != outputs.count) return false;
  for (int i = 0; i < outputs.count; i++) {
    const Exp *bound = premise->outputs.at[i], *used = without_upcasts(outputs.at[i]);
    if (bound->kind != EXP_BIND || used->kind != EXP_VAR || bound->var != used->var) return false;
  }
  return true;
}

// The call whose outputs are the rule's own, or NULL.
static const Callable *tail_callee(const Premise *last, Exps outputs, Exps *inputs) {
  if (last && !passes_on(last, outputs)) return NULL;
  if (last && last->kind == PREMISE_RULE) {
    *inputs = last->inputs;
    return last->relation;
  }
  if (outputs.count != 1) return NULL;
  const Exp *call = without_upcasts(last ? last->inputs.at[0] : outputs.at[0]);
  *inputs = call->parts;
  return call->kind == EXP_CALL ? call->callee : NULL;
}

static bool all_harmless(Exps exps) {
  FOR_EACH (exp, exps)
    if (!is_harmless(*exp)) return false;
  return true;
}

static bool is_harmless_premise(const Premise *premise) {
  return (premise->kind == PREMISE_IF || premise->kind == PREMISE_LET) &&
         all_harmless(premise->inputs) && all_harmless(premise->outputs);
}

// Runs a rule as far as nobody can tell, and jumps unless it has failed by then.
static void rule_out(Emitter *emitter, const Rule *rule, Label may_apply) {
  int top = emitter->top, bound = emitter->bound.count;
  Label fails = new_label(emitter);
  if (all_harmless(rule->inputs)) {
    match_inputs(emitter, rule, fails);
    for (int i = 0; i < rule->premises.count && is_harmless_premise(rule->premises.at[i]); i++)
      compile_premise(emitter, rule->premises.at[i], false, fails);
  }
  emit_branch(emitter, OP_JUMP, may_apply);
  place_label(emitter, fails);
  emitter->top = top;
  emitter->bound.count = bound;
}

// Returns false if there are too many, or one that always applies.
static bool rules_ahead(const Callable *callable, const Rule *rule, Rules *ahead) {
  Rules rules = callable->rules;
  for (int count = 0; count <= MOST_RULES_AHEAD && count < rules.count; count++) {
    *ahead = (Rules){rules.at + rules.count - count, count, 0};
    if (ahead->at[-1] == rule) return !callable->otherwise;
  }
  return false;
}

bool try_tail_call(Body *body, const Rule *rule, const Premise *last, Exps outputs, Label failure) {
  Emitter *emitter = body->emitter;
  Exps inputs;
  Rules ahead = {0};
  const Callable *callee = tail_callee(last, outputs, &inputs);
  if (!callee || callee->provider > BY_TABLE || hints_find(callee->hints, "memo")) return false;
  if (failure != body->last_resort && !rules_ahead(emitter->routine->callable, rule, &ahead))
    return false;
  Label keep_frame = new_label(emitter);
  if (body->found >= 0) emit_is_word(emitter, body->found, NO_VALUE, keep_frame);
  FOR_EACH (next, ahead) rule_out(emitter, *next, keep_frame);
  compile_tail_call(emitter, callee, inputs, failure);
  place_label(emitter, keep_frame);
  return body->found < 0 && !ahead.count;
}
