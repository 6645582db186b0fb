#include "elaborate/el.h"

#include <string.h>

#include "lang/print.h"

Atom el_atom(Spec *spec, const Symbol *spelling) {
  const char *text = spelling->text;
  if (text[0] == '\'')
    return (Atom){ATOM_SYMBOL, spec_symbol(spec, text + 1, spelling->length - 2)};
  if (text[0] == '`' && text[1]) {
    const Symbol *unquoted = spec_symbol(spec, text + 1, spelling->length - 1);
    return (Atom){text[1] == '_' ? ATOM_SYMBOL : ATOM_SILENT, unquoted};
  }
  return (Atom){text[0] >= 'A' && text[0] <= 'Z' ? ATOM_NAMED : ATOM_SYMBOL, spelling};
}

const char *el_closer(const El *bracket) {
  switch (bracket->text->text[0]) {
  case '(': return ")";
  case '[': return "]";
  case '{': return "}";
  default: return ">";
  }
}

bool el_spells(const El *el, const char *text) {
  return el->text->text[0] == text[0] && strcmp(el->text->text, text) == 0;
}

El *el_without_groups(El *el) {
  while (el->kind == EL_GROUP) el = el->parts.at[0];
  return el;
}

static void print_parts(Buffer *buffer, const El *el, int first, const char *separator) {
  for (int i = first; i < el->parts.count; i++) {
    if (i > first) buffer_add(buffer, separator);
    el_print(buffer, el->parts.at[i]);
  }
}

static void print_formatted(Buffer *buffer, const El *el, const char *format) {
  for (const char *at = format; *at; at++) {
    int part = *at - '0';
    if (*at == '@')
      buffer_add(buffer, el->text->text);
    else if (part < 0 || part > 9)
      buffer_add_char(buffer, *at);
    else if (at[1] == ',' || at[1] == '_')
      print_parts(buffer, el, part, *++at == ',' ? ", " : " ");
    else
      el_print(buffer, el->parts.at[part]);
  }
}

#define EL_FORMAT(kind, name, format) format,

void el_print(Buffer *buffer, const El *el) {
  static const char *const FORMATS[] = {EL_KINDS(EL_FORMAT)};
  switch (el->kind) {
  case EL_ATOM: print_atom(buffer, el->atom, el->spelling); break;
  case EL_TEXT: print_text_literal(buffer, el->text->text, el->text->length); break;
  case EL_TYPE: print_formatted(buffer, el, el->parts.count ? "@<0,>" : "@"); break;
  case EL_BRACKET:
    print_formatted(buffer, el, "`@ 0");
    print_closer(buffer, el_closer(el), el->spelling);
    break;
  case EL_CALL:
    buffer_add(buffer, el->text->text);
    if (el->parts.at[0]->parts.count) print_formatted(buffer, el->parts.at[0], "<0,>");
    if (el->parts.count > 1) print_formatted(buffer, el, "(1,)");
    break;
  default: print_formatted(buffer, el, FORMATS[el->kind]);
  }
}

const char *el_text(Spec *spec, const El *el) {
  enum { LONGEST = 80 };
  Buffer buffer = {.arena = &spec->heap.scratch};
  el_print(&buffer, el);
  if (buffer.length > LONGEST) {
    buffer.length = LONGEST;
    buffer_add(&buffer, "...");
  }
  return buffer_string(&buffer);
}
