#ifndef P4SPECTEC_STRUCTURE_TIDY_H
#define P4SPECTEC_STRUCTURE_TIDY_H

#include "lang/sl.h"

// Removes the lets that nothing uses and that cannot fail, and finds the total cases.
void tidy_block(Spec *spec, Block *block);

#endif
