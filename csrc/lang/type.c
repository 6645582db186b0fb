#include "lang/type.h"

#include <stdio.h>

#include "lang/spec.h"

// Building types

static _Noreturn void refuse_size(Spec *spec) {
  raise_error(&spec->errors, spec->type_pool.place,
              "a type has more than %d parts once its aliases are expanded", MAX_TYPE_SIZE);
}

static Types copy_types(Spec *spec, Types types) {
  Types copy = {NEW_ARRAY(&spec->arena, Type *, types.count), types.count, types.count};
  for (int i = 0; i < types.count; i++) copy.at[i] = types.at[i];
  return copy;
}

// The binders need only be counted, as the parts decide their names.
static const Symbol *key_of(Spec *spec, const Type *type) {
  enum { HEAD = 4 };
  size_t length = HEAD + (size_t)type->parts.count;
  uintptr_t *key = NEW_ARRAY(&spec->heap.scratch, uintptr_t, length);
  key[0] = type->kind;
  key[1] = (uintptr_t)type->def;
  key[2] = (uintptr_t)type->name;
  key[3] = (uintptr_t)type->binders.count;
  for (int i = 0; i < type->parts.count; i++) key[HEAD + i] = (uintptr_t)type->parts.at[i];
  return symbol_intern(&spec->arena, &spec->type_pool.keys, key, length * sizeof *key);
}

static Type *intern(Spec *spec, Type wanted) {
  const Symbol *key = key_of(spec, &wanted);
  Type *type = table_get(&spec->type_pool.types_by_key, key);
  if (type) return type;
  wanted.size = 1;
  FOR_EACH (part, wanted.parts) {
    wanted.size += (*part)->size;
    if (wanted.size > MAX_TYPE_SIZE) refuse_size(spec);
  }
  wanted.parts = copy_types(spec, wanted.parts);
  wanted.binders = copy_types(spec, wanted.binders);
  type = NEW(&spec->arena, Type);
  *type = wanted;
  table_set(&spec->arena, &spec->type_pool.types_by_key, key, type);
  return type;
}

static Type *with_parts(Spec *spec, const Type *type, Types parts) {
  return intern(
      spec, (Type){.kind = type->kind, .def = type->def, .parts = parts, .binders = type->binders});
}

Type *type_primitive(Spec *spec, TypeKind kind) { return &spec->type_pool.primitives[kind]; }

Type *type_list(Spec *spec, Type *element) {
  if (!element->list)
    element->list = intern(spec, (Type){.kind = TYPE_LIST, .parts = {&element, 1, 1}});
  return element->list;
}

Type *type_option(Spec *spec, Type *content) {
  if (!content->option)
    content->option = intern(spec, (Type){.kind = TYPE_OPTION, .parts = {&content, 1, 1}});
  return content->option;
}

Type *type_iterated(Spec *spec, Type *element, bool optional) {
  return optional ? type_option(spec, element) : type_list(spec, element);
}

Type *type_tuple(Spec *spec, Types components) {
  return intern(spec, (Type){.kind = TYPE_TUPLE, .parts = components});
}

Type *type_named(Spec *spec, TypeDef *def, Types arguments) {
  def->in_use = true;
  if (arguments.count)
    return intern(spec, (Type){.kind = TYPE_NAMED, .def = def, .parts = arguments});
  if (!def->plain) def->plain = intern(spec, (Type){.kind = TYPE_NAMED, .def = def});
  return def->plain;
}

Type *type_parameter(Spec *spec, const Symbol *name) {
  return intern(spec, (Type){.kind = TYPE_PARAMETER, .name = name});
}

// How deep function types nest in these.
static int order_of(Types types) {
  int order = 0;
  FOR_EACH (type, types) {
    int inner = (*type)->kind == TYPE_FUNCTION ? 1 + order_of((*type)->parts) : 0;
    if (inner > order) order = inner;
  }
  return order;
}

// No author can write a binder's name, and nested signatures differ in their order, so
// substitution never captures one.
static Type *binder(Spec *spec, int order, int index) {
  char name[32];
  int length = snprintf(name, sizeof name, "T%d.%d", order, index);
  return type_parameter(spec, spec_symbol(spec, name, (size_t)length));
}

Type *type_function(Spec *spec, Types type_parameters, Types inputs, Type *result) {
  Arena *scratch = &spec->heap.scratch;
  Type function = {.kind = TYPE_FUNCTION};
  for (int i = 0; i < type_parameters.count; i++)
    PUSH(scratch, function.binders, binder(spec, order_of(inputs) + 1, i + 1));
  for (int i = 0; i <= inputs.count; i++) {
    Type *part = i < inputs.count ? inputs.at[i] : result;
    PUSH(scratch, function.parts, type_substitute(spec, part, type_parameters, function.binders));
  }
  return intern(spec, function);
}

void type_define(Spec *spec, TypeDef *def, TypeForm form) {
  def->form = form;
  if (def->in_use) spec->type_pool.epoch++;
}

// Substitution

Type *type_substitute(Spec *spec, Type *type, Types parameters, Types arguments) {
  for (int i = 0; i < parameters.count; i++)
    if (type == parameters.at[i]) return arguments.at[i];
  if (!parameters.count || !type->parts.count) return type;
  Types parts = {0};
  FOR_EACH (part, type->parts)
    PUSH(&spec->heap.scratch, parts, type_substitute(spec, *part, parameters, arguments));
  return with_parts(spec, type, parts);
}

static Case case_substitute(Spec *spec, const Case *original, Types parameters, Types arguments) {
  Case instance = *original;
  instance.origin_type = type_substitute(spec, original->origin_type, parameters, arguments);
  instance.slots = copy_types(spec, original->slots);
  FOR_EACH (slot, instance.slots) *slot = type_substitute(spec, *slot, parameters, arguments);
  return instance;
}

// Looking through names

static TypeFacts *facts_of(Spec *spec, Type *type) {
  if (type->facts.epoch != spec->type_pool.epoch)
    type->facts = (TypeFacts){.epoch = spec->type_pool.epoch};
  return &type->facts;
}

static bool has_form(const Type *type, TypeForm form) {
  return type->kind == TYPE_NAMED && type->def->form == form;
}

Type *type_expand(Spec *spec, Type *type) {
  if (!has_form(type, FORM_ALIAS)) return type;
  TypeFacts *facts = facts_of(spec, type);
  if (facts->expanded) return facts->expanded;
  while (has_form(type, FORM_ALIAS))
    type = type_substitute(spec, type->def->alias, type->def->parameters, type->parts);
  return facts->expanded = type;
}

const Cases *type_cases(Spec *spec, Type *type) {
  type = type_expand(spec, type);
  if (!has_form(type, FORM_VARIANT)) return NULL;
  if (!type->parts.count) return &type->def->cases;
  TypeFacts *facts = facts_of(spec, type);
  if (facts->cases) return facts->cases;
  Cases *cases = NEW(&spec->arena, Cases);
  FOR_EACH (generic, type->def->cases)
    PUSH(&spec->arena, *cases, case_substitute(spec, generic, type->def->parameters, type->parts));
  return facts->cases = cases;
}

const Fields *type_fields(Spec *spec, Type *type) {
  type = type_expand(spec, type);
  if (!has_form(type, FORM_RECORD)) return NULL;
  if (!type->parts.count) return &type->def->fields;
  TypeFacts *facts = facts_of(spec, type);
  if (facts->fields) return facts->fields;
  Fields *fields = NEW(&spec->arena, Fields);
  FOR_EACH (field, type->def->fields) {
    Type *instance = type_substitute(spec, field->type, type->def->parameters, type->parts);
    PUSH(&spec->arena, *fields, (Field){field->name, instance});
  }
  return facts->fields = fields;
}

const Case *type_case(Spec *spec, Type *type, const Shape *shape) {
  const Cases *cases = type_cases(spec, type);
  if (!cases) return NULL;
  Table *by_shape = &facts_of(spec, type_expand(spec, type))->cases_by_shape;
  // The count shows whether running out of memory interrupted an earlier attempt.
  if (by_shape->count < (size_t)cases->count)
    FOR_EACH (each, *cases) table_set(&spec->arena, by_shape, each->shape, each);
  return table_get(by_shape, shape);
}

// Comparing types

static Type *canonical_at(Spec *spec, Type *type, int depth) {
  type = type_expand(spec, type);
  if (!type->parts.count) return type;
  TypeFacts *facts = facts_of(spec, type);
  if (facts->canonical) return facts->canonical;
  if (depth > MAX_TYPE_SIZE) refuse_size(spec);
  Types parts = {0};
  FOR_EACH (part, type->parts)
    PUSH(&spec->heap.scratch, parts, canonical_at(spec, *part, depth + 1));
  return facts->canonical = with_parts(spec, type, parts);
}

Type *type_canonical(Spec *spec, Type *type) { return canonical_at(spec, type, 0); }

bool type_equivalent(Spec *spec, Type *left, Type *right) {
  return left == right || type_canonical(spec, left) == type_canonical(spec, right);
}

static bool has_same_case(Spec *spec, Type *variant, const Case *wanted) {
  const Case *found = type_case(spec, variant, wanted->shape);
  if (!found || !notation_equal(found->notation, wanted->notation)) return false;
  for (int i = 0; i < wanted->slots.count; i++)
    if (!type_equivalent(spec, found->slots.at[i], wanted->slots.at[i])) return false;
  return true;
}

static bool has_all_cases(Spec *spec, Type *wide, const Cases *cases) {
  FOR_EACH (each, *cases)
    if (!has_same_case(spec, wide, each)) return false;
  return true;
}

static bool variant_includes(Spec *spec, Type *wide, Type *narrow) {
  const Cases *cases = type_cases(spec, narrow);
  if (!cases) return false;
  Table *known = &facts_of(spec, wide)->includes;
  // The answer is kept as the wider type for yes, and the narrower one for no.
  Type *answer = table_get(known, narrow);
  if (!answer) {
    answer = has_all_cases(spec, wide, cases) ? wide : narrow;
    table_set(&spec->arena, known, narrow, answer);
  }
  return answer == wide;
}

bool type_includes(Spec *spec, Type *wide, Type *narrow) {
  wide = type_canonical(spec, wide);
  narrow = type_canonical(spec, narrow);
  if (wide == narrow) return true;
  if (wide->kind != narrow->kind) return wide->kind == TYPE_INT && narrow->kind == TYPE_NAT;
  if (wide->kind == TYPE_NAMED) return variant_includes(spec, wide, narrow);
  if (wide->kind == TYPE_PARAMETER || wide->kind == TYPE_FUNCTION) return false;
  if (wide->parts.count != narrow->parts.count) return false;
  for (int i = 0; i < wide->parts.count; i++)
    if (!type_includes(spec, wide->parts.at[i], narrow->parts.at[i])) return false;
  return true;
}
