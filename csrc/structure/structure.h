// Structuring: from the rules of IL to one algorithm in SL.
//
// Each rule becomes a chain of small steps, with its patterns taken apart. The chains are laid
// into one tree in source order, sharing the steps that they begin with.
#ifndef P4SPECTEC_STRUCTURE_STRUCTURE_H
#define P4SPECTEC_STRUCTURE_STRUCTURE_H

#include "lang/sl.h"

// All of these allocate in the heap's scratch arena.

// The form that runs. Groups are dissolved and every pattern is taken apart completely, which lets
// the most steps merge. Each input is a variable.
Algorithm *structure_to_run(Spec *spec, const Callable *callable);

// The forms that people read keep in place the patterns that cannot fail. A group's inputs are the
// most specific patterns that cover those of its rules.
Algorithm *structure_function(Spec *spec, const Callable *function);
Algorithm *structure_group(Spec *spec, const Callable *relation, const Symbol *group);

// Gives the variables distinct names, with as few primes as will do.
void name_variables(Spec *spec, Algorithm *algorithm);

#endif
