// A specification: its definitions, and the memory that they and its values live in.
#ifndef P4SPECTEC_LANG_SPEC_H
#define P4SPECTEC_LANG_SPEC_H

#include "lang/il.h"
#include "value/heap.h"

typedef struct Warning {
  Place place;
  const char *code, *message;
} Warning;

// It must not move once it is open.
struct Spec {
  Errors errors;
  Arena arena;
  Table symbols;
  Heap heap;
  VECTOR(TypeDef *) types;
  VECTOR(Callable *) callables;
  Table types_by_name, callables_by_name;
  TypePool type_pool;
  // The types that `var` gave to names, and the places of the rule groups by their full names.
  Table variables_by_name, groups_by_name;
  VECTOR(Warning) warnings;
};

// `spec` is all zero but for `errors.unwind`. Closing is safe even if opening raised an error.
void spec_open(Spec *spec);
void spec_close(Spec *spec);

void spec_warn(Spec *spec, Place place, const char *code, const char *format, ...) PRINTF_LIKE(4);

const Symbol *spec_symbol(Spec *spec, const char *bytes, size_t length);
// A function's name has its `$`. NULL if there is none.
Callable *spec_find_callable(const Spec *spec, const char *name, size_t length);

#endif
