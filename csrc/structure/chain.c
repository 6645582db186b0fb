#include "structure/chain.h"

#include <string.h>

#include "lang/inspect.h"
#include "structure/guard.h"
#include "structure/rename.h"

typedef struct Chain {
  Spec *spec;
  Arena *arena;
  const Rule *rule;
  bool readable;
  // Where the next step goes.
  Block *block;
  int length;
  // Of the premise that is being laid.
  Place place;
  // Whether that is a condition, and the chain is readable.
  bool is_written;
} Chain;

static Step *last_step(Chain *chain, StepKind kind) {
  if (++chain->length > MAX_CHAIN_LENGTH)
    raise_error(&chain->spec->errors, chain->rule->place,
                "this rule takes more than the limit of %d steps", MAX_CHAIN_LENGTH);
  return chain->block->count && LAST(*chain->block)->kind == kind ? LAST(*chain->block) : NULL;
}

static Step *add_step(Chain *chain, Step content) {
  Step *step = NEW(chain->arena, Step);
  *step = content;
  PUSH(chain->arena, *chain->block, step);
  return step;
}

// Goes on in the arm for `guard`. Returns false if that would overlap with another arm.
static bool enter_arm(Chain *chain, Step *step, Guard guard) {
  FOR_EACH (arm, step->arms) {
    if (guards_equal(chain->spec, arm->guard, guard)) {
      chain->block = &arm->block;
      return true;
    }
    if (!guards_exclusive(chain->spec, arm->guard, guard)) return false;
  }
  PUSH(chain->arena, step->arms, (Arm){.guard = guard});
  chain->block = &LAST(step->arms).block;
  return true;
}

static bool is_only_shape(Spec *spec, const Exp *subject, Guard guard) {
  return guard.kind == GUARD_SHAPE && !guard.negated && type_cases(spec, subject->type)->count == 1;
}

static void add_test(Chain *chain, Exp *subject, Guard guard) {
  if (chain->readable && is_only_shape(chain->spec, subject, guard)) return;
  Step *last = last_step(chain, STEP_CASE);
  if (last && merge_exps(chain->spec, last->subject, subject) && enter_arm(chain, last, guard))
    return;
  enter_arm(chain, add_step(chain, (Step){STEP_CASE, .subject = subject}), guard);
}

static void add_hold(Chain *chain, Premise *premise) {
  Guard guard = {GUARD_TRUE, .negated = premise->kind == PREMISE_NOT};
  premise->kind = PREMISE_RULE;
  Step *step = last_step(chain, STEP_HOLD);
  if (!step || !merge_premises(chain->spec, step->premise, premise))
    step = add_step(chain, (Step){STEP_HOLD, .premise = premise});
  enter_arm(chain, step, guard);
}

static void add_premise(Chain *chain, Premise *premise, bool tested) {
  Step *step = last_step(chain, STEP_DO);
  if (!step || !merge_premises(chain->spec, step->premise, premise))
    step = add_step(chain, (Step){STEP_DO, .premise = premise, .tested = tested});
  chain->block = &step->block;
}

static void add_let(Chain *chain, Exp *pattern, Exp *value, bool tested) {
  Premise *let = NEW(chain->arena, Premise);
  *let = (Premise){.kind = PREMISE_LET, .place = chain->place};
  PUSH(chain->arena, let->inputs, value);
  PUSH(chain->arena, let->outputs, pattern);
  add_premise(chain, let, tested);
}

// The variable as it is known now: its step may have merged with an older one.
static Exp *use(Chain *chain, Var *var) {
  return copy_exp(chain->spec, variable_exp(chain->spec, EXP_VAR, var, chain->place));
}

static Exp *as_variable(Chain *chain, Exp *value) {
  if (without_upcasts(value)->kind == EXP_VAR) return value;
  Var *var = new_variable(chain->spec, value->type);
  add_let(chain, variable_exp(chain->spec, EXP_BIND, var, chain->place), value, false);
  return use(chain, var);
}

bool layer_always_matches(Spec *spec, const Exp *pattern) {
  Guard guard;
  if (!pattern->binds) return false;
  if (pattern->kind == EXP_CASE) return type_cases(spec, pattern->type)->count == 1;
  if (pattern->kind == EXP_ITERATE) return !pattern->iteration->consumes.count;
  return !guard_of_pattern(spec, pattern, &guard);
}

bool always_matches(Spec *spec, const Exp *pattern) {
  FOR_EACH (part, pattern->parts)
    if (!always_matches(spec, *part)) return false;
  return layer_always_matches(spec, pattern);
}

static Exp *outer_layer(Chain *chain, const Exp *pattern, Matches *rest);

// Copies a pattern that may stay where it is. Any other is put off, and a variable takes its place.
static Exp *keep_or_put_off(Chain *chain, Exp *pattern, Matches *rest) {
  Spec *spec = chain->spec;
  bool stays_whole = pattern->kind == EXP_ITERATE && pattern->binds && chain->readable;
  if (pattern->kind == EXP_BIND || stays_whole) return copy_exp(spec, pattern);
  if (chain->readable && layer_always_matches(spec, pattern))
    return outer_layer(chain, pattern, rest);
  Var *var = new_variable(spec, pattern->type);
  PUSH(chain->arena, *rest, (Match){pattern, var});
  return variable_exp(spec, EXP_BIND, var, pattern->place);
}

static Exp *outer_layer(Chain *chain, const Exp *pattern, Matches *rest) {
  Exp *layer = copy_node(chain->spec, pattern);
  layer->binds = true;
  FOR_EACH (part, pattern->parts)
    PUSH(chain->arena, layer->parts, keep_or_put_off(chain, *part, rest));
  return layer;
}

static void add_match(Chain *chain, Exp *pattern, Exp *value);

static void add_matches(Chain *chain, Matches matches) {
  FOR_EACH (match, matches) add_match(chain, match->pattern, use(chain, match->var));
}

static void add_condition(Chain *chain, Exp *condition) {
  Guard guard;
  Exp *subject = guard_of_condition(chain->spec, condition, &guard);
  // With a name, the result of a call is shared with the lets of neighbouring rules.
  if (!chain->readable && without_upcasts(subject)->kind == EXP_CALL)
    subject = as_variable(chain, subject);
  // An author's comparison with the empty list stays a comparison.
  if (chain->is_written && guard.kind == GUARD_LENGTH) {
    guard = (Guard){GUARD_EQUAL, guard.negated, .operand = NEW(chain->arena, Exp)};
    *guard.operand = (Exp){.kind = EXP_LIST, .type = subject->type};
  }
  add_test(chain, subject, guard);
}

static void add_comparison(Chain *chain, Exp *expected, Exp *value) {
  Exp *equation = NEW(chain->arena, Exp);
  *equation = (Exp){.kind = EXP_EQUAL, .place = expected->place};
  PUSH(chain->arena, equation->parts, value);
  PUSH(chain->arena, equation->parts, copy_exp(chain->spec, expected));
  add_condition(chain, equation);
}

// Tests the outermost layer of a pattern, binds its parts, and goes on with those.
static void take_apart(Chain *chain, Exp *pattern, Exp *value) {
  Guard guard;
  bool tested =
      !layer_always_matches(chain->spec, pattern) && guard_of_pattern(chain->spec, pattern, &guard);
  if (tested) {
    value = as_variable(chain, value);
    add_test(chain, value, guard);
  }
  if (!pattern->parts.count) return;
  Matches rest = {0};
  add_let(chain, outer_layer(chain, pattern, &rest), value, tested);
  add_matches(chain, rest);
}

// Casts change no value, so the form that runs needs only their tests; and not even those, where
// the test for a shape follows.
static void skip_cast(Chain *chain, Exp *pattern, Exp *value) {
  Exp *operand = pattern->parts.at[0];
  Guard guard;
  value = as_variable(chain, value);
  if (without_upcasts(operand)->kind == EXP_CASE) {
    operand = copy_node(chain->spec, without_upcasts(pattern));
    operand->parts = without_upcasts(pattern)->parts;
    operand->type = pattern->type;
  } else if (pattern->binds && guard_of_pattern(chain->spec, pattern, &guard)) {
    add_test(chain, value, guard);
  }
  add_match(chain, operand, value);
}

// A slotless case of an included variant. Readers see it tested for its origin first.
static bool is_included_constant(const Exp *pattern) {
  if (pattern->kind != EXP_UPCAST) return false;
  return pattern->parts.at[0]->kind == EXP_CASE && !pattern->parts.at[0]->parts.count;
}

// Readers need a let that changes the type of a variable, or that gives it dimensions.
static bool only_renames(const Chain *chain, const Exp *pattern, Exp *value) {
  if (pattern->kind != EXP_BIND) return false;
  if (!chain->readable) return without_upcasts(value)->kind == EXP_VAR;
  const char *dimensions = pattern->var->dimensions;
  return value->kind == EXP_VAR && (!*dimensions || !strcmp(dimensions, value->var->dimensions));
}

// `value` is a copy, and `pattern` is not yet.
static void add_match(Chain *chain, Exp *pattern, Exp *value) {
  bool is_structure = chain->readable
                          ? is_included_constant(pattern)
                          : is_harmless(pattern) && is_constructor(without_upcasts(pattern));
  if (!pattern->binds && !is_structure)
    add_comparison(chain, pattern, value);
  else if (only_renames(chain, pattern, value))
    pattern->var->image = without_upcasts(value)->var;
  else if (pattern->kind == EXP_BIND || pattern->kind == EXP_ITERATE)
    add_let(chain, copy_exp(chain->spec, pattern), value, false);
  else if (pattern->kind == EXP_UPCAST && !chain->readable)
    skip_cast(chain, pattern, value);
  else
    take_apart(chain, pattern, chain->readable ? value : as_variable(chain, value));
}

static void add_rule_call(Chain *chain, const Premise *premise) {
  Premise *call = NEW(chain->arena, Premise);
  *call = *premise;
  call->inputs = copy_exps(chain->spec, premise->inputs);
  call->outputs = (Exps){0};
  Matches rest = {0};
  FOR_EACH (output, premise->outputs)
    PUSH(chain->arena, call->outputs, keep_or_put_off(chain, *output, &rest));
  add_premise(chain, call, false);
  add_matches(chain, rest);
}

static void lay_premise(Chain *chain, const Premise *premise) {
  Spec *spec = chain->spec;
  chain->place = premise->place;
  chain->is_written = chain->readable && premise->kind == PREMISE_IF;
  if (premise->kind == PREMISE_IF)
    add_condition(chain, copy_exp(spec, premise->inputs.at[0]));
  else if (premise->kind == PREMISE_LET)
    add_match(chain, premise->outputs.at[0], copy_exp(spec, premise->inputs.at[0]));
  else if (premise->kind == PREMISE_ITERATE || premise->kind == PREMISE_DEBUG)
    add_premise(chain, copy_premise(spec, premise), false);
  else if (premise->outputs.count)
    add_rule_call(chain, premise);
  else
    add_hold(chain, copy_premise(spec, premise));
}

void add_chain(Spec *spec, Block *block, const Rule *rule, Matches inputs, bool readable) {
  Chain chain = {spec, &spec->heap.scratch, rule, readable, block, 0, rule->place, false};
  add_matches(&chain, inputs);
  FOR_EACH (premise, rule->premises) lay_premise(&chain, *premise);
  add_step(&chain, (Step){STEP_RESULT, .rule = rule, .outputs = copy_exps(spec, rule->outputs)});
}
