// Validation makes sure that a rule can be run from left to right, with no unification and no
// search, and turns its draft into IL.
#ifndef P4SPECTEC_VALIDATE_VALIDATE_H
#define P4SPECTEC_VALIDATE_VALIDATE_H

#include "elaborate/elaborate.h"

// Adds the rules to their owner.
void validate_definition(Spec *spec, Drafts drafts);

#endif
