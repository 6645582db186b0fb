#include "elaborate/notation.h"

#include <limits.h>
#include <stdlib.h>

static Atom closer_of(Spec *spec, const El *bracket) {
  return (Atom){ATOM_SYMBOL, spec_symbol(spec, el_closer(bracket), 1)};
}

// Anything that is not notation takes a slot.
static NotationKind notation_kind(const El *el) {
  switch (el->kind) {
  case EL_ATOM: return NOTATION_ATOM;
  case EL_SEQUENCE: return NOTATION_SEQUENCE;
  case EL_BRACKET: return NOTATION_BRACKET;
  case EL_PREFIX: return NOTATION_PREFIX;
  case EL_INFIX: return NOTATION_INFIX;
  default: return NOTATION_SLOT;
  }
}

bool el_is_notation(const El *el) { return notation_kind(el) != NOTATION_SLOT; }

const Notation *resolve_notation(Scope *scope, const El *el, Types *slots) {
  Arena *arena = &scope->spec->arena;
  Notation *notation = NEW(arena, Notation);
  notation->kind = notation_kind(el);
  if (notation->kind == NOTATION_SLOT) {
    notation->slot = slots->count;
    PUSH(arena, *slots, resolve_type(scope, el));
    return notation;
  }
  notation->atom = el->atom;
  notation->spelling = el->spelling;
  if (el->kind == EL_BRACKET) notation->closer = closer_of(scope->spec, el);
  FOR_EACH (part, el->parts) PUSH(arena, notation->parts, resolve_notation(scope, *part, slots));
  return notation;
}

typedef VECTOR(Atom) Atoms;

static void flatten(Arena *arena, const Notation *notation, Atoms *atoms) {
  NotationKind kind = notation->kind;
  if (kind != NOTATION_SEQUENCE && kind != NOTATION_INFIX) PUSH(arena, *atoms, notation->atom);
  for (int i = 0; i < notation->parts.count; i++) {
    if (kind == NOTATION_INFIX && i == 1) PUSH(arena, *atoms, notation->atom);
    flatten(arena, notation->parts.at[i], atoms);
  }
  if (kind == NOTATION_BRACKET) PUSH(arena, *atoms, notation->closer);
}

const Shape *shape_of_notation(Scope *scope, const Notation *notation, Place place) {
  Atoms atoms = {0};
  flatten(scope->scratch, notation, &atoms);
  return shape_intern(&scope->spec->heap.shapes, place, atoms.at, atoms.count);
}

bool fits_notation(El *el, const Notation *notation, El **slots) {
  if (notation->kind == NOTATION_SLOT) {
    if (slots) slots[notation->slot] = el;
    return true;
  }
  el = el_without_groups(el);
  if (el->parts.count != notation->parts.count || !atom_equal(el->atom, notation->atom) ||
      notation_kind(el) != notation->kind)
    return false;
  for (int i = 0; i < el->parts.count; i++)
    if (!fits_notation(el->parts.at[i], notation->parts.at[i], slots)) return false;
  return true;
}

// Hints

static TemplateKind template_kind(const El *el) {
  switch (el->kind) {
  case EL_ATOM: return TEMPLATE_ATOM;
  case EL_SEQUENCE: return TEMPLATE_SEQUENCE;
  case EL_FUSE: return TEMPLATE_FUSE;
  case EL_BRACKET: return TEMPLATE_BRACKET;
  case EL_HOLE:
    if (el_spells(el, "%")) return TEMPLATE_NEXT_HOLE;
    return el_spells(el, "%%") || el_spells(el, "!%") ? TEMPLATE_TEXT : TEMPLATE_HOLE;
  default: return TEMPLATE_TEXT;
  }
}

static const Symbol *template_text(Scope *scope, const El *el) {
  if (el->kind == EL_TEXT) return spec_symbol(scope->spec, el->text->text, el->text->length);
  Buffer source = {.arena = scope->scratch};
  el_print(&source, el);
  return spec_symbol(scope->spec, source.bytes, source.length);
}

static int hole_number(const El *hole) {
  long number = strtol(hole->text->text + 1, NULL, 10);
  return number < INT_MAX ? (int)number : INT_MAX;
}

static const Template *resolve_template(Scope *scope, const El *el) {
  Arena *arena = &scope->spec->arena;
  Template *template = NEW(arena, Template);
  template->kind = template_kind(el);
  if (template->kind == TEMPLATE_TEXT) {
    template->text = template_text(scope, el);
    return template;
  }
  template->atom = el->atom;
  if (template->kind == TEMPLATE_HOLE) template->hole = hole_number(el);
  if (template->kind == TEMPLATE_BRACKET) template->closer = closer_of(scope->spec, el);
  FOR_EACH (part, el->parts) PUSH(arena, template->parts, resolve_template(scope, *part));
  return template;
}

Hints resolve_hints(Scope *scope, Els nodes) {
  Hints hints = {0};
  FOR_EACH (node, nodes) {
    const El *hint = *node;
    if (hint->kind != EL_HINT) continue;
    const Template *template =
        hint->parts.count ? resolve_template(scope, LAST(hint->parts)) : NULL;
    PUSH(&scope->spec->arena, hints, (Hint){hint->text, hint->place, template});
  }
  return hints;
}
