// The structured language: all the alternatives of a function or relation as one tree of steps.
//
// The steps of a block are tried in order until one yields a result. A step that fails, or whose
// inner block yields nothing, passes control to the next. Steps are made of IL, with its scoping.
#ifndef P4SPECTEC_LANG_SL_H
#define P4SPECTEC_LANG_SL_H

#include "base/buffer.h"
#include "lang/spec.h"

typedef struct Step Step;
typedef VECTOR(Step *) Block;

typedef enum GuardKind {
  GUARD_TRUE,
  GUARD_EQUAL,   // `operand`
  GUARD_MEMBER,  // of `operand`
  GUARD_SUBTYPE, // `type`
  GUARD_SHAPE,   // `constructor`
  GUARD_LENGTH,  // a list of `length` elements
  GUARD_PRESENT, // an option
} GuardKind;

typedef struct Guard {
  GuardKind kind;
  bool negated;
  Exp *operand;
  Type *type;
  const Case *constructor;
  int length;
} Guard;

typedef struct Arm {
  Guard guard;
  Block block;
} Arm;

typedef enum StepKind {
  // Tests `subject`. The guards of its arms exclude each other, so all but the first are `else`
  // branches, and with one arm it is a plain If.
  STEP_CASE,
  // The same for whether `premise`, a relation without outputs, holds. The guards are GUARD_TRUE.
  STEP_HOLD,
  // Runs `premise` and goes on with `block`: a let, a relation with outputs, debug, an iteration.
  STEP_DO,
  // Yields `outputs`, by `rule`.
  STEP_RESULT,
} StepKind;

struct Step {
  StepKind kind;
  Exp *subject;
  Premise *premise;
  VECTOR(Arm) arms;
  // Whether the arms cover every value.
  bool total;
  // Of a let: the steps above have made sure that the outermost layer of its pattern matches.
  bool tested;
  Block block;
  const Rule *rule;
  Exps outputs;
};

typedef struct Algorithm {
  Exps inputs; // patterns
  Block body;
  // Runs if the body yields nothing.
  Block otherwise;
} Algorithm;

void print_algorithm(Buffer *buffer, Spec *spec, const Symbol *title, const Algorithm *algorithm);

#endif
