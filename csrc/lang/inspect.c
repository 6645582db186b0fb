#include "lang/inspect.h"

#include <string.h>

bool is_wildcard(const Var *var) { return strcmp(var->name->text, "_") == 0; }

Exp *without_upcasts(Exp *exp) {
  while (exp->kind == EXP_UPCAST) exp = exp->parts.at[0];
  return exp;
}

bool is_constructor(const Exp *exp) { return exp->kind >= EXP_CASE && exp->kind <= EXP_LIST; }

static bool all_parts(const Exp *exp, bool (*holds)(const Exp *)) {
  FOR_EACH (part, exp->parts)
    if (!holds(*part)) return false;
  return true;
}

bool is_literal(const Exp *exp) {
  return (exp->kind == EXP_CONSTANT || exp->kind == EXP_UPCAST || is_constructor(exp)) &&
         all_parts(exp, is_literal);
}

static bool is_call(const Exp *exp) {
  return exp->kind == EXP_CALL || exp->kind == EXP_CALL_PARAMETER;
}

bool is_harmless(const Exp *exp) {
  switch (exp->kind) {
  case EXP_DIVIDE:
  case EXP_REMAINDER:
  case EXP_POWER:
  case EXP_INDEX:
  case EXP_SLICE:
  case EXP_ITERATE: return false;
  default: return !is_call(exp) && all_parts(exp, is_harmless);
  }
}

const Premise *innermost(const Premise *premise) {
  while (premise->kind == PREMISE_ITERATE) premise = premise->body;
  return premise;
}

Rules all_rules(Spec *spec) {
  Rules rules = {0};
  FOR_EACH (callable, spec->callables) {
    FOR_EACH (rule, (*callable)->rules) PUSH(&spec->heap.scratch, rules, *rule);
    if ((*callable)->otherwise) PUSH(&spec->heap.scratch, rules, (*callable)->otherwise);
  }
  return rules;
}

void walk_exp(const Exp *exp, VisitExp *visit, void *context) {
  visit(exp, context);
  walk_exps(exp->parts, visit, context);
}

void walk_exps(Exps exps, VisitExp *visit, void *context) {
  FOR_EACH (exp, exps) walk_exp(*exp, visit, context);
}
