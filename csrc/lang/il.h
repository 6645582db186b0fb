// The internal language: functions and relations after elaboration and validation.
//
// Every coercion is explicit, and scoping is lexical. A variable is a Var object with exactly one
// binder: an EXP_BIND, or a Link of an iteration. Dimensions are gone: `m*` is a plain variable
// that holds a list, and an iteration links it to another variable, `m`, for its elements.
#ifndef P4SPECTEC_LANG_IL_H
#define P4SPECTEC_LANG_IL_H

#include "lang/type.h"
#include "value/value.h"

typedef struct Callable Callable;
typedef struct Exp Exp;
typedef VECTOR(Exp *) Exps;

typedef struct Var {
  const Symbol *name;     // "_" for a wildcard, "$g" for a function parameter
  const char *dimensions; // written after the name: "", "*", "?*"
  Type *type;             // of the value that it holds, dimensions included
  // Notes of the pass that is at work.
  struct Var *image;
  int slot;
} Var;

typedef struct Link {
  Var *element, *whole;
} Link;
typedef VECTOR(Link) Links;

typedef struct Iteration {
  bool optional; // `?` and not `*`
  // Known variables that advance together. Only a pattern may have none.
  Links consumes;
  // Variables that a pattern or premise binds once for each position, wildcards aside.
  Links collects;
} Iteration;

// The comment gives the parts, and the other fields that count.
typedef enum ExpKind {
  EXP_CONSTANT, // a boolean, number or text: `constant`
  EXP_VAR,      // `var`; also `x*` where x is iterated on its own
  EXP_BIND,     // `var`; in patterns only, and also `x*`
  EXP_FUNCTION, // `def $f` as an argument: `callee`

  // These are patterns if a part is.
  EXP_CASE,    // slots: `constructor`
  EXP_RECORD,  // fields, in order
  EXP_TUPLE,   // components
  EXP_OPTION,  // nothing, or the content
  EXP_LIST,    // elements
  EXP_CONS,    // head, tail
  EXP_ITERATE, // body: `iteration`
  // operand. It changes no value. In a pattern it tests the value for the operand's type.
  EXP_UPCAST,
  // operand. The cast from `x*` to `x?*`, for a variant x. Elements that are options already
  // stay, and cases become present options. In a pattern it passes the options on as they are.
  EXP_UPCAST_TO_OPTIONS,

  EXP_NOT,
  EXP_AND,
  EXP_OR,
  EXP_IMPLIES,
  EXP_EQUIVALENT,
  EXP_NEGATE, // unary plus leaves no trace
  EXP_ADD,
  EXP_SUBTRACT,
  EXP_MULTIPLY,
  EXP_DIVIDE,
  EXP_REMAINDER,
  EXP_POWER,
  EXP_EQUAL,
  EXP_UNEQUAL,
  EXP_LESS,
  EXP_LESS_EQUAL,
  EXP_GREATER,
  EXP_GREATER_EQUAL,
  EXP_MEMBER,  // element, list
  EXP_SUBTYPE, // operand: `tested`

  // These work on lists and on texts.
  EXP_CONCAT,
  EXP_LENGTH,
  EXP_INDEX, // operand, index
  EXP_SLICE, // operand, start, length

  EXP_FIELD, // record: `field`, from 0
  // operand, path, replacement. The path is EXP_FIELD, EXP_INDEX and EXP_SLICE around an EXP_HERE.
  EXP_UPDATE,
  EXP_HERE,
  EXP_CALL,           // arguments: `callee`, `type_arguments`
  EXP_CALL_PARAMETER, // the function, an EXP_VAR, then arguments: `type_arguments`
} ExpKind;

struct Exp {
  ExpKind kind;
  // Whether there is an EXP_BIND in it. Parts of a pattern that bind nothing are compared.
  bool binds;
  Place place;
  Type *type;
  Exps parts;
  Types type_arguments;
  union {
    Value constant; // made by heap_constant, in a definition
    Var *var;
    Callable *callee;
    const Case *constructor;
    Iteration *iteration;
    Type *tested;
    int field;
  };
};

typedef enum PremiseKind {
  PREMISE_IF,      // one input
  PREMISE_LET,     // one input, and one pattern as output
  PREMISE_RULE,    // `relation`, which may have no outputs, and patterns for those that it has
  PREMISE_NOT,     // `relation`
  PREMISE_DEBUG,   // one input
  PREMISE_ITERATE, // `body`, `iteration`
} PremiseKind;

typedef struct Premise {
  PremiseKind kind;
  Place place;
  // Its position among the premises that the author wrote, from 1. It is 0 for the test that
  // validation adds after a pattern for each repetition of a variable, which gets a new name.
  int number;
  Callable *relation;
  Exps inputs, outputs;
  struct Premise *body;
  Iteration *iteration;
} Premise;
typedef VECTOR(Premise *) Premises;

// A rule of a relation, a clause of a function or a row of a table.
typedef struct Rule {
  const Symbol *name;  // "Stmt_ok/if", or "$f"
  const Symbol *group; // "Stmt_ok/conditional"; a lone rule's own name; NULL for a clause
  Place place;
  Exps inputs; // patterns
  Premises premises;
  Exps outputs;
} Rule;
typedef VECTOR(Rule *) Rules;

typedef enum Provider { BY_RULES, BY_TABLE, BY_ENGINE, BY_HOST } Provider;

// A function or a relation. A function has one output.
struct Callable {
  const Symbol *name; // "Stmt_ok", or "$f"
  Place place;
  int id; // its index in the specification
  Provider provider;
  Hints hints;
  Types type_parameters;
  Types inputs, outputs;
  // Of a function only, for each input: "$g" if it is a function, and else NULL.
  const Symbol **parameter_names;
  // Of a relation only. Inputs and outputs are numbered in the order of their slots.
  const Notation *notation;
  const bool *slot_is_input;
  Rules rules; // without the next
  Rule *otherwise;
};

#endif
