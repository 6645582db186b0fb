// The variables of one rule, and the iterators around the place that is being looked at.
#ifndef P4SPECTEC_VALIDATE_VARIABLES_H
#define P4SPECTEC_VALIDATE_VARIABLES_H

#include "lang/spec.h"

// A later occurrence of a new variable in the same pattern, which must equal the first.
typedef struct Repeat {
  Place place;
  Var *first, *copy;
} Repeat;

typedef struct Variables {
  Spec *spec;
  Arena *arena;
  const Rule *draft;
  // From names to whole variables: those that may be used, and all that patterns have bound so far.
  Table known, bound;
  VECTOR(Var *) newcomers;
  VECTOR(Repeat) repeats;
  // The outermost comes first.
  VECTOR(Iteration *) iterators;
} Variables;

static inline bool is_wildcard(const Var *var) {
  return var->name->length == 1 && var->name->text[0] == '_';
}
static inline bool is_known(const Variables *variables, const Exp *occurrence) {
  return table_get(&variables->known, occurrence->var->name);
}

Iteration *enter_iteration(Variables *variables, const Iteration *draft);
static inline void leave_iteration(Variables *variables) { variables->iterators.count--; }

// Both give the variable that a drafted occurrence means, and link it through the iterators.
Var *use_variable(Variables *variables, const Exp *occurrence);
Var *bind_variable(Variables *variables, const Exp *occurrence);
// Makes the variables of the current pattern known. The caller deals with `repeats`.
void finish_pattern(Variables *variables);

#endif
