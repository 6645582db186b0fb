// Builtin functions, which a specification declares by name.
//
// The interpreter trusts types, so a declaration must fit the builtin's signature. In a signature
// b, n and t are bool, any number and text; T and U are any one type each; *x and ?x are a list and
// an option; (xy) is a tuple; Sx is a set, and Pxy a pair. The result follows the colon. A builtin
// may move values of type U about, but never looks at them: the specialiser relies on that.
#ifndef P4SPECTEC_EVAL_BUILTIN_H
#define P4SPECTEC_EVAL_BUILTIN_H

#include "eval/machine.h"

typedef struct Builtin Builtin;

// Returns NO_VALUE to fail.
typedef Value BuiltinFunction(const Builtin *self, const Value *arguments);

// A builtin as one specification declares it.
struct Builtin {
  BuiltinFunction *function;
  Heap *heap;
  Machine *machine;
  const Callable *declaration;
  // The cases that the declaration uses for sets and for pairs.
  const Case *set, *pair;
  // NULL if calling it is an error.
  const char *signature;
};

typedef struct BuiltinDefinition {
  const char *name, *signature;
  BuiltinFunction *function;
} BuiltinDefinition;

// Each ends with an entry that has no name.
extern const BuiltinDefinition NUMBER_BUILTINS[], TEXT_BUILTINS[], COLLECTION_BUILTINS[];

// If there is no such builtin or the declaration does not fit, calling the result is an error.
const Builtin *builtin_bind(Machine *machine, Arena *arena, const Callable *declaration);
_Noreturn void builtin_error(const Builtin *self, const char *message);

#endif
