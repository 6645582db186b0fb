// Binding and dimensions: which occurrence of a variable binds it, which equations are lets, and
// which variables each iteration advances.
#ifndef P4SPECTEC_VALIDATE_DATAFLOW_H
#define P4SPECTEC_VALIDATE_DATAFLOW_H

#include "elaborate/elaborate.h"

// Builds the IL of a drafted rule in `arena`.
Rule *resolve_dataflow(Spec *spec, const Rule *draft, Arena *arena);

#endif
