#include "validate/otherwise.h"

#include "lang/print.h"

static bool can_fail_itself(Spec *spec, const Exp *pattern) {
  if (pattern->kind == EXP_TUPLE) return false;
  if (!pattern->binds) return true;
  switch (pattern->kind) {
  case EXP_CASE: return type_cases(spec, pattern->type)->count > 1;
  case EXP_UPCAST: return !type_includes(spec, pattern->parts.at[0]->type, pattern->type);
  case EXP_OPTION:
  case EXP_LIST:
  case EXP_CONS: return true;
  default: return false;
  }
}

static void require_total(Spec *spec, Exps patterns) {
  FOR_EACH (pattern, patterns) {
    if (can_fail_itself(spec, *pattern))
      raise_error(&spec->errors, (*pattern)->place,
                  "with `otherwise`, a pattern must match anything, and `%s` does not",
                  exp_text(spec, *pattern));
    require_total(spec, (*pattern)->parts);
  }
}

static void require_no_call(Spec *spec, Exps exps) {
  FOR_EACH (exp, exps) {
    if ((*exp)->kind == EXP_CALL || (*exp)->kind == EXP_CALL_PARAMETER)
      raise_error(&spec->errors, (*exp)->place,
                  "with `otherwise`, a premise cannot call a function, as the call might fail");
    require_no_call(spec, (*exp)->parts);
  }
}

static void require_plain_let(Spec *spec, const Premise *premise) {
  while (premise->body) premise = premise->body;
  if (premise->kind == PREMISE_DEBUG) return;
  if (!premise->number)
    raise_error(&spec->errors, premise->place, "with `otherwise`, a variable cannot be repeated");
  if (premise->kind != PREMISE_LET)
    raise_error(&spec->errors, premise->place,
                "with `otherwise`, a premise can only bind variables, and this one may fail");
  require_total(spec, premise->outputs);
  require_no_call(spec, premise->inputs);
}

void validate_otherwise(Spec *spec, const Callable *owner, const Rule *rule) {
  if (owner->otherwise)
    raise_conflict(&spec->errors, rule->place, owner->otherwise->place,
                   "`%s` already has an alternative with `otherwise`", owner->name->text);
  // The inputs of a rule may be any patterns, and their repeated variables are tested first.
  int first = 0;
  if (owner->notation)
    while (first < rule->premises.count && !rule->premises.at[first]->number) first++;
  else
    require_total(spec, rule->inputs);
  for (int i = first; i < rule->premises.count; i++) require_plain_let(spec, rule->premises.at[i]);
}
