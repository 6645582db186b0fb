// Which premises can fail, and which relations and functions lack a case.
//
// The answers err on one side: what is said not to fail never does. A condition is taken to be
// able to fail whatever it tests, so two rules with opposite conditions still count as fallible.
#ifndef P4SPECTEC_LANG_FALLIBLE_H
#define P4SPECTEC_LANG_FALLIBLE_H

#include "lang/spec.h"

typedef struct Fallible {
  Spec *spec;
  bool *callables; // by id
  // How much work is left for the question at hand.
  int steps;
} Fallible;

// In the heap's scratch arena.
Fallible find_fallible(Spec *spec);
bool premise_can_fail(Fallible *known, const Premise *premise);
// Whether some inputs match the patterns of none of its rules.
bool lacks_a_case(Fallible *known, const Callable *callable);

#endif
