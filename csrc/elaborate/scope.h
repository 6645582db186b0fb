// What names mean inside one definition. All that outlives the definition is in the Spec.
#ifndef P4SPECTEC_ELABORATE_SCOPE_H
#define P4SPECTEC_ELABORATE_SCOPE_H

#include "elaborate/el.h"

typedef struct Scope {
  Spec *spec;
  Arena *scratch;
  // From names to types. The locals are `var` premises and function parameters.
  Table type_parameters, locals;
  // How many checks are under way.
  int depth;
} Scope;

static inline Scope scope_of(Spec *spec) {
  return (Scope){.spec = spec, .scratch = &spec->heap.scratch};
}

#define REFUSE(scope, place, ...) raise_error(&(scope)->spec->errors, place, __VA_ARGS__)

// Refuses a name with a suffix, and one that already is a type or a meta-variable.
void require_new_name(Scope *scope, const Symbol *name, Place place);
// Brings them into scope. With `must_be_new`, they may not hide any other name.
Types declare_type_parameters(Scope *scope, Els names, bool must_be_new);

Type *type_of_variable(Scope *scope, const El *variable);
// Adds to the message if the name is like `e1`, where `e_1` would be a variable.
void advise_on_suffix(Scope *scope, Buffer *message, const El *name);
Callable *find_function(Scope *scope, const Symbol *name, Place place);
Callable *find_relation(Scope *scope, const Symbol *name, Place place);

Type *resolve_type(Scope *scope, const El *type);
// The vector is in the scratch arena.
Types resolve_types(Scope *scope, Els types);
// Fills in the type parameters, inputs, output and parameter names of a function.
void resolve_signature(const Scope *scope, const El *signature, Callable *function);

static inline const char *plural(int count) { return count == 1 ? "" : "s"; }

#endif
