// Why a call failed. A failed call builds no message; to get one, the host runs it again in the
// variant of the routines that explains. That runs the rules one by one, and each failed call
// leaves a record of the rule that got furthest.
//
// A rule's progress is the number of its premises that were tried, plus the progress of the call
// that failed in the last of them.
#ifndef P4SPECTEC_EVAL_EXPLAIN_H
#define P4SPECTEC_EVAL_EXPLAIN_H

#include "eval/bytecode.h"

typedef struct BoundVariable {
  const Var *var;
  int slot;
} BoundVariable;
typedef VECTOR(BoundVariable) BoundVariables;

// A point at which a rule can fail.
typedef struct Site {
  const Rule *rule;
  // NULL for the outputs.
  const Premise *premise;
  int progress;
  BoundVariables variables;
} Site;

// The items of a record. The inputs follow them, and then the site's variables.
enum { RECORD_ROUTINE, RECORD_SITE, RECORD_PROGRESS, RECORD_CAUSE, RECORD_INPUTS };

// Returns a record of this failure, or `best` if that got as far. `site` is NULL if the inputs
// matched no rule. `best` and `cause` may be NO_VALUE.
Value record_failure(Heap *heap, const Routine *routine, const Site *site, const Value *slots,
                     Value cause, Value best);

#endif
