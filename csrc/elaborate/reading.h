// An expression may have several readings, which are tried in a fixed order. A reading that does
// not work out only notes why; the note is put into words if no other reading works either.
#ifndef P4SPECTEC_ELABORATE_READING_H
#define P4SPECTEC_ELABORATE_READING_H

#include "elaborate/scope.h"

typedef enum MismatchKind {
  MISMATCH_NO_TYPE,   // the expression has no type of its own
  MISMATCH_FORM,      // no expression of this form has the expected type
  MISMATCH_TYPE,      // it has the type `found`
  MISMATCH_NO_CASE,   // it is notation, but of no case of the variant
  MISMATCH_AMBIGUOUS, // it fits both `rivals`
  MISMATCH_FIELDS,    // it is a record with other fields
} MismatchKind;

typedef struct Mismatch {
  MismatchKind kind;
  const El *el;
  Type *expected, *found;
  const Case *rivals[2];
} Mismatch;

// Exactly one of the two is set.
typedef struct Reading {
  Exp *exp;
  const Mismatch *mismatch;
} Reading;

// A reading that an El remembers, which keeps elaboration polynomial in the depth of nesting.
typedef struct Attempt {
  const Type *expected; // NULL for inference
  Reading reading;
  struct Attempt *next;
} Attempt;

// NULL if it was not tried yet.
const Reading *recall_reading(const El *el, const Type *expected);
Reading remember_reading(Scope *scope, El *el, const Type *expected, Reading reading);

static inline Reading success(Exp *exp) { return (Reading){.exp = exp}; }
Reading failure(Scope *scope, Mismatch mismatch);
// The later reading if it worked, and else the failure that tells the author more.
Reading better_reading(Reading earlier, Reading later);
// The expression of a reading, or else the error that it stands for.
Exp *require_reading(Scope *scope, Reading reading) __attribute__((returns_nonnull));

// Until validation, a variable is just a name and a type, and an iteration just its kind. All these
// expressions are in the scratch arena, and readings share them.
Exp *make_exp(Scope *scope, ExpKind kind, Place place, Type *type);
Exp *make_unary(Scope *scope, ExpKind kind, Place place, Type *type, Exp *operand);
Exp *make_binary(Scope *scope, ExpKind kind, Place place, Type *type, Exp *left, Exp *right);
Exp *make_variable(Scope *scope, const El *name, Type *type);
Iteration *make_iteration(Scope *scope, const El *iteration);
// The operand itself, if the types are equivalent.
Exp *make_upcast(Scope *scope, Exp *operand, Type *type);

#endif
