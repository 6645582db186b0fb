#include "validate/dataflow.h"

#include "lang/print.h"
#include "validate/variables.h"

#define REFUSE(variables, place, ...) raise_error(&(variables)->spec->errors, place, __VA_ARGS__)

// What an expression is there for, which decides what becomes of a new variable in it.
typedef struct Role {
  // As in "the input of a premise". NULL in a pattern.
  const char *use;
  // In a pattern, the outermost part around this one that cannot be run backwards.
  const Exp *obstacle;
} Role;

static const Role PATTERN = {0};

static Role use_as(const char *use) { return (Role){.use = use}; }

// Expressions

static bool is_invertible(ExpKind kind) {
  return kind == EXP_VAR || (kind >= EXP_CASE && kind <= EXP_UPCAST_TO_OPTIONS);
}

static void refuse_new_variable(Variables *variables, const Exp *occurrence, Role role) {
  const char *name = occurrence->var->name->text;
  if (role.obstacle)
    REFUSE(variables, occurrence->place,
           "`%s` is not bound yet, and `%s` cannot be inverted to bind it", name,
           exp_text(variables->spec, role.obstacle));
  if (role.use && is_wildcard(occurrence->var))
    REFUSE(variables, occurrence->place, "`_` has no value, so it cannot stand in %s", role.use);
  if (role.use)
    REFUSE(variables, occurrence->place, "`%s` is unbound: nothing binds it before its use in %s",
           name, role.use);
}

static void resolve_variable(Variables *variables, Exp *exp, const Exp *draft, Role role) {
  if (is_known(variables, draft)) {
    exp->var = use_variable(variables, draft);
    return;
  }
  refuse_new_variable(variables, draft, role);
  exp->kind = EXP_BIND;
  exp->binds = true;
  exp->var = bind_variable(variables, draft);
}

// `x*` is the whole variable, and needs no iteration.
static void simplify_iteration(Variables *variables, Exp *exp) {
  const Iteration *iteration = exp->iteration;
  const Exp *body = exp->parts.at[0];
  if (body->kind != EXP_VAR && body->kind != EXP_BIND) return;
  Links links = body->binds ? iteration->collects : iteration->consumes;
  exp->kind = body->kind;
  exp->parts = (Exps){0};
  exp->var = links.count ? links.at[0].whole : body->var;
  if (links.count) return;
  Buffer dimensions = {.arena = variables->arena};
  buffer_format(&dimensions, "%s%c", body->var->dimensions, iteration->optional ? '?' : '*');
  exp->var->dimensions = buffer_string(&dimensions);
  exp->var->type = exp->type;
}

static void finish_iteration(Variables *variables, Exp *exp, const Exp *draft) {
  leave_iteration(variables);
  if (!exp->binds && !exp->iteration->consumes.count)
    REFUSE(variables, exp->place,
           "`%s` has nothing to iterate over: no variable in it has a `%c` "
           "left for this iterator",
           exp_text(variables->spec, draft), exp->iteration->optional ? '?' : '*');
  simplify_iteration(variables, exp);
}

static Exps resolve_exps(Variables *variables, Exps drafts, Role role);

static Exp *resolve_exp(Variables *variables, const Exp *draft, Role role) {
  Exp *exp = NEW(variables->arena, Exp);
  *exp = *draft;
  if (exp->kind == EXP_CONSTANT && variables->arena == &variables->spec->arena)
    exp->constant = heap_constant(&variables->spec->heap, exp->constant);
  exp->type_arguments = (Types){0};
  FOR_EACH (type, draft->type_arguments) PUSH(variables->arena, exp->type_arguments, *type);
  if (!role.use && !role.obstacle && !is_invertible(draft->kind)) role.obstacle = draft;
  if (draft->kind == EXP_VAR) resolve_variable(variables, exp, draft, role);
  if (draft->kind == EXP_ITERATE) exp->iteration = enter_iteration(variables, draft->iteration);
  exp->parts = resolve_exps(variables, draft->parts, role);
  FOR_EACH (part, exp->parts) exp->binds |= (*part)->binds;
  if (draft->kind == EXP_ITERATE) finish_iteration(variables, exp, draft);
  return exp;
}

static Exps resolve_exps(Variables *variables, Exps drafts, Role role) {
  Exps exps = {NEW_ARRAY(variables->arena, Exp *, drafts.count), drafts.count, drafts.count};
  for (int i = 0; i < drafts.count; i++) exps.at[i] = resolve_exp(variables, drafts.at[i], role);
  return exps;
}

// Premises

static const Exp *first_new_variable(const Variables *variables, const Exp *draft) {
  if (draft->kind == EXP_VAR) return is_known(variables, draft) ? NULL : draft;
  FOR_EACH (part, draft->parts) {
    const Exp *found = first_new_variable(variables, *part);
    if (found) return found;
  }
  return NULL;
}

static bool can_bind(const Variables *variables, const Exp *draft) {
  if (!is_invertible(draft->kind)) return !first_new_variable(variables, draft);
  FOR_EACH (part, draft->parts)
    if (!can_bind(variables, *part)) return false;
  return true;
}

// An equation with new variables on one side is a let. Returns that side, or -1.
static int binding_side(Variables *variables, const Exp *condition) {
  if (condition->kind != EXP_EQUAL) return -1;
  const Exp *left = first_new_variable(variables, condition->parts.at[0]);
  const Exp *right = first_new_variable(variables, condition->parts.at[1]);
  // If a side is no pattern, it was meant to be known, and its variable is the one to report.
  if (left && right && !can_bind(variables, condition->parts.at[1])) return 0;
  if (left && right && !can_bind(variables, condition->parts.at[0])) return 1;
  if (left && right)
    REFUSE(variables, condition->place,
           "`%s` on the left and `%s` on the right are both unbound, so the dataflow is ambiguous: "
           "one side of an equation must be known",
           left->var->name->text, right->var->name->text);
  return left ? 0 : right ? 1 : -1;
}

static void resolve_condition(Variables *variables, Premise *premise, const Premise *draft) {
  const Exp *condition = draft->inputs.at[0];
  int side = binding_side(variables, condition);
  if (side < 0) {
    Role role = use_as("a condition (only an equation that is the whole premise can bind)");
    premise->inputs = resolve_exps(variables, draft->inputs, role);
    return;
  }
  Exp **sides = condition->parts.at;
  premise->kind = PREMISE_LET;
  premise->inputs = resolve_exps(variables, (Exps){sides + !side, 1, 1}, use_as("an equation"));
  premise->outputs = resolve_exps(variables, (Exps){sides + side, 1, 1}, PATTERN);
}

static Premise *resolve_premise(Variables *variables, const Premise *draft) {
  Premise *premise = NEW(variables->arena, Premise);
  *premise = *draft;
  if (draft->kind == PREMISE_IF) {
    resolve_condition(variables, premise, draft);
  } else if (draft->kind == PREMISE_ITERATE) {
    premise->iteration = enter_iteration(variables, draft->iteration);
    premise->body = resolve_premise(variables, draft->body);
    leave_iteration(variables);
    if (!premise->iteration->consumes.count)
      REFUSE(variables, draft->place,
             "this premise has nothing to iterate over: no variable that is already bound has a "
             "`%c` left for it, so the number of rounds is unknown",
             draft->iteration->optional ? '?' : '*');
  } else {
    premise->inputs = resolve_exps(variables, draft->inputs, use_as("the input of a premise"));
    premise->outputs = resolve_exps(variables, draft->outputs, PATTERN);
  }
  return premise;
}

// Rules

static Exp *new_exp(Variables *variables, ExpKind kind, Place place, Type *type) {
  Exp *exp = NEW(variables->arena, Exp);
  *exp = (Exp){.kind = kind, .place = place, .type = type};
  return exp;
}

static Premise *equality_test(Variables *variables, Repeat repeat) {
  Type *boolean = type_primitive(variables->spec, TYPE_BOOL);
  Exp *test = new_exp(variables, EXP_EQUAL, repeat.place, boolean);
  for (int i = 0; i < 2; i++) {
    PUSH(variables->arena, test->parts,
         new_exp(variables, EXP_VAR, repeat.place, repeat.copy->type));
    LAST(test->parts)->var = i ? repeat.copy : repeat.first;
  }
  Premise *premise = NEW(variables->arena, Premise);
  *premise = (Premise){.kind = PREMISE_IF, .place = repeat.place};
  PUSH(variables->arena, premise->inputs, test);
  return premise;
}

static void close_pattern(Variables *variables, Rule *rule) {
  finish_pattern(variables);
  FOR_EACH (repeat, variables->repeats)
    PUSH(variables->arena, rule->premises, equality_test(variables, *repeat));
  variables->repeats.count = 0;
}

Rule *resolve_dataflow(Spec *spec, const Rule *draft, Arena *arena) {
  Variables variables = {.spec = spec, .arena = arena, .draft = draft};
  Rule *rule = NEW(arena, Rule);
  *rule = (Rule){.name = draft->name, .group = draft->group, .place = draft->place};
  rule->inputs = resolve_exps(&variables, draft->inputs, PATTERN);
  close_pattern(&variables, rule);
  FOR_EACH (premise, draft->premises) {
    PUSH(arena, rule->premises, resolve_premise(&variables, *premise));
    close_pattern(&variables, rule);
  }
  rule->outputs = resolve_exps(&variables, draft->outputs, use_as("the result"));
  return rule;
}
