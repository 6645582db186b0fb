#include "lang/fallible.h"

// Whether patterns cover all values can take exponential time to tell.
enum { MAX_STEPS = 20000 };

// Each row has a pattern for each column. NULL matches anything.
typedef VECTOR(Exps) Rows;

// One way to build the values of a type, and the types of its parts.
typedef struct Form {
  ExpKind kind;
  Types parts;
  const Shape *shape;
  Value constant;
} Form;
typedef VECTOR(Form) Forms;

static Arena *arena_of(Fallible *known) { return &known->spec->heap.scratch; }

// None for numbers, texts and the like, which only a variable covers.
static Forms forms_of(Fallible *known, Type *type) {
  Arena *arena = arena_of(known);
  const Cases *cases = type_cases(known->spec, type);
  Forms forms = {0};
  if (cases) {
    FOR_EACH (each, *cases)
      PUSH(arena, forms, (Form){.kind = EXP_CASE, .parts = each->slots, .shape = each->shape});
  } else if (type->kind == TYPE_TUPLE) {
    PUSH(arena, forms, (Form){.kind = EXP_TUPLE, .parts = type->parts});
  } else if (type->kind == TYPE_OPTION) {
    PUSH(arena, forms, (Form){.kind = EXP_OPTION});
    PUSH(arena, forms, (Form){.kind = EXP_OPTION, .parts = type->parts});
  } else if (type->kind == TYPE_LIST) {
    Form cons = {.kind = EXP_CONS};
    PUSH(arena, cons.parts, type->parts.at[0]);
    PUSH(arena, cons.parts, type);
    PUSH(arena, forms, (Form){.kind = EXP_LIST});
    PUSH(arena, forms, cons);
  } else if (type->kind == TYPE_BOOL) {
    PUSH(arena, forms, (Form){.kind = EXP_CONSTANT, .constant = TRUE_VALUE});
    PUSH(arena, forms, (Form){.kind = EXP_CONSTANT, .constant = FALSE_VALUE});
  }
  return forms;
}

static bool covers(Fallible *known, Rows rows, Types columns);

static bool always_matches(Fallible *known, Exp *pattern, Type *type) {
  Exps row = {&pattern, 1, 1};
  return covers(known, (Rows){&row, 1, 1}, (Types){&type, 1, 1});
}

static bool is_open(Fallible *known, const Exp *pattern) {
  if (!pattern || pattern->kind == EXP_BIND) return true;
  if (pattern->kind != EXP_ITERATE || pattern->iteration->consumes.count) return false;
  return always_matches(known, pattern->parts.at[0], pattern->parts.at[0]->type);
}

// Gives the patterns for the parts of a value of this form, unless the pattern may refuse the form.
static bool take_apart(Fallible *known, const Exp *pattern, const Form *form, Exps *parts) {
  for (; pattern && pattern->kind == EXP_UPCAST; pattern = pattern->parts.at[0])
    if (!form->shape || !type_case(known->spec, pattern->parts.at[0]->type, form->shape))
      return false;
  if (is_open(known, pattern)) {
    for (int i = 0; i < form->parts.count; i++) PUSH(arena_of(known), *parts, NULL);
    return true;
  }
  if (pattern->kind == EXP_LIST && form->kind == EXP_CONS && pattern->parts.count) {
    Exp *tail = NEW(arena_of(known), Exp);
    *tail = (Exp){.kind = EXP_LIST, .parts = {pattern->parts.at + 1, pattern->parts.count - 1}};
    PUSH(arena_of(known), *parts, pattern->parts.at[0]);
    PUSH(arena_of(known), *parts, tail);
    return true;
  }
  if (pattern->kind != form->kind || pattern->parts.count != form->parts.count) return false;
  if (form->kind == EXP_CASE && pattern->constructor->shape != form->shape) return false;
  if (form->kind == EXP_CONSTANT && pattern->constant != form->constant) return false;
  FOR_EACH (part, pattern->parts) PUSH(arena_of(known), *parts, *part);
  return true;
}

// Whether the rows cover the values whose first column has this form.
static bool covers_form(Fallible *known, Rows rows, Types columns, const Form *form) {
  Arena *arena = arena_of(known);
  Rows fitting = {0};
  Types types = {0};
  FOR_EACH (row, rows) {
    Exps patterns = {0};
    if (!take_apart(known, row->at[0], form, &patterns)) continue;
    for (int i = 1; i < row->count; i++) PUSH(arena, patterns, row->at[i]);
    PUSH(arena, fitting, patterns);
  }
  FOR_EACH (part, form->parts) PUSH(arena, types, *part);
  for (int i = 1; i < columns.count; i++) PUSH(arena, types, columns.at[i]);
  return covers(known, fitting, types);
}

// The rows that are open in the first column may cover everything. If not, each form is tried.
static bool covers(Fallible *known, Rows rows, Types columns) {
  if (!rows.count || known->steps-- <= 0) return false;
  if (!columns.count || covers_form(known, rows, columns, &(Form){.kind = EXP_BIND})) return true;
  bool is_tested = false;
  FOR_EACH (row, rows) is_tested |= !is_open(known, row->at[0]);
  Forms forms = is_tested ? forms_of(known, type_expand(known->spec, columns.at[0])) : (Forms){0};
  FOR_EACH (form, forms)
    if (!covers_form(known, rows, columns, form)) return false;
  return forms.count > 0;
}

static bool any_can_fail(Fallible *known, Exps exps) {
  FOR_EACH (each, exps) {
    const Exp *exp = *each;
    if (exp->kind == EXP_CALL_PARAMETER || any_can_fail(known, exp->parts)) return true;
    if (exp->kind == EXP_CALL && known->callables[exp->callee->id]) return true;
  }
  return false;
}

bool premise_can_fail(Fallible *known, const Premise *premise) {
  if (premise->kind == PREMISE_ITERATE) return premise_can_fail(known, premise->body);
  if (premise->kind == PREMISE_IF || premise->kind == PREMISE_NOT) return true;
  if (premise->kind == PREMISE_RULE && known->callables[premise->relation->id]) return true;
  known->steps = MAX_STEPS;
  FOR_EACH (pattern, premise->outputs)
    if (!always_matches(known, *pattern, (*pattern)->type)) return true;
  return any_can_fail(known, premise->inputs);
}

static bool rule_can_fail(Fallible *known, const Rule *rule) {
  FOR_EACH (premise, rule->premises)
    if (premise_can_fail(known, *premise)) return true;
  return any_can_fail(known, rule->outputs);
}

static bool rules_cover(Fallible *known, const Callable *callable, bool only_sure_rules) {
  Rows rows = {0};
  for (int i = 0; i <= callable->rules.count; i++) {
    const Rule *rule = i < callable->rules.count ? callable->rules.at[i] : callable->otherwise;
    if (rule && !(only_sure_rules && rule_can_fail(known, rule)))
      PUSH(arena_of(known), rows, rule->inputs);
  }
  known->steps = MAX_STEPS;
  return covers(known, rows, callable->inputs);
}

bool lacks_a_case(Fallible *known, const Callable *callable) {
  return !rules_cover(known, callable, false);
}

static bool has_number(Spec *spec, Types types) {
  FOR_EACH (type, types) {
    TypeKind kind = type_expand(spec, *type)->kind;
    if (kind == TYPE_NAT || kind == TYPE_INT) return true;
  }
  return false;
}

// Of the builtins only some on numbers fail, as for a width that is too large.
static bool callable_can_fail(Fallible *known, const Callable *callable) {
  if (callable->provider != BY_ENGINE) return !rules_cover(known, callable, true);
  return has_number(known->spec, callable->inputs) || has_number(known->spec, callable->outputs);
}

// Recursion alone makes nothing fail, so all start as sure, until a round changes nothing.
Fallible find_fallible(Spec *spec) {
  Fallible known = {spec, NEW_ARRAY(&spec->heap.scratch, bool, spec->callables.count), 0};
  for (bool changed = true; changed;) {
    changed = false;
    FOR_EACH (each, spec->callables) {
      const Callable *callable = *each;
      if (!known.callables[callable->id] && callable_can_fail(&known, callable))
        changed = known.callables[callable->id] = true;
    }
  }
  return known;
}
