// Types expressions in both directions: infer.c finds the type that an expression has of its own,
// and check.c reads an expression at a type that is expected. Each calls the other.
#ifndef P4SPECTEC_ELABORATE_EXPRESSION_H
#define P4SPECTEC_ELABORATE_EXPRESSION_H

#include "elaborate/reading.h"

// These two raise the errors that no other reading could avoid, and return the rest.
Reading try_infer(Scope *scope, El *el);
Reading try_check(Scope *scope, El *el, Type *expected);

static inline Exp *infer(Scope *scope, El *el) {
  return require_reading(scope, try_infer(scope, el));
}
static inline Exp *check(Scope *scope, El *el, Type *expected) {
  return require_reading(scope, try_check(scope, el, expected));
}

#endif
