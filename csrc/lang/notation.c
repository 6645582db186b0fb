#include "lang/notation.h"

#include <string.h>

bool notation_equal(const Notation *left, const Notation *right) {
  if (left == right) return true;
  if (left->kind != right->kind || !atom_equal(left->atom, right->atom)) return false;
  if (left->parts.count != right->parts.count) return false;
  for (int i = 0; i < left->parts.count; i++)
    if (!notation_equal(left->parts.at[i], right->parts.at[i])) return false;
  return true;
}

const Hint *hints_find(Hints hints, const char *name) {
  FOR_EACH (hint, hints)
    if (strcmp(hint->name->text, name) == 0) return hint;
  return NULL;
}
