#include "elaborate/definitions.h"
#include "elaborate/notation.h"
#include "lang/print.h"

static TypeDef *declare_type(Scope *scope, const Definition *definition) {
  Spec *spec = scope->spec;
  require_new_name(scope, definition->name, definition->place);
  if (spec->types.count == UINT16_MAX)
    REFUSE(scope, definition->place, "there are more than %d types", UINT16_MAX);
  TypeDef *def = NEW(&spec->arena, TypeDef);
  *def = (TypeDef){
      .name = definition->name, .place = definition->place, .id = spec->types.count, .arity = -1};
  PUSH(&spec->arena, spec->types, def);
  table_set(&spec->arena, &spec->types_by_name, def->name, def);
  return def;
}

void elaborate_forward(Scope *scope, const Definition *definition) {
  TypeDef *def = declare_type(scope, definition);
  def->parameters = declare_type_parameters(scope, definition->type_parameters, false);
  if (def->parameters.count) def->arity = def->parameters.count;
}

// Aliases and records

static bool mentions(const Type *type, const TypeDef *def) {
  FOR_EACH (part, type->parts)
    if (mentions(*part, def)) return true;
  return type->def == def;
}

static void define_alias(Scope *scope, TypeDef *def, const El *body) {
  def->alias = resolve_type(scope, body);
  if (mentions(type_canonical(scope->spec, def->alias), def))
    REFUSE(scope, body->place,
           "alias `%s` stands for a type that contains it; only a variant or a record can recur",
           def->name->text);
  type_define(scope->spec, def, FORM_ALIAS);
}

static void define_record(Scope *scope, TypeDef *def, const El *body) {
  Table seen = {0};
  FOR_EACH (part, body->parts) {
    El *field = *part;
    if (table_get(&seen, field->text))
      REFUSE(scope, field->place, "`%s` has two fields `%s`", def->name->text, field->text->text);
    table_set(scope->scratch, &seen, field->text, field);
    Type *type = resolve_type(scope, field->parts.at[0]);
    PUSH(&scope->spec->arena, def->fields, (Field){field->text, type});
  }
  type_define(scope->spec, def, FORM_RECORD);
}

// Variants

// `sources` maps each shape to the part of the definition that brought it.
static void add_case(Scope *scope, TypeDef *def, Table *sources, Case added, El *source) {
  const El *earlier = table_get(sources, added.shape);
  if (earlier) {
    Buffer shape = {.arena = scope->scratch};
    print_case_pattern(&shape, &added);
    raise_conflict(&scope->spec->errors, source->place, earlier->place,
                   "`%s` has two cases of the shape `%s`, from `%s` and from `%s`", def->name->text,
                   buffer_string(&shape), el_text(scope->spec, earlier),
                   el_text(scope->spec, source));
  }
  table_set(scope->scratch, sources, added.shape, source);
  PUSH(&scope->spec->arena, def->cases, added);
}

static const Cases *included_cases(Scope *scope, const El *included) {
  Type *type = resolve_type(scope, included);
  const Cases *cases = type_cases(scope->spec, type);
  if (cases) return cases;
  const Type *form = type_expand(scope->spec, type);
  bool pending = form->kind == TYPE_NAMED && form->def->form == FORM_DECLARED;
  REFUSE(scope, included->place, "`%s` cannot be included in a variant, because it is %s",
         type_text(scope->spec, type), pending ? "not defined yet" : "not a variant");
}

static Case own_case(Scope *scope, TypeDef *def, const El *el) {
  Case own = {.origin = def, .origin_type = type_named(scope->spec, def, def->parameters)};
  own.notation = resolve_notation(scope, el->parts.at[0], &own.slots);
  own.shape = shape_of_notation(scope, own.notation, el->place);
  own.hints = resolve_hints(scope, el->parts);
  return own;
}

static void define_variant(Scope *scope, TypeDef *def, const El *body) {
  Table sources = {0};
  FOR_EACH (part, body->parts) {
    const El *content = (*part)->parts.at[0];
    if (el_is_notation(content))
      add_case(scope, def, &sources, own_case(scope, def, *part), *part);
    else {
      const Cases *cases = included_cases(scope, content);
      FOR_EACH (included, *cases) add_case(scope, def, &sources, *included, *part);
    }
  }
  type_define(scope->spec, def, FORM_VARIANT);
}

void elaborate_syntax(Scope *scope, const Definition *definition) {
  TypeDef *def = table_get(&scope->spec->types_by_name, definition->name);
  if (!def || def->form != FORM_DECLARED) def = declare_type(scope, definition);
  int arity = definition->type_parameters.count;
  if (def->arity >= 0 && def->arity != arity)
    raise_conflict(&scope->spec->errors, definition->place, def->place,
                   "`%s` was declared or used with %d type argument%s, not %d", def->name->text,
                   def->arity, plural(def->arity), arity);
  def->place = definition->place;
  def->arity = arity;
  def->parameters = declare_type_parameters(scope, definition->type_parameters, false);
  def->hints = resolve_hints(scope, definition->hints);
  def->located = hints_find(def->hints, "located") != NULL;
  def->is_static = hints_find(def->hints, "static") != NULL;
  // An earlier try may have left some.
  def->cases.count = def->fields.count = 0;
  const El *body = definition->body;
  if (!body)
    type_define(scope->spec, def, FORM_EXTERN);
  else if (body->kind == EL_VARIANT)
    define_variant(scope, def, body);
  else if (body->kind == EL_RECORD)
    define_record(scope, def, body);
  else
    define_alias(scope, def, body);
}
