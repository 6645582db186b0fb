#include "value/shape.h"

#include <stdbool.h>
#include <string.h>

#include "base/buffer.h"

// The usual symbols, in the order in which they compare. Others follow them, bytewise.
static const char SYMBOL_ORDER[] =
    " |- -| ` \" _ -> ->_ => =>_ ==> ~> ~>* . .. ... , ; : := # $ @ ? ! != ~ ~~ < << <= <<= > >> >="
    " >>= ( ) [ ] { {#} } + ++ += - -= * *= / /= \\ % %= = == & && &&& &= ^ ^= | || |= |+| |+|="
    " |-| |-|= ";

static bool needs_quotes(Atom atom) {
  const char *text = atom.text->text;
  if (atom.kind != ATOM_SYMBOL || strcmp(text, "`") == 0) return false;
  return !text[0] || text[0] == '`' || (text[0] >= 'A' && text[0] <= 'Z') ||
         strpbrk(text, " \t\v\f\r");
}

static void spell_atom(Buffer *name, Atom atom) {
  const char *text = atom.text->text;
  if (needs_quotes(atom))
    buffer_format(name, "'%s'", text);
  else
    buffer_format(name, atom.kind == ATOM_SILENT || strcmp(text, "_") == 0 ? "`%s" : "%s", text);
}

static const Symbol *spell(Shapes *shapes, const Atom *atoms, int length) {
  Buffer name = {.arena = shapes->arena};
  for (int i = 0; i < length; i++) {
    if (i) buffer_add_char(&name, ' ');
    if (atoms[i].text)
      spell_atom(&name, atoms[i]);
    else
      buffer_add_char(&name, '_');
  }
  return symbol_intern(shapes->arena, shapes->symbols, name.bytes, name.length);
}

const Shape *shape_intern(Shapes *shapes, Place place, const Atom *atoms, int length) {
  const Symbol *name = spell(shapes, atoms, length);
  Shape *shape = table_get(&shapes->by_name, name);
  if (shape) return shape;
  if (shapes->all.count == UINT16_MAX)
    raise_error(shapes->arena->errors, place, "more than %d different cases", UINT16_MAX);
  shape = NEW(shapes->arena, Shape);
  *shape = (Shape){shapes->all.count + 1,
                   0,
                   length,
                   NEW_ARRAY(shapes->arena, Atom, length),
                   name,
                   (uint32_t)hash_bytes(name->text, name->length)};
  for (int i = 0; i < length; i++) {
    shape->atoms[i] = atoms[i];
    shape->arity += !atoms[i].text;
  }
  PUSH(shapes->arena, shapes->all, shape);
  table_set(shapes->arena, &shapes->by_name, name, shape);
  return shape;
}

const Shape *shape_find(const Shapes *shapes, const char *name, size_t length) {
  const Symbol *symbol = symbol_find(shapes->symbols, name, length);
  return symbol ? table_get(&shapes->by_name, symbol) : NULL;
}

static int symbol_rank(const Symbol *symbol) {
  const char *at = SYMBOL_ORDER;
  while (symbol->length && (at = strstr(at + 1, symbol->text)))
    if (at[-1] == ' ' && at[symbol->length] == ' ') return (int)(at - SYMBOL_ORDER);
  return sizeof SYMBOL_ORDER;
}

// A slot ends a run of atoms, and a shorter run comes first.
static int atom_compare(Atom left, Atom right) {
  if (!left.text || !right.text) return !!left.text - !!right.text;
  if (left.kind != right.kind) return (int)left.kind - (int)right.kind;
  int order = left.kind == ATOM_SYMBOL ? symbol_rank(left.text) - symbol_rank(right.text) : 0;
  return order ? order : strcmp(left.text->text, right.text->text);
}

int shape_compare(const Shape *left, const Shape *right) {
  for (int i = 0; i < left->length && i < right->length; i++) {
    int order = atom_compare(left->atoms[i], right->atoms[i]);
    if (order) return order;
  }
  return left->length - right->length;
}
