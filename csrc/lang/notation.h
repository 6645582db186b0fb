// Notations, as cases and relations declare them, and hints.
#ifndef P4SPECTEC_LANG_NOTATION_H
#define P4SPECTEC_LANG_NOTATION_H

#include <stdbool.h>

#include "value/shape.h"

typedef enum NotationKind {
  NOTATION_SLOT,
  NOTATION_ATOM,
  NOTATION_SEQUENCE,
  NOTATION_BRACKET, // `atom` and `closer` around one part
  NOTATION_PREFIX,  // `atom` before one part
  NOTATION_INFIX,   // `atom` between two parts
} NotationKind;

// How atoms are written: `EMPTY `+ `( x ) in the paper, and _EMPTY '+' `( x `) currently. They mean
// the same, and print back as they were written.
typedef enum Spelling { SPELLING_PAPER, SPELLING_CURRENT } Spelling;

typedef struct Notation {
  NotationKind kind;
  Spelling spelling;
  int slot; // from 0, left to right
  Atom atom, closer;
  VECTOR(const struct Notation *) parts;
} Notation;

static inline bool atom_equal(Atom left, Atom right) {
  return left.text == right.text && left.kind == right.kind;
}
bool notation_equal(const Notation *left, const Notation *right);

typedef enum TemplateKind {
  TEMPLATE_TEXT,      // a text literal, or the source of an expression that means nothing here
  TEMPLATE_HOLE,      // %N
  TEMPLATE_NEXT_HOLE, // %
  TEMPLATE_ATOM,
  TEMPLATE_SEQUENCE,
  TEMPLATE_FUSE,    // two parts
  TEMPLATE_BRACKET, // `atom` and `closer` around one part
} TemplateKind;

// The expression of a hint, read as a template.
typedef struct Template {
  TemplateKind kind;
  const Symbol *text;
  int hole;
  Atom atom, closer;
  VECTOR(const struct Template *) parts;
} Template;

typedef struct Hint {
  const Symbol *name;
  Place place;
  const Template *template; // NULL if the hint has no expression
} Hint;
typedef VECTOR(Hint) Hints;

// NULL if there is none.
const Hint *hints_find(Hints hints, const char *name);

#endif
