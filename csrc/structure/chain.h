// Lays one rule into a tree of steps. Each step is shared with the last step of the current block
// if the two do the same, or becomes its `else` branch if they exclude each other. Only the last
// step is a candidate, so alternatives that overlap keep their order.
#ifndef P4SPECTEC_STRUCTURE_CHAIN_H
#define P4SPECTEC_STRUCTURE_CHAIN_H

#include "lang/sl.h"

// Later passes recurse once for each step of a chain.
enum { MAX_CHAIN_LENGTH = 10000 };

// A pattern of the rule, and the variable of the algorithm that it is to be matched against.
typedef struct Match {
  Exp *pattern;
  Var *var;
} Match;
typedef VECTOR(Match) Matches;

// With `readable`, patterns that cannot fail stay in one piece, and casts stay visible.
void add_chain(Spec *spec, Block *block, const Rule *rule, Matches inputs, bool readable);

// Whether the outermost layer of a pattern matches every value of its type.
bool layer_always_matches(Spec *spec, const Exp *pattern);
bool always_matches(Spec *spec, const Exp *pattern);

#endif
