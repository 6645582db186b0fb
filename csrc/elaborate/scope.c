#include "elaborate/scope.h"

#include <string.h>

// Names

// The base is what precedes the first `_` or `'`, unless only underscores follow.
static size_t base_length(const Symbol *name) {
  size_t length = strcspn(name->text, "_'");
  return length + strspn(name->text + length, "_") == name->length ? name->length : length;
}

static Type *primitive_named(Spec *spec, const char *name, size_t length) {
  static const char *const NAMES[] = {"bool", "nat", "int", "text"};
  for (TypeKind kind = TYPE_BOOL; kind <= TYPE_TEXT; kind++)
    if (strncmp(NAMES[kind], name, length) == 0 && !NAMES[kind][length])
      return type_primitive(spec, kind);
  return NULL;
}

// After a definition, `syn x = ...` can parse as more of that definition.
static void refuse_abbreviation(Scope *scope, const El *name) {
  static const char *const KEYWORDS[] = {"syntax", "relation", "extern"};
  for (size_t i = 0; i < sizeof KEYWORDS / sizeof *KEYWORDS; i++)
    if (name->text->length == 3 && strncmp(KEYWORDS[i], name->text->text, 3) == 0)
      REFUSE(scope, name->place, "`%s` is neither declared nor a keyword: write `%s`",
             name->text->text, KEYWORDS[i]);
}

static void require_base_name(Scope *scope, const Symbol *name, Place place) {
  if (base_length(name) != name->length)
    REFUSE(scope, place, "`%s` cannot be declared: `_` and `'` start the suffix of a variable",
           name->text);
}

void require_new_name(Scope *scope, const Symbol *name, Place place) {
  Spec *spec = scope->spec;
  require_base_name(scope, name, place);
  const TypeDef *def = table_get(&spec->types_by_name, name);
  if (def) raise_conflict(&spec->errors, place, def->place, "`%s` is already a type", name->text);
  if (table_get(&scope->type_parameters, name))
    REFUSE(scope, place, "`%s` is already a type parameter", name->text);
  if (table_get(&spec->variables_by_name, name) || table_get(&scope->locals, name))
    REFUSE(scope, place, "`%s` is already a meta-variable", name->text);
}

Types declare_type_parameters(Scope *scope, Els names, bool must_be_new) {
  Types parameters = {0};
  FOR_EACH (each, names) {
    const El *name = *each;
    require_base_name(scope, name->text, name->place);
    if (must_be_new || table_get(&scope->type_parameters, name->text))
      require_new_name(scope, name->text, name->place);
    PUSH(&scope->spec->arena, parameters, type_parameter(scope->spec, name->text));
    table_set(scope->scratch, &scope->type_parameters, name->text, LAST(parameters));
  }
  return parameters;
}

// Functions and relations

Callable *find_function(Scope *scope, const Symbol *name, Place place) {
  Callable *function = table_get(&scope->spec->callables_by_name, name);
  if (!function)
    REFUSE(scope, place, "function `%s` is not declared before this point", name->text);
  return function;
}

Callable *find_relation(Scope *scope, const Symbol *name, Place place) {
  Callable *relation = table_get(&scope->spec->callables_by_name, name);
  if (!relation)
    REFUSE(scope, place, "relation `%s` is not declared before this point", name->text);
  return relation;
}

// Types

static Type *instantiate(Scope *scope, TypeDef *def, Types arguments, Place place) {
  if (def->arity < 0) def->arity = arguments.count;
  if (def->arity != arguments.count)
    REFUSE(scope, place, "type `%s` takes %d type argument%s, not %d", def->name->text, def->arity,
           plural(def->arity), arguments.count);
  return type_named(scope->spec, def, arguments);
}

static Type *type_of_base(Scope *scope, const Symbol *base, Place place) {
  Type *type = table_get(&scope->type_parameters, base);
  if (!type) type = table_get(&scope->locals, base);
  if (!type) type = table_get(&scope->spec->variables_by_name, base);
  if (type) return type;
  TypeDef *def = table_get(&scope->spec->types_by_name, base);
  if (def && def->arity > 0)
    REFUSE(scope, place, "type `%s` has parameters, so it cannot name a variable; use `var`",
           base->text);
  return def ? instantiate(scope, def, (Types){0}, place) : NULL;
}

// The type of the variables whose base is the first `length` bytes of this name, or NULL.
static Type *type_of_prefix(Scope *scope, const El *name, size_t length) {
  const Symbol *base = symbol_find(&scope->spec->symbols, name->text->text, length);
  Type *type = base ? type_of_base(scope, base, name->place) : NULL;
  return type ? type : primitive_named(scope->spec, name->text->text, length);
}

void advise_on_suffix(Scope *scope, Buffer *message, const El *name) {
  const char *text = name->text->text;
  size_t whole = base_length(name->text), length = whole;
  while (length && text[length - 1] >= '0' && text[length - 1] <= '9') length--;
  if (length < whole && type_of_prefix(scope, name, length))
    buffer_format(message, "; a suffix starts with `_`: write `%.*s_%s`", (int)length, text,
                  text + length);
}

Type *type_of_variable(Scope *scope, const El *variable) {
  const char *name = variable->text->text;
  size_t length = base_length(variable->text);
  Type *type = type_of_prefix(scope, variable, length);
  if (type) return type;
  refuse_abbreviation(scope, variable);
  if (!length)
    REFUSE(scope, variable->place, "variable `%s` has no type: it starts with `_`", name);
  Buffer advice = {.arena = scope->scratch};
  advise_on_suffix(scope, &advice, variable);
  REFUSE(scope, variable->place,
         "variable `%s` has no type: `%.*s` is neither a type nor declared with `var`%s", name,
         (int)length, name, buffer_string(&advice));
}

static Type *resolve_name(Scope *scope, const El *name) {
  const Symbol *text = name->text;
  Type *type = table_get(&scope->type_parameters, text);
  TypeDef *def = type ? NULL : table_get(&scope->spec->types_by_name, text);
  if (def) return instantiate(scope, def, resolve_types(scope, name->parts), name->place);
  if (!type) type = primitive_named(scope->spec, text->text, text->length);
  if (type && name->parts.count)
    REFUSE(scope, name->place, "`%s` takes no type arguments", text->text);
  if (type) return type;
  refuse_abbreviation(scope, name);
  if (table_get(&scope->spec->variables_by_name, text))
    REFUSE(scope, name->place, "`%s` is a meta-variable, not a type", text->text);
  REFUSE(scope, name->place, "type `%s` is not declared before this point", text->text);
}

static Type *resolve_function_type(const Scope *scope, const El *signature) {
  Callable function = {0};
  resolve_signature(scope, signature, &function);
  return type_function(scope->spec, function.type_parameters, function.inputs,
                       LAST(function.outputs));
}

Type *resolve_type(Scope *scope, const El *type) {
  switch (type->kind) {
  case EL_TUPLE: return type_tuple(scope->spec, resolve_types(scope, type->parts));
  case EL_ITERATION:
    return type_iterated(scope->spec, resolve_type(scope, type->parts.at[0]), el_spells(type, "?"));
  case EL_SIGNATURE: return resolve_function_type(scope, type);
  default: return resolve_name(scope, type);
  }
}

Types resolve_types(Scope *scope, Els types) {
  Types resolved = {0};
  FOR_EACH (type, types) PUSH(scope->scratch, resolved, resolve_type(scope, *type));
  return resolved;
}

// A signature sees the type parameters around it, and keeps its own to itself.
static Scope inner_scope(const Scope *outer) {
  Scope inner = scope_of(outer->spec);
  for (size_t i = 0; i < outer->type_parameters.capacity; i++) {
    TableEntry entry = outer->type_parameters.entries[i];
    if (entry.key) table_set(inner.scratch, &inner.type_parameters, entry.key, entry.value);
  }
  return inner;
}

void resolve_signature(const Scope *scope, const El *signature, Callable *function) {
  Arena *arena = &scope->spec->arena;
  Scope inner = inner_scope(scope);
  Els parameters = signature->parts.at[1]->parts;
  function->type_parameters = declare_type_parameters(&inner, signature->parts.at[0]->parts, true);
  function->parameter_names = NEW_ARRAY(arena, const Symbol *, parameters.count);
  for (int i = 0; i < parameters.count; i++) {
    const El *parameter = parameters.at[i];
    PUSH(arena, function->inputs, resolve_type(&inner, parameter));
    if (parameter->kind != EL_SIGNATURE) continue;
    if (table_get(&inner.locals, parameter->text))
      REFUSE(scope, parameter->place, "there are two parameters `%s`", parameter->text->text);
    table_set(inner.scratch, &inner.locals, parameter->text, LAST(function->inputs));
    function->parameter_names[i] = parameter->text;
  }
  PUSH(arena, function->outputs, resolve_type(&inner, signature->parts.at[2]));
}
