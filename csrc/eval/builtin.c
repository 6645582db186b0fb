#include "eval/builtin.h"

#include "lang/collection.h"

void builtin_error(const Builtin *self, const char *message) {
  raise_error(self->heap->errors, NOWHERE, "%s: %s", self->declaration->name->text, message);
}

static Value unknown(const Builtin *self, const Value *arguments) {
  (void)arguments;
  builtin_error(self, "there is no builtin of this name");
}

static Value misdeclared(const Builtin *self, const Value *arguments) {
  (void)arguments;
  raise_error(self->heap->errors, self->declaration->place,
              "this is not the signature of the builtin %s", self->declaration->name->text);
}

typedef struct Fit {
  Spec *spec;
  Builtin *builtin;
  const char *signature;
  // What T and U stand for.
  Type *variables[2];
} Fit;

static bool fits(Fit *fit, Type *type);

static bool all_fit(Fit *fit, Types types, char end) {
  FOR_EACH (type, types)
    if (*fit->signature == end || !fits(fit, *type)) return false;
  return *fit->signature++ == end;
}

static bool fits_variable(Fit *fit, Type **variable, Type *type) {
  if (!*variable) *variable = type;
  return type_equivalent(fit->spec, *variable, type);
}

static bool fits(Fit *fit, Type *type) {
  Builtin *builtin = fit->builtin;
  type = type_expand(fit->spec, type);
  char letter = *fit->signature++;
  switch (letter) {
  case 'b': return type->kind == TYPE_BOOL;
  case 'n': return type->kind == TYPE_NAT || type->kind == TYPE_INT;
  case 't': return type->kind == TYPE_TEXT;
  case '*': return type->kind == TYPE_LIST && fits(fit, type->parts.at[0]);
  case '?': return type->kind == TYPE_OPTION && fits(fit, type->parts.at[0]);
  case '(': return type->kind == TYPE_TUPLE && all_fit(fit, type->parts, ')');
  case 'S':
    builtin->set = set_case(fit->spec, type);
    return builtin->set && fits(fit, set_element(fit->spec, builtin->set));
  case 'P':
    builtin->pair = pair_case(fit->spec, type);
    return builtin->pair && fits(fit, builtin->pair->slots.at[0]) &&
           fits(fit, builtin->pair->slots.at[1]);
  default: return fits_variable(fit, &fit->variables[letter == 'U'], type);
  }
}

static const BuiltinDefinition *find_definition(const char *name) {
  const BuiltinDefinition *tables[] = {NUMBER_BUILTINS, TEXT_BUILTINS, COLLECTION_BUILTINS, NULL};
  for (const BuiltinDefinition **table = tables; *table; table++)
    for (const BuiltinDefinition *definition = *table; definition->name; definition++)
      if (strcmp(definition->name, name) == 0) return definition;
  return NULL;
}

const Builtin *builtin_bind(Machine *machine, Arena *arena, const Callable *declaration) {
  Builtin *builtin = NEW(arena, Builtin);
  *builtin = (Builtin){unknown, machine->heap, machine, .declaration = declaration};
  const BuiltinDefinition *definition = find_definition(declaration->name->text);
  if (!definition) return builtin;
  Fit fit = {machine->spec, builtin, .signature = definition->signature};
  bool is_right = all_fit(&fit, declaration->inputs, ':') && fits(&fit, declaration->outputs.at[0]);
  builtin->function = is_right ? definition->function : misdeclared;
  if (is_right) builtin->signature = definition->signature;
  return builtin;
}
