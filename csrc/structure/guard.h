// What can be seen of guards without running them.
#ifndef P4SPECTEC_STRUCTURE_GUARD_H
#define P4SPECTEC_STRUCTURE_GUARD_H

#include "lang/sl.h"

// The test for the outermost layer of a case, list, option or cast. Returns false if that layer
// is none of these, or has nothing to test.
bool guard_of_pattern(Spec *spec, const Exp *pattern, Guard *guard);
// Splits a condition into a guard and the subject that it returns.
Exp *guard_of_condition(Spec *spec, Exp *condition, Guard *guard);

// Whether a guard is decided by the shape of a case alone.
bool tests_shapes(Spec *spec, Guard guard);
bool guards_complement(Spec *spec, Guard first, Guard second);
bool guards_equal(Spec *spec, Guard older, Guard newer);
bool guards_exclusive(Spec *spec, Guard older, Guard newer);
// Whether every value of the subject's type passes one of the guards of a step.
bool guards_cover(Spec *spec, const Step *step);

#endif
