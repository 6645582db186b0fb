#include "structure/rename.h"

#include <string.h>

#include "lang/inspect.h"
#include "value/compare.h"

static Arena *scratch(Spec *spec) { return &spec->heap.scratch; }

static Var *resolve(Var *var) {
  while (var->image) var = var->image;
  return var;
}

static const char *base_name(const Type *type) {
  switch (type->kind) {
  case TYPE_BOOL: return "bool";
  case TYPE_NAT: return "nat";
  case TYPE_INT: return "int";
  case TYPE_TEXT: return "text";
  case TYPE_NAMED: return type->def->name->text;
  case TYPE_PARAMETER: return type->name->text;
  case TYPE_FUNCTION: return "$function";
  default: return "tuple";
  }
}

Var *new_variable(Spec *spec, Type *type) {
  int count = 0;
  const Type *base = type;
  for (; base->kind == TYPE_LIST || base->kind == TYPE_OPTION; base = base->parts.at[0]) count++;
  char *dimensions = NEW_ARRAY(scratch(spec), char, count + 1);
  for (const Type *layer = type; count; layer = layer->parts.at[0])
    dimensions[--count] = layer->kind == TYPE_LIST ? '*' : '?';
  const char *name = base_name(base);
  Var *var = NEW(scratch(spec), Var);
  *var = (Var){.name = spec_symbol(spec, name, strlen(name)), dimensions, type};
  return var;
}

Exp *variable_exp(Spec *spec, ExpKind kind, Var *var, Place place) {
  Exp *exp = NEW(scratch(spec), Exp);
  *exp = (Exp){.kind = kind, .binds = kind == EXP_BIND, place, var->type, .var = var};
  return exp;
}

static Var *copy_binder(Spec *spec, Var *var) {
  Var *copy = NEW(scratch(spec), Var);
  *copy = (Var){.name = var->name, .dimensions = var->dimensions, .type = var->type};
  return var->image = copy;
}

// The elements are bound before the body, and the collected variables after it.
static Iteration *open_iteration(Spec *spec, const Iteration *iteration) {
  Iteration *copy = NEW(scratch(spec), Iteration);
  copy->optional = iteration->optional;
  FOR_EACH (link, iteration->consumes)
    PUSH(scratch(spec), copy->consumes,
         (Link){copy_binder(spec, link->element), resolve(link->whole)});
  return copy;
}

static void close_iteration(Spec *spec, Iteration *copy, const Iteration *iteration) {
  FOR_EACH (link, iteration->collects)
    PUSH(scratch(spec), copy->collects,
         (Link){resolve(link->element), copy_binder(spec, link->whole)});
}

Exp *copy_node(Spec *spec, const Exp *exp) {
  Exp *copy = NEW(scratch(spec), Exp);
  *copy = *exp;
  copy->parts = (Exps){0};
  return copy;
}

Exps copy_exps(Spec *spec, Exps exps) {
  Exps copies = {0};
  FOR_EACH (exp, exps) PUSH(scratch(spec), copies, copy_exp(spec, *exp));
  return copies;
}

Exp *copy_exp(Spec *spec, const Exp *exp) {
  Exp *copy = copy_node(spec, exp);
  if (exp->kind == EXP_VAR) copy->var = resolve(exp->var);
  if (exp->kind == EXP_BIND) copy->var = copy_binder(spec, exp->var);
  if (exp->kind == EXP_ITERATE) copy->iteration = open_iteration(spec, exp->iteration);
  copy->parts = copy_exps(spec, exp->parts);
  if (exp->kind == EXP_ITERATE) close_iteration(spec, copy->iteration, exp->iteration);
  return copy;
}

Premise *copy_premise(Spec *spec, const Premise *premise) {
  Premise *copy = NEW(scratch(spec), Premise);
  *copy = *premise;
  if (premise->kind == PREMISE_ITERATE) {
    copy->iteration = open_iteration(spec, premise->iteration);
    copy->body = copy_premise(spec, premise->body);
    close_iteration(spec, copy->iteration, premise->iteration);
  }
  copy->inputs = copy_exps(spec, premise->inputs);
  copy->outputs = copy_exps(spec, premise->outputs);
  return copy;
}

typedef struct Comparison {
  Spec *spec;
  // The newer binders that have been given an image so far.
  VECTOR(Var *) paired;
} Comparison;

static void pair(Comparison *comparison, Var *older, Var *newer) {
  newer->image = older;
  PUSH(scratch(comparison->spec), comparison->paired, newer);
}

static bool alike_consumes(Comparison *comparison, const Iteration *older, const Iteration *newer) {
  if (older->optional != newer->optional || older->consumes.count != newer->consumes.count)
    return false;
  for (int i = 0; i < older->consumes.count; i++) {
    Link a = older->consumes.at[i], b = newer->consumes.at[i];
    if (a.whole != resolve(b.whole)) return false;
    pair(comparison, a.element, b.element);
  }
  return true;
}

static bool alike_collects(Comparison *comparison, const Iteration *older, const Iteration *newer) {
  if (older->collects.count != newer->collects.count) return false;
  for (int i = 0; i < older->collects.count; i++) {
    Link a = older->collects.at[i], b = newer->collects.at[i];
    if (a.element != resolve(b.element)) return false;
    pair(comparison, a.whole, b.whole);
  }
  return true;
}

static bool same_types(Spec *spec, Types older, Types newer) {
  for (int i = 0; i < older.count; i++)
    if (!type_equivalent(spec, older.at[i], newer.at[i])) return false;
  return true;
}

static bool alike_nodes(Comparison *comparison, const Exp *older, const Exp *newer) {
  Spec *spec = comparison->spec;
  switch (older->kind) {
  case EXP_CONSTANT: return value_equal(&spec->heap, older->constant, newer->constant);
  case EXP_VAR: return older->var == resolve(newer->var);
  case EXP_BIND: pair(comparison, older->var, newer->var); return true;
  case EXP_FUNCTION: return older->callee == newer->callee;
  case EXP_CALL:
    return older->callee == newer->callee &&
           same_types(spec, older->type_arguments, newer->type_arguments);
  case EXP_CASE:
    return older->constructor->shape == newer->constructor->shape &&
           (older->binds || older->constructor->origin == newer->constructor->origin);
  case EXP_RECORD: return type_equivalent(spec, older->type, newer->type);
  case EXP_UPCAST:
    return !older->binds ||
           type_equivalent(spec, older->parts.at[0]->type, newer->parts.at[0]->type);
  case EXP_SUBTYPE: return type_equivalent(spec, older->tested, newer->tested);
  case EXP_FIELD: return older->field == newer->field;
  case EXP_ITERATE: return alike_consumes(comparison, older->iteration, newer->iteration);
  default: return true;
  }
}

static bool alike_exp(Comparison *comparison, const Exp *older, const Exp *newer);

static bool alike_exps(Comparison *comparison, Exps older, Exps newer) {
  if (older.count != newer.count) return false;
  for (int i = 0; i < older.count; i++)
    if (!alike_exp(comparison, older.at[i], newer.at[i])) return false;
  return true;
}

static bool alike_exp(Comparison *comparison, const Exp *older, const Exp *newer) {
  while (older->kind == EXP_UPCAST && !older->binds) older = older->parts.at[0];
  while (newer->kind == EXP_UPCAST && !newer->binds) newer = newer->parts.at[0];
  return older->kind == newer->kind && alike_nodes(comparison, older, newer) &&
         alike_exps(comparison, older->parts, newer->parts) &&
         (older->kind != EXP_ITERATE ||
          alike_collects(comparison, older->iteration, newer->iteration));
}

static bool alike_premise(Comparison *comparison, const Premise *older, const Premise *newer) {
  if (older->kind != newer->kind || older->kind == PREMISE_DEBUG) return false;
  if (older->kind == PREMISE_ITERATE)
    return alike_consumes(comparison, older->iteration, newer->iteration) &&
           alike_premise(comparison, older->body, newer->body) &&
           alike_collects(comparison, older->iteration, newer->iteration);
  return older->relation == newer->relation &&
         alike_exps(comparison, older->inputs, newer->inputs) &&
         alike_exps(comparison, older->outputs, newer->outputs);
}

// Keeps the pairs if the two sides were alike, and forgets them if not.
static bool conclude(Comparison *comparison, bool alike) {
  FOR_EACH (paired, comparison->paired) {
    Var *newer = *paired, *older = newer->image;
    if (!alike) {
      newer->image = NULL;
    } else if (is_wildcard(older) && !is_wildcard(newer)) {
      older->name = new_variable(comparison->spec, older->type)->name;
      older->dimensions = newer->dimensions;
    }
  }
  return alike;
}

bool merge_exps(Spec *spec, const Exp *older, const Exp *newer) {
  Comparison comparison = {.spec = spec};
  return conclude(&comparison, alike_exp(&comparison, older, newer));
}

bool merge_premises(Spec *spec, const Premise *older, const Premise *newer) {
  Comparison comparison = {.spec = spec};
  return conclude(&comparison, alike_premise(&comparison, older, newer));
}
