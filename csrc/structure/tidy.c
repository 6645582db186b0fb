#include "structure/tidy.h"

#include "lang/inspect.h"
#include "structure/chain.h"
#include "structure/guard.h"

// Blocks are tidied from the inside out, and a variable's `slot` notes that it has a use.

static void note_wholes(const Iteration *iteration) {
  FOR_EACH (link, iteration->consumes) link->whole->slot = true;
  FOR_EACH (link, iteration->collects) link->element->slot = link->whole->slot;
}

static void note_use(const Exp *exp, void *context) {
  (void)context;
  if (exp->kind == EXP_VAR) exp->var->slot = true;
  if (exp->kind == EXP_ITERATE) note_wholes(exp->iteration);
}

static void note_premise(const Premise *premise) {
  for (; premise->kind == PREMISE_ITERATE; premise = premise->body) note_wholes(premise->iteration);
  walk_exps(premise->inputs, note_use, NULL);
  walk_exps(premise->outputs, note_use, NULL);
}

static void find_used_binder(const Exp *exp, void *found) {
  if (exp->kind == EXP_BIND && exp->var->slot) *(bool *)found = true;
  if (exp->kind == EXP_ITERATE)
    FOR_EACH (link, exp->iteration->collects)
      if (link->whole->slot) *(bool *)found = true;
}

static bool is_idle(Spec *spec, const Step *step) {
  if (step->kind != STEP_DO || step->premise->kind != PREMISE_LET) return false;
  const Exp *pattern = step->premise->outputs.at[0];
  if (!step->tested && !layer_always_matches(spec, pattern)) return false;
  FOR_EACH (part, pattern->parts)
    if (!always_matches(spec, *part)) return false;
  bool used = false;
  walk_exp(pattern, find_used_binder, &used);
  return !used && is_harmless(step->premise->inputs.at[0]);
}

static void note_step(const Step *step) {
  if (step->subject) walk_exp(step->subject, note_use, NULL);
  if (step->premise) note_premise(step->premise);
  FOR_EACH (arm, step->arms)
    if (arm->guard.operand) walk_exp(arm->guard.operand, note_use, NULL);
  walk_exps(step->outputs, note_use, NULL);
}

void tidy_block(Spec *spec, Block *block) {
  Block kept = {0};
  FOR_EACH (item, *block) {
    Step *step = *item;
    tidy_block(spec, &step->block);
    FOR_EACH (arm, step->arms) tidy_block(spec, &arm->block);
    step->total = step->arms.count && guards_cover(spec, step);
    if (is_idle(spec, step)) {
      FOR_EACH (inner, step->block) PUSH(&spec->heap.scratch, kept, *inner);
    } else {
      note_step(step);
      PUSH(&spec->heap.scratch, kept, step);
    }
  }
  *block = kept;
}
