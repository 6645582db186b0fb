#include "elaborate/reading.h"

#include "lang/print.h"

// Remembering and choosing

const Reading *recall_reading(const El *el, const Type *expected) {
  for (const Attempt *attempt = el->attempts; attempt; attempt = attempt->next)
    if (attempt->expected == expected) return &attempt->reading;
  return NULL;
}

Reading remember_reading(Scope *scope, El *el, const Type *expected, Reading reading) {
  Attempt *attempt = NEW(scope->scratch, Attempt);
  *attempt = (Attempt){expected, reading, el->attempts};
  el->attempts = attempt;
  return reading;
}

Reading failure(Scope *scope, Mismatch mismatch) {
  Mismatch *kept = NEW(scope->scratch, Mismatch);
  *kept = mismatch;
  return (Reading){.mismatch = kept};
}

// The reading that got furthest in the text is the likeliest to be the one that was meant.
static uint64_t relevance(const Mismatch *mismatch) {
  if (mismatch->kind == MISMATCH_NO_TYPE) return 0;
  return 2 * (uint64_t)mismatch->el->place.offset + (mismatch->kind != MISMATCH_FORM);
}

Reading better_reading(Reading earlier, Reading later) {
  if (later.exp || !earlier.mismatch) return later;
  return relevance(earlier.mismatch) > relevance(later.mismatch) ? earlier : later;
}

// Messages

static const char *case_text(Scope *scope, const Case *shown) {
  Buffer buffer = {.arena = scope->scratch};
  print_notation_of_types(&buffer, shown->notation, shown->slots);
  return buffer_string(&buffer);
}

static const Atom *first_atom(const El *el) {
  FOR_EACH (part, el->parts)
    if (el->kind == EL_SEQUENCE && (*part)->atom.text) return &(*part)->atom;
  return el->atom.text ? &el->atom : NULL;
}

static bool leads_with(const Shape *shape, Atom atom) {
  for (int i = 0; i < shape->length; i++)
    if (shape->atoms[i].text) return atom_equal(shape->atoms[i], atom);
  return false;
}

// Names the cases that the author may have meant.
static void add_similar_cases(Scope *scope, Buffer *message, const Mismatch *mismatch) {
  enum { MOST = 3 };
  const Atom *atom = first_atom(mismatch->el);
  int count = 0;
  const Cases *cases = type_cases(scope->spec, mismatch->expected);
  FOR_EACH (each, *cases)
    if (atom && leads_with(each->shape, *atom) && count++ < MOST)
      buffer_format(message, "%s `%s`", count > 1 ? " and" : "; it has", case_text(scope, each));
  if (count && mismatch->el->kind == EL_SEQUENCE)
    buffer_add(message, " (a slot takes one item, so anything compound needs parentheses)");
}

static void add_fields(Scope *scope, Buffer *message, Type *record) {
  const Fields *fields = type_fields(scope->spec, record);
  FOR_EACH (field, *fields)
    buffer_format(message, "%s%s", field == fields->at ? "" : ", ", field->name->text);
}

static const char *advice_on_form(Scope *scope, const Mismatch *mismatch) {
  const Type *expected = type_expand(scope->spec, mismatch->expected);
  if (expected->kind == TYPE_NAMED && expected->def->form == FORM_DECLARED)
    return ": the type is declared, but not defined yet";
  if (expected->kind == TYPE_LIST && mismatch->el->kind == EL_SEQUENCE)
    return ": items side by side do not make a list; write `[ a, b ]`";
  if (mismatch->el->kind == EL_GROUP && type_fields(scope->spec, mismatch->expected))
    return ": a record cannot stand in parentheses";
  return "";
}

static const char *advice_on_type(Scope *scope, const Mismatch *mismatch) {
  return type_includes(scope->spec, mismatch->found, mismatch->expected)
             ? ": only a pattern can narrow a type, as in `-- if narrow = wide`"
             : "";
}

static void describe(Scope *scope, Buffer *message, const Mismatch *mismatch) {
  const char *source = el_text(scope->spec, mismatch->el);
  const char *expected = mismatch->expected ? type_text(scope->spec, mismatch->expected) : "";
  switch (mismatch->kind) {
  case MISMATCH_NO_TYPE:
    buffer_format(message, "`%s` has no type of its own, and nothing here gives it one", source);
    break;
  case MISMATCH_FORM:
    buffer_format(message, "expected type `%s`, but found `%s`%s", expected, source,
                  advice_on_form(scope, mismatch));
    break;
  case MISMATCH_TYPE:
    buffer_format(message, "expected type `%s`, but `%s` has type `%s`%s", expected, source,
                  type_text(scope->spec, mismatch->found), advice_on_type(scope, mismatch));
    break;
  case MISMATCH_NO_CASE:
    buffer_format(message, "type `%s` has no case that fits `%s`", expected, source);
    add_similar_cases(scope, message, mismatch);
    break;
  case MISMATCH_AMBIGUOUS:
    buffer_format(message, "`%s` is ambiguous: it fits both `%s` and `%s` of type `%s`", source,
                  case_text(scope, mismatch->rivals[0]), case_text(scope, mismatch->rivals[1]),
                  expected);
    break;
  case MISMATCH_FIELDS:
    buffer_format(message, "a record of type `%s` needs these fields, in this order: ", expected);
    add_fields(scope, message, mismatch->expected);
  }
}

Exp *require_reading(Scope *scope, Reading reading) {
  if (reading.exp) return reading.exp;
  Buffer message = {.arena = scope->scratch};
  describe(scope, &message, reading.mismatch);
  const El *el = reading.mismatch->el;
  if (el->kind == EL_ATOM && el->text) advise_on_suffix(scope, &message, el);
  REFUSE(scope, el->place, "%s", buffer_string(&message));
}

// Building expressions

Exp *make_exp(Scope *scope, ExpKind kind, Place place, Type *type) {
  Exp *exp = NEW(scope->scratch, Exp);
  exp->kind = kind;
  exp->place = place;
  exp->type = type;
  return exp;
}

Exp *make_unary(Scope *scope, ExpKind kind, Place place, Type *type, Exp *operand) {
  Exp *exp = make_exp(scope, kind, place, type);
  PUSH(scope->scratch, exp->parts, operand);
  return exp;
}

Exp *make_binary(Scope *scope, ExpKind kind, Place place, Type *type, Exp *left, Exp *right) {
  Exp *exp = make_unary(scope, kind, place, type, left);
  PUSH(scope->scratch, exp->parts, right);
  return exp;
}

Exp *make_variable(Scope *scope, const El *name, Type *type) {
  Exp *exp = make_exp(scope, EXP_VAR, name->place, type);
  exp->var = NEW(scope->scratch, Var);
  *exp->var = (Var){.name = name->text, .dimensions = "", .type = type};
  return exp;
}

Iteration *make_iteration(Scope *scope, const El *iteration) {
  Iteration *made = NEW(scope->scratch, Iteration);
  made->optional = el_spells(iteration, "?");
  return made;
}

Exp *make_upcast(Scope *scope, Exp *operand, Type *type) {
  if (type_equivalent(scope->spec, operand->type, type)) return operand;
  return make_unary(scope, EXP_UPCAST, operand->place, type, operand);
}
