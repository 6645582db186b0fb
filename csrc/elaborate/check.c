// Checking tries three readings in order: as the one element of the expected list or option, at
// the expression's own type, and with the expected type pushed into the expression's parts.
#include "elaborate/expression.h"
#include "elaborate/notation.h"

// Coercions make IL deeper than the text that it comes from.
enum { MAX_CHECK_DEPTH = 4 * MAX_EL_DEPTH };

static Reading wrong_form(Scope *scope, const El *el, Type *expected) {
  return failure(scope, (Mismatch){.kind = MISMATCH_FORM, .el = el, .expected = expected});
}

// Adds a checked part to `whole`, and stands for `whole` unless the part fails.
static Reading add_part(Scope *scope, Exp *whole, El *part, Type *expected) {
  Reading reading = try_check(scope, part, expected);
  if (!reading.exp) return reading;
  PUSH(scope->scratch, whole->parts, reading.exp);
  return success(whole);
}

static Reading add_parts(Scope *scope, Exp *whole, El **parts, Types expected) {
  Reading reading = success(whole);
  for (int i = 0; reading.exp && i < expected.count; i++)
    reading = add_part(scope, whole, parts[i], expected.at[i]);
  return reading;
}

// Variants

static Reading check_case(Scope *scope, El *el, const Case *candidate) {
  El **slots = NEW_ARRAY(scope->scratch, El *, candidate->slots.count);
  fits_notation(el, candidate->notation, slots);
  Exp *exp = make_exp(scope, EXP_CASE, el->place, candidate->origin_type);
  exp->constructor = candidate;
  return add_parts(scope, exp, slots, candidate->slots);
}

// A case that starts with a slot also fits a sequence that starts with a misspelt keyword.
static bool stumbled_on_keyword(const El *el, Reading reading) {
  return !reading.exp && el->kind == EL_SEQUENCE && reading.mismatch->el == el->parts.at[0] &&
         reading.mismatch->el->kind == EL_ATOM;
}

static Reading check_variant(Scope *scope, El *el, Type *expected, const Cases *cases) {
  el = el_without_groups(el);
  if (!el_is_notation(el)) return wrong_form(scope, el, expected);
  Mismatch mismatch = {.kind = MISMATCH_NO_CASE, .el = el, .expected = expected};
  Reading best = {0};
  FOR_EACH (candidate, *cases) {
    if (!fits_notation(el, candidate->notation, NULL)) continue;
    Reading reading = check_case(scope, el, candidate);
    if (reading.exp && best.exp) {
      mismatch.kind = MISMATCH_AMBIGUOUS;
      mismatch.rivals[0] = best.exp->constructor;
      mismatch.rivals[1] = candidate;
      return failure(scope, mismatch);
    }
    if (!best.exp && !stumbled_on_keyword(el, reading)) best = better_reading(best, reading);
  }
  if (best.exp) return success(make_upcast(scope, best.exp, expected));
  return best.mismatch ? best : failure(scope, mismatch);
}

// Records, tuples, lists and options

static Reading check_record(Scope *scope, El *el, Type *expected, const Fields *fields) {
  if (el->kind != EL_RECORD) return wrong_form(scope, el, expected);
  for (int i = 0; i < fields->count || i < el->parts.count; i++) {
    const El *field = i < el->parts.count ? el->parts.at[i] : NULL;
    if (!field || i == fields->count || field->text != fields->at[i].name)
      return failure(
          scope,
          (Mismatch){.kind = MISMATCH_FIELDS, .el = field ? field : el, .expected = expected});
  }
  Reading reading = success(make_exp(scope, EXP_RECORD, el->place, expected));
  for (int i = 0; reading.exp && i < fields->count; i++)
    reading = add_part(scope, reading.exp, el->parts.at[i]->parts.at[0], fields->at[i].type);
  return reading;
}

static Reading check_iteration(Scope *scope, El *el, Type *expected, Type *element) {
  Exp *exp = make_exp(scope, EXP_ITERATE, el->place, expected);
  exp->iteration = make_iteration(scope, el);
  return add_part(scope, exp, el->parts.at[0], element);
}

static Reading check_option(Scope *scope, El *el, Type *expected, Type *content) {
  if (el->kind == EL_EPS) return success(make_exp(scope, EXP_OPTION, el->place, expected));
  if (el->kind == EL_ITERATION && el_spells(el, "?"))
    return check_iteration(scope, el, expected, content);
  return wrong_form(scope, el, expected);
}

static Reading check_list(Scope *scope, El *el, Type *expected, Type *element) {
  if (el->kind == EL_EPS || el->kind == EL_LIST) {
    Reading reading = success(make_exp(scope, EXP_LIST, el->place, expected));
    for (int i = 0; reading.exp && i < el->parts.count; i++)
      reading = add_part(scope, reading.exp, el->parts.at[i], element);
    return reading;
  }
  if (el->kind == EL_BINARY && (el_spells(el, "::") || el_spells(el, "++"))) {
    bool cons = el_spells(el, "::");
    Type *operands[] = {cons ? element : expected, expected};
    Exp *exp = make_exp(scope, cons ? EXP_CONS : EXP_CONCAT, el->place, expected);
    return add_parts(scope, exp, el->parts.at, (Types){operands, 2, 2});
  }
  if (el->kind == EL_ITERATION && el_spells(el, "*"))
    return check_iteration(scope, el, expected, element);
  return wrong_form(scope, el, expected);
}

static Reading push_inwards(Scope *scope, El *el, Type *expected) {
  if (el_is_wildcard(el)) return success(make_variable(scope, el, expected));
  const Cases *cases = type_cases(scope->spec, expected);
  if (cases) return check_variant(scope, el, expected, cases);
  const Fields *fields = type_fields(scope->spec, expected);
  if (fields) return check_record(scope, el, expected, fields);
  if (el->kind == EL_GROUP) return try_check(scope, el->parts.at[0], expected);
  const Type *form = type_expand(scope->spec, expected);
  if (form->kind == TYPE_LIST) return check_list(scope, el, expected, form->parts.at[0]);
  if (form->kind == TYPE_OPTION) return check_option(scope, el, expected, form->parts.at[0]);
  if (form->kind == TYPE_TUPLE && el->kind == EL_TUPLE && el->parts.count == form->parts.count)
    return add_parts(scope, make_exp(scope, EXP_TUPLE, el->place, expected), el->parts.at,
                     form->parts);
  return wrong_form(scope, el, expected);
}

// The order of readings

static Reading check_singleton(Scope *scope, El *el, Type *expected) {
  const Type *form = type_expand(scope->spec, expected);
  if (form->kind != TYPE_LIST && form->kind != TYPE_OPTION) return (Reading){0};
  if (el_is_wildcard(el) || el->kind == EL_EPS || (el->kind == EL_LIST && !el->parts.count))
    return (Reading){0};
  Reading element = try_check(scope, el, form->parts.at[0]);
  if (!element.exp) return element;
  ExpKind kind = form->kind == TYPE_LIST ? EXP_LIST : EXP_OPTION;
  return success(make_unary(scope, kind, el->place, expected, element.exp));
}

// Whether this is `x*` where `x?*` is expected, for a variant x.
static bool passes_as_options(Spec *spec, const Exp *exp, Type *expected) {
  const Type *list = type_expand(spec, exp->type);
  if (exp->kind == EXP_LIST || list->kind != TYPE_LIST) return false;
  Type *element = list->parts.at[0];
  return type_cases(spec, element) &&
         type_equivalent(spec, expected, type_list(spec, type_option(spec, element)));
}

static Reading coerce(Scope *scope, const El *el, Exp *exp, Type *expected) {
  if (type_includes(scope->spec, expected, exp->type))
    return success(make_upcast(scope, exp, expected));
  if (passes_as_options(scope->spec, exp, expected))
    return success(make_unary(scope, EXP_UPCAST_TO_OPTIONS, el->place, expected, exp));
  return failure(
      scope, (Mismatch){.kind = MISMATCH_TYPE, .el = el, .expected = expected, .found = exp->type});
}

// The language's subtyping also relates `(nat, nat)` to `(nat, nat*)`, by a cast that wraps
// nothing. Here the third reading gets its turn after a mismatch of types instead. It can succeed
// only for such a pair, and it wraps the parts properly.
static Reading check_afresh(Scope *scope, El *el, Type *expected) {
  Reading reading = check_singleton(scope, el, expected);
  if (reading.exp) return reading;
  Reading own = try_infer(scope, el);
  reading = better_reading(reading, own.exp ? coerce(scope, el, own.exp, expected) : own);
  if (reading.exp) return reading;
  return better_reading(reading, push_inwards(scope, el, expected));
}

Reading try_check(Scope *scope, El *el, Type *expected) {
  const Reading *known = recall_reading(el, expected);
  if (known) return *known;
  if (++scope->depth > MAX_CHECK_DEPTH)
    REFUSE(scope, el->place, "with its coercions, this is nested more than %d levels deep",
           MAX_CHECK_DEPTH);
  Reading reading = check_afresh(scope, el, expected);
  scope->depth--;
  return remember_reading(scope, el, expected, reading);
}
