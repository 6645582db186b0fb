// Elaboration checks each definition against those before it, and makes every coercion explicit.
// Declarations go straight into the specification. Rules come out as drafts, for validation.
#ifndef P4SPECTEC_ELABORATE_ELABORATE_H
#define P4SPECTEC_ELABORATE_ELABORATE_H

#include "elaborate/el.h"

// A typed rule in the heap's scratch arena. Nothing is known yet of its dataflow: each occurrence
// of a variable is an EXP_VAR with only a name and a type, iterations have no links, and every
// equation is a PREMISE_IF.
typedef struct Draft {
  Rule rule;
  bool otherwise;
} Draft;

// The rules, the clause or the table rows of one definition. Any other has no owner.
typedef struct Drafts {
  Callable *owner;
  Place place;
  VECTOR(Draft) rules;
} Drafts;

Drafts elaborate_definition(Spec *spec, const Definition *definition);
// After the last definition: warns of what was declared and never defined.
void elaborate_end(Spec *spec);

// These two stand outside any definition. The draft has no inputs, and the expression as output.
Type *elaborate_type(Spec *spec, const El *type);
Draft elaborate_expression(Spec *spec, El *expression, Type *expected);

#endif
