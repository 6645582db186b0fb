// One function for each kind of definition: syntax.c has the types, and rule.c what has premises.
#ifndef P4SPECTEC_ELABORATE_DEFINITIONS_H
#define P4SPECTEC_ELABORATE_DEFINITIONS_H

#include "elaborate/elaborate.h"
#include "elaborate/scope.h"

void elaborate_forward(Scope *scope, const Definition *definition);
void elaborate_syntax(Scope *scope, const Definition *definition);

// For a lone rule as well.
Drafts elaborate_group(Scope *scope, const Definition *definition);
Drafts elaborate_clause(Scope *scope, const Definition *definition);
Drafts elaborate_table(Scope *scope, const Definition *definition);

#endif
