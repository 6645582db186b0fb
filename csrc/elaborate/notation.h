// Reads notations and hints, and lays expressions against notations.
#ifndef P4SPECTEC_ELABORATE_NOTATION_H
#define P4SPECTEC_ELABORATE_NOTATION_H

#include "elaborate/scope.h"

bool el_is_notation(const El *el);
// Appends the types of its slots to `slots`, in the specification's arena.
const Notation *resolve_notation(Scope *scope, const El *el, Types *slots);
const Shape *shape_of_notation(Scope *scope, const Notation *notation, Place place);
// Of the nodes that are hints; it passes over the others.
Hints resolve_hints(Scope *scope, Els nodes);

// Whether the expression has the atoms and the structure of the notation. If so, and `slots` is
// not NULL, it receives what stands in each slot.
bool fits_notation(El *el, const Notation *notation, El **slots);

#endif
