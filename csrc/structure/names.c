#include "lang/inspect.h"
#include "structure/rename.h"
#include "structure/structure.h"

typedef struct Namer {
  Spec *spec;
  // The names in scope.
  VECTOR(const Symbol *) taken;
} Namer;

static bool is_taken(const Namer *namer, const Symbol *name) {
  FOR_EACH (taken, namer->taken)
    if (*taken == name) return true;
  return false;
}

static void name_variable(Namer *namer, Var *var) {
  if (is_wildcard(var)) return;
  Buffer name = {.arena = &namer->spec->heap.scratch};
  buffer_add(&name, var->name->text);
  while (name.bytes[name.length - 1] == '\'') name.length--;
  while (is_taken(namer, var->name = spec_symbol(namer->spec, name.bytes, name.length)))
    buffer_add_char(&name, '\'');
  PUSH(name.arena, namer->taken, var->name);
}

// A variable and its elements go by one name.
static void name_elements(const Iteration *iteration) {
  FOR_EACH (link, iteration->consumes) link->element->name = link->whole->name;
}

static void name_wholes(const Iteration *iteration) {
  FOR_EACH (link, iteration->collects) link->whole->name = link->element->name;
}

static void name_exps(Namer *namer, Exps exps);

static void name_exp(Namer *namer, const Exp *exp) {
  if (exp->kind == EXP_BIND) name_variable(namer, exp->var);
  if (exp->kind == EXP_ITERATE) name_elements(exp->iteration);
  name_exps(namer, exp->parts);
  if (exp->kind == EXP_ITERATE) name_wholes(exp->iteration);
}

static void name_exps(Namer *namer, Exps exps) {
  FOR_EACH (exp, exps) name_exp(namer, *exp);
}

static void name_premise(Namer *namer, const Premise *premise) {
  if (premise->kind == PREMISE_ITERATE) {
    name_elements(premise->iteration);
    name_premise(namer, premise->body);
    name_wholes(premise->iteration);
  }
  name_exps(namer, premise->inputs);
  name_exps(namer, premise->outputs);
}

static void name_block(Namer *namer, Block block) {
  int outer = namer->taken.count;
  FOR_EACH (item, block) {
    const Step *step = *item;
    if (step->subject) name_exp(namer, step->subject);
    if (step->premise) name_premise(namer, step->premise);
    name_exps(namer, step->outputs);
    FOR_EACH (arm, step->arms) {
      if (arm->guard.operand) name_exp(namer, arm->guard.operand);
      name_block(namer, arm->block);
    }
    name_block(namer, step->block);
    namer->taken.count = outer;
  }
}

void name_variables(Spec *spec, Algorithm *algorithm) {
  Namer namer = {.spec = spec};
  name_exps(&namer, algorithm->inputs);
  name_block(&namer, algorithm->body);
  name_block(&namer, algorithm->otherwise);
}
