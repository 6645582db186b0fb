// An `otherwise` alternative is the fallback, so it may not fail on conditions of its own.
#ifndef P4SPECTEC_VALIDATE_OTHERWISE_H
#define P4SPECTEC_VALIDATE_OTHERWISE_H

#include "lang/spec.h"

void validate_otherwise(Spec *spec, const Callable *owner, const Rule *rule);

#endif
