// A shape is what tells the cases of a variant apart: its atoms, and where its slots stand.
// Shapes are interned, and a case value holds the number of its shape.
#ifndef P4SPECTEC_VALUE_SHAPE_H
#define P4SPECTEC_VALUE_SHAPE_H

#include "base/table.h"

// In the order in which they compare.
typedef enum AtomKind { ATOM_SYMBOL, ATOM_NAMED, ATOM_SILENT } AtomKind;

// The text has no backtick or quotes around it. An atom without text stands for a slot.
typedef struct Atom {
  AtomKind kind;
  const Symbol *text;
} Atom;

typedef struct Shape {
  int id; // from 1
  int arity;
  int length;
  Atom *atoms;
  // As the host spells it: "CUT [ _ : _ ]". Silent atoms and the atom _ have a backtick. A symbol
  // that could be taken for another atom, or for several or none, has quotes: 'IF', 'else if'.
  const Symbol *name;
  // Of the name, so that equal values of two specifications have equal hashes.
  uint32_t hash;
} Shape;

typedef struct Shapes {
  Arena *arena;
  Table *symbols;
  Table by_name;
  VECTOR(const Shape *) all;
} Shapes;

const Shape *shape_intern(Shapes *shapes, Place place, const Atom *atoms, int length);
// Returns NULL if no case has a shape of this name.
const Shape *shape_find(const Shapes *shapes, const char *name, size_t length);
static inline const Shape *shape_by_id(const Shapes *shapes, int id) {
  return shapes->all.at[id - 1];
}
int shape_compare(const Shape *left, const Shape *right);

#endif
