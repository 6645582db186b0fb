// The rows of a table function must cover all combinations of cases, and must not visibly overlap.
#ifndef P4SPECTEC_VALIDATE_TABLE_H
#define P4SPECTEC_VALIDATE_TABLE_H

#include "lang/spec.h"

void validate_table(Spec *spec, const Callable *table, Place place);

#endif
