#include "elaborate/definitions.h"
#include "elaborate/expression.h"
#include "elaborate/notation.h"
#include "lang/print.h"

// Premises

// Lays an expression against the notation of a relation, and sorts its slots.
static void check_judgement(Scope *scope, const Callable *relation, El *el, Exps *inputs,
                            Exps *outputs) {
  int count = relation->inputs.count + relation->outputs.count;
  El **slots = NEW_ARRAY(scope->scratch, El *, count);
  if (!fits_notation(el, relation->notation, slots)) {
    Buffer notation = {.arena = scope->scratch};
    print_relation_notation(&notation, relation);
    REFUSE(scope, el->place, "`%s` does not follow the notation of `%s`, which is `%s`",
           el_text(scope->spec, el), relation->name->text, buffer_string(&notation));
  }
  for (int i = 0; i < count; i++) {
    Exps *side = relation->slot_is_input[i] ? inputs : outputs;
    Types types = relation->slot_is_input[i] ? relation->inputs : relation->outputs;
    PUSH(scope->scratch, *side, check(scope, slots[i], types.at[side->count]));
  }
}

static void elaborate_relation_premise(Scope *scope, const El *el, Premise *premise) {
  premise->kind = el->kind == EL_HOLDS ? PREMISE_RULE : PREMISE_NOT;
  premise->relation = find_relation(scope, el->text, el->place);
  if (el->kind == EL_FAILS && premise->relation->outputs.count)
    REFUSE(scope, el->place, "`%s` has outputs, so it cannot be negated", el->text->text);
  check_judgement(scope, premise->relation, el->parts.at[0], &premise->inputs, &premise->outputs);
}

static Premise *elaborate_premise(Scope *scope, const El *el, int number) {
  Premise *premise = NEW(scope->scratch, Premise);
  *premise = (Premise){.place = el->place, .number = number};
  switch (el->kind) {
  case EL_IF:
    premise->kind = PREMISE_IF;
    PUSH(scope->scratch, premise->inputs,
         check(scope, el->parts.at[0], type_primitive(scope->spec, TYPE_BOOL)));
    break;
  case EL_DEBUG:
    premise->kind = PREMISE_DEBUG;
    PUSH(scope->scratch, premise->inputs, infer(scope, el->parts.at[0]));
    break;
  case EL_ITERATION:
    premise->kind = PREMISE_ITERATE;
    premise->iteration = make_iteration(scope, el);
    premise->body = elaborate_premise(scope, el->parts.at[0], number);
    break;
  case EL_HOLDS:
  case EL_FAILS: elaborate_relation_premise(scope, el, premise); break;
  default: REFUSE(scope, el->place, "`%s` cannot be iterated", el_text(scope->spec, el));
  }
  return premise;
}

static void elaborate_premises(Scope *scope, Els premises, Draft *draft) {
  for (int i = 0; i < premises.count; i++) {
    const El *el = premises.at[i];
    if (el->kind == EL_OTHERWISE) {
      draft->otherwise = true;
    } else if (el->kind == EL_DECLARE) {
      require_new_name(scope, el->text, el->place);
      table_set(scope->scratch, &scope->locals, el->text, resolve_type(scope, el->parts.at[0]));
    } else {
      PUSH(scope->scratch, draft->rule.premises, elaborate_premise(scope, el, i + 1));
    }
  }
}

static void require_provider(Scope *scope, const Callable *owner, Provider provider, Place place) {
  static const char *const REASONS[] = {
      [BY_RULES] = "is not declared with `tbl dec`, so it cannot have rows",
      [BY_TABLE] = "is a table function: its rows go in one `tbl def`",
      [BY_ENGINE] = "is a builtin, so it cannot be defined here",
      [BY_HOST] = "is extern, so it cannot be defined here"};
  if (owner->provider != provider)
    raise_conflict(&scope->spec->errors, place, owner->place, "`%s` %s", owner->name->text,
                   REASONS[owner->provider]);
}

// Rules

static const Symbol *full_name(Scope *scope, const Definition *definition) {
  if (!definition->label->length) return definition->name;
  Buffer name = {.arena = scope->scratch};
  buffer_format(&name, "%s/%s", definition->name->text, definition->label->text);
  return spec_symbol(scope->spec, name.bytes, name.length);
}

static const Symbol *new_group_name(Scope *scope, const Definition *group) {
  Spec *spec = scope->spec;
  const Symbol *name = full_name(scope, group);
  Place *place = table_get(&spec->groups_by_name, name);
  if (place)
    raise_conflict(&spec->errors, group->place, *place, "there already is a rule or group `%s`",
                   name->text);
  return name;
}

static void declare_group(Spec *spec, const Symbol *name, Place place) {
  Place *kept = NEW(&spec->arena, Place);
  *kept = place;
  table_set(&spec->arena, &spec->groups_by_name, name, kept);
}

static Draft elaborate_rule(Spec *spec, const Callable *relation, const Symbol *group,
                            const Definition *rule) {
  Scope scope = scope_of(spec);
  if (rule->name != relation->name)
    REFUSE(&scope, rule->place, "a rule of `%s` cannot stand in a group of `%s`", rule->name->text,
           relation->name->text);
  Draft draft = {.rule = {.name = full_name(&scope, rule), .group = group, .place = rule->place}};
  check_judgement(&scope, relation, rule->body, &draft.rule.inputs, &draft.rule.outputs);
  elaborate_premises(&scope, rule->premises, &draft);
  return draft;
}

Drafts elaborate_group(Scope *scope, const Definition *definition) {
  Callable *relation = find_relation(scope, definition->name, definition->place);
  require_provider(scope, relation, BY_RULES, definition->place);
  const Symbol *group = new_group_name(scope, definition);
  Drafts drafts = {.owner = relation, .place = definition->place};
  if (definition->kind == DEFINITION_RULE)
    PUSH(scope->scratch, drafts.rules, elaborate_rule(scope->spec, relation, group, definition));
  FOR_EACH (rule, definition->members)
    PUSH(scope->scratch, drafts.rules, elaborate_rule(scope->spec, relation, group, *rule));
  declare_group(scope->spec, group, definition->place);
  return drafts;
}

// Clauses

static void repeat_type_parameters(Scope *scope, const Callable *function,
                                   const Definition *clause) {
  Types declared = function->type_parameters;
  bool same = declared.count == clause->type_parameters.count;
  Buffer names = {.arena = scope->scratch};
  for (int i = 0; i < declared.count; i++) {
    const Symbol *name = declared.at[i]->name;
    same = same && name == clause->type_parameters.at[i]->text;
    table_set(scope->scratch, &scope->type_parameters, name, declared.at[i]);
    buffer_add(&names, i ? ", " : "");
    buffer_add(&names, name->text);
  }
  if (!same)
    raise_conflict(&scope->spec->errors, clause->place, function->place,
                   "a clause must repeat the type parameters of its declaration: `%s%s%s%s`",
                   function->name->text, declared.count ? "<" : "", buffer_string(&names),
                   declared.count ? ">" : "");
}

static Exp *check_parameter(Scope *scope, const Callable *function, int index, El *argument) {
  const Symbol *name = function->parameter_names[index];
  Type *type = function->inputs.at[index];
  if (!name) return check(scope, argument, type);
  if (argument->kind != EL_FUNCTION || argument->text != name)
    REFUSE(scope, argument->place, "expected `def %s`, as the declaration names it", name->text);
  if (table_get(&scope->spec->callables_by_name, name))
    REFUSE(scope, argument->place, "parameter `%s` has the name of a function", name->text);
  table_set(scope->scratch, &scope->locals, name, type);
  return make_variable(scope, argument, type);
}

static Draft elaborate_alternative(Scope *scope, const Callable *function, const Definition *clause,
                                   Els arguments) {
  int count = function->inputs.count;
  if (arguments.count != count)
    raise_conflict(&scope->spec->errors, clause->place, function->place,
                   "`%s` takes %d argument%s, not %d", function->name->text, count, plural(count),
                   arguments.count);
  Draft draft = {.rule = {.name = function->name, .place = clause->place}};
  for (int i = 0; i < count; i++)
    PUSH(scope->scratch, draft.rule.inputs, check_parameter(scope, function, i, arguments.at[i]));
  elaborate_premises(scope, clause->premises, &draft);
  PUSH(scope->scratch, draft.rule.outputs, check(scope, clause->body, LAST(function->outputs)));
  return draft;
}

Drafts elaborate_clause(Scope *scope, const Definition *definition) {
  Callable *function = find_function(scope, definition->name, definition->place);
  require_provider(scope, function, BY_RULES, definition->place);
  repeat_type_parameters(scope, function, definition);
  Drafts drafts = {.owner = function, .place = definition->place};
  PUSH(scope->scratch, drafts.rules,
       elaborate_alternative(scope, function, definition, definition->arguments));
  return drafts;
}

// Tables

// With several parameters, a row's pattern is a tuple.
static Els columns_of(const Callable *table, const Definition *row) {
  const El *pattern = el_without_groups(LAST(row->arguments));
  return table->inputs.count != 1 && pattern->kind == EL_TUPLE ? pattern->parts : row->arguments;
}

Drafts elaborate_table(Scope *scope, const Definition *definition) {
  Callable *table = find_function(scope, definition->name, definition->place);
  require_provider(scope, table, BY_TABLE, definition->place);
  if (table->rules.count)
    raise_conflict(&scope->spec->errors, definition->place, table->rules.at[0]->place,
                   "table function `%s` already has its rows", table->name->text);
  FOR_EACH (input, table->inputs)
    if (!type_cases(scope->spec, *input))
      REFUSE(scope, definition->place, "the rows of `%s` need `%s` to be defined as a variant",
             table->name->text, type_text(scope->spec, *input));
  Drafts drafts = {.owner = table, .place = definition->place};
  FOR_EACH (row, definition->members)
    PUSH(scope->scratch, drafts.rules,
         elaborate_alternative(scope, table, *row, columns_of(table, *row)));
  return drafts;
}
