// Warnings of what is allowed, but more often a slip than meant.
#ifndef P4SPECTEC_VALIDATE_WARNINGS_H
#define P4SPECTEC_VALIDATE_WARNINGS_H

#include "lang/spec.h"

// The draft has passed validation, so a name that occurs once in it is a binder.
void warn_of_unused_variables(Spec *spec, const Rule *draft);
// After the last definition.
void warn_of_unmatched_cases(Spec *spec);

#endif
