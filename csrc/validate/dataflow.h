// Binding and dimensions: which occurrence of a variable binds it, which equations are lets, and
// which variables each iteration advances.
#ifndef P4SPECTEC_VALIDATE_DATAFLOW_H
#define P4SPECTEC_VALIDATE_DATAFLOW_H

#include "elaborate/elaborate.h"

// Builds the IL of a drafted rule in `arena`. Unless that is the specification's own, the rule's
// constants hold only until the next collection.
Rule *resolve_dataflow(Spec *spec, const Rule *draft, Arena *arena);

#endif
