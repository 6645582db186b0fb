#include "elaborate/elaborate.h"

#include "elaborate/definitions.h"
#include "elaborate/expression.h"
#include "elaborate/notation.h"
#include "lang/print.h"

static void elaborate_var(Scope *scope, const Definition *definition) {
  require_new_name(scope, definition->name, definition->place);
  table_set(&scope->spec->arena, &scope->spec->variables_by_name, definition->name,
            resolve_type(scope, definition->body));
}

static Callable *new_callable(Scope *scope, const Definition *definition) {
  Spec *spec = scope->spec;
  const Callable *earlier = table_get(&spec->callables_by_name, definition->name);
  if (earlier)
    raise_conflict(&spec->errors, definition->place, earlier->place, "`%s` is already declared",
                   definition->name->text);
  Callable *callable = NEW(&spec->arena, Callable);
  *callable = (Callable){.name = definition->name,
                         .place = definition->place,
                         .id = spec->callables.count,
                         .provider = definition->provider,
                         .hints = resolve_hints(scope, definition->hints)};
  return callable;
}

static void declare_callable(Spec *spec, Callable *callable) {
  PUSH(&spec->arena, spec->callables, callable);
  table_set(&spec->arena, &spec->callables_by_name, callable->name, callable);
}

// Functions

static void require_table_signature(Scope *scope, const Callable *table, const El *signature) {
  Spec *spec = scope->spec;
  if (table->type_parameters.count)
    REFUSE(scope, table->place, "a table function cannot have type parameters");
  for (int i = 0; i < table->inputs.count; i++) {
    Type *type = type_expand(spec, table->inputs.at[i]);
    if (!type_cases(spec, type) && !(type->def && type->def->form == FORM_DECLARED))
      REFUSE(scope, signature->parts.at[1]->parts.at[i]->place,
             "the parameters of a table function must be variants, and `%s` is not",
             type_text(spec, table->inputs.at[i]));
  }
  if (type_expand(spec, LAST(table->outputs))->kind != TYPE_BOOL)
    REFUSE(scope, LAST(signature->parts)->place, "a table function must return `bool`");
}

static void elaborate_dec(Scope *scope, const Definition *definition) {
  Callable *function = new_callable(scope, definition);
  resolve_signature(scope, definition->body, function);
  if (function->provider == BY_TABLE) require_table_signature(scope, function, definition->body);
  declare_callable(scope->spec, function);
}

// Relations

static void mark_input(Scope *scope, const Hint *hint, const Template *hole, int count,
                       bool *is_input) {
  if (!hole || hole->kind != TEMPLATE_HOLE)
    REFUSE(scope, hint->place, "an input hint lists numbered slots, as in `hint(input %%0 %%1)`");
  if (hole->hole >= count)
    REFUSE(scope, hint->place, "there is no slot %%%d: the relation has %d, numbered from 0",
           hole->hole, count);
  if (is_input[hole->hole]) REFUSE(scope, hint->place, "slot %%%d is listed twice", hole->hole);
  is_input[hole->hole] = true;
}

static const bool *read_input_hint(Scope *scope, const Callable *relation, int count) {
  bool *is_input = NEW_ARRAY(&scope->spec->arena, bool, count);
  const Hint *hint = hints_find(relation->hints, "input");
  if (!hint) {
    spec_warn(scope->spec, relation->place, "no-input-hint",
              "relation `%s` has no input hint, so all its slots are inputs", relation->name->text);
    for (int i = 0; i < count; i++) is_input[i] = true;
  } else if (hint->template && hint->template->kind == TEMPLATE_SEQUENCE) {
    FOR_EACH (hole, hint->template->parts) mark_input(scope, hint, *hole, count, is_input);
  } else {
    mark_input(scope, hint, hint->template, count, is_input);
  }
  return is_input;
}

static void elaborate_relation(Scope *scope, const Definition *definition) {
  Callable *relation = new_callable(scope, definition);
  Types slots = {0};
  relation->notation = resolve_notation(scope, definition->body, &slots);
  relation->slot_is_input = read_input_hint(scope, relation, slots.count);
  for (int i = 0; i < slots.count; i++) {
    Types *side = relation->slot_is_input[i] ? &relation->inputs : &relation->outputs;
    PUSH(&scope->spec->arena, *side, slots.at[i]);
  }
  declare_callable(scope->spec, relation);
}

// Entry points

static Scope start_at(Spec *spec, Place place) {
  spec->type_pool.place = place;
  return scope_of(spec);
}

Drafts elaborate_definition(Spec *spec, const Definition *definition) {
  Scope scope = start_at(spec, definition->place);
  switch (definition->kind) {
  case DEFINITION_RULE:
  case DEFINITION_RULEGROUP: return elaborate_group(&scope, definition);
  case DEFINITION_DEF: return elaborate_clause(&scope, definition);
  case DEFINITION_TABLE: return elaborate_table(&scope, definition);
  case DEFINITION_FORWARD: elaborate_forward(&scope, definition); break;
  case DEFINITION_SYNTAX: elaborate_syntax(&scope, definition); break;
  case DEFINITION_VAR: elaborate_var(&scope, definition); break;
  case DEFINITION_DEC: elaborate_dec(&scope, definition); break;
  case DEFINITION_RELATION: elaborate_relation(&scope, definition); break;
  }
  return (Drafts){0};
}

void elaborate_end(Spec *spec) {
  spec->type_pool.place = NOWHERE;
  FOR_EACH (def, spec->types)
    if ((*def)->form == FORM_DECLARED)
      spec_warn(spec, (*def)->place, "undefined", "type `%s` is declared, but never defined",
                (*def)->name->text);
  FOR_EACH (each, spec->callables) {
    const Callable *callable = *each;
    if (callable->provider == BY_ENGINE || callable->provider == BY_HOST) continue;
    if (!callable->rules.count && !callable->otherwise)
      spec_warn(spec, callable->place, "undefined",
                callable->notation ? "relation `%s` has no rules" : "function `%s` has no clauses",
                callable->name->text);
  }
}

Type *elaborate_type(Spec *spec, const El *type) {
  Scope scope = start_at(spec, type->place);
  return resolve_type(&scope, type);
}

Draft elaborate_expression(Spec *spec, El *expression, Type *expected) {
  Scope scope = start_at(spec, expression->place);
  Draft draft = {.rule = {.name = spec_symbol(spec, "", 0), .place = expression->place}};
  PUSH(scope.scratch, draft.rule.outputs, check(&scope, expression, expected));
  return draft;
}
