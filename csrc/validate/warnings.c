#include "validate/warnings.h"

#include <string.h>

#include "lang/inspect.h"
#include "lang/print.h"

// Unused variables

// The occurrences of one name in a rule.
typedef struct Tally {
  const Exp *first;
  int count;
  // The first stands under a coercion, where it tests the value as `_` would not.
  bool is_test;
} Tally;

typedef struct Census {
  Arena *arena;
  Table by_name;
  VECTOR(Tally *) tallies;
} Census;

static void count_variable(Census *census, const Exp *occurrence, bool is_test) {
  Tally *tally = table_get(&census->by_name, occurrence->var->name);
  if (!tally) {
    if (is_wildcard(occurrence->var) || occurrence->type->kind == TYPE_FUNCTION) return;
    tally = NEW(census->arena, Tally);
    *tally = (Tally){.first = occurrence, .is_test = is_test};
    table_set(census->arena, &census->by_name, occurrence->var->name, tally);
    PUSH(census->arena, census->tallies, tally);
  }
  tally->count++;
}

static bool is_coercion(const Exp *exp) {
  return exp->kind == EXP_UPCAST || exp->kind == EXP_OPTION ||
         (exp->kind == EXP_LIST && exp->parts.count == 1);
}

static void count_variables(Census *census, Exps exps, bool is_test) {
  FOR_EACH (each, exps) {
    const Exp *exp = *each;
    if (exp->kind == EXP_VAR)
      count_variable(census, exp, is_test);
    else if (exp->parts.count)
      count_variables(census, exp->parts, exp->kind == EXP_ITERATE ? is_test : is_coercion(exp));
  }
}

// Another variable of the type that is used twice or more, perhaps once by mistake.
static const Tally *rival_of(const Census *census, const Tally *unused) {
  for (int i = census->tallies.count - 1; i >= 0; i--) {
    const Tally *other = census->tallies.at[i];
    if (other->count > 2 && other->first->type == unused->first->type) return other;
  }
  return NULL;
}

// As `e_2` and `e'` are, which are easily taken for their neighbours.
static bool is_numbered(const Symbol *name) {
  return strchr("0123456789'", name->text[name->length - 1]);
}

// A conclusion names its inputs for the reader, so an unused one counts only if it has a rival.
// Even then, a rule with a condition may be a special case that needs no more than the rival.
void warn_of_unused_variables(Spec *spec, const Rule *draft) {
  Census census = {.arena = &spec->heap.scratch};
  count_variables(&census, draft->inputs, false);
  int inputs = census.tallies.count;
  bool has_condition = false;
  FOR_EACH (premise, draft->premises) {
    has_condition |= (*premise)->kind == PREMISE_IF;
    count_variables(&census, innermost(*premise)->inputs, false);
    count_variables(&census, innermost(*premise)->outputs, false);
  }
  count_variables(&census, draft->outputs, false);
  for (int i = 0; i < census.tallies.count; i++) {
    const Tally *tally = census.tallies.at[i];
    if (tally->count > 1 || tally->is_test) continue;
    if (i < inputs && has_condition && !is_numbered(tally->first->var->name)) continue;
    const Tally *rival = rival_of(&census, tally);
    const char *name = tally->first->var->name->text;
    if (rival)
      spec_warn(spec, tally->first->place, "unused-variable",
                "`%s` is bound and never used: is one `%s` meant to be `%s`? If not, write `_`",
                name, rival->first->var->name->text, name);
    else if (i >= inputs)
      spec_warn(spec, tally->first->place, "unused-variable",
                "`%s` is bound and never used: write `_` if that is meant", name);
  }
}

// Unmatched cases

static bool can_match(Spec *spec, Exp *pattern, const Shape *shape) {
  pattern = without_upcasts(pattern);
  if (pattern->kind == EXP_CASE) return pattern->constructor->shape == shape;
  return type_case(spec, pattern->type, shape);
}

static bool has_rule_for(Spec *spec, const Callable *relation, int input, const Shape *shape) {
  FOR_EACH (rule, relation->rules)
    if (can_match(spec, (*rule)->inputs.at[input], shape)) return true;
  return relation->otherwise && can_match(spec, relation->otherwise->inputs.at[input], shape);
}

// Nearly all inputs have a rule that takes any value, which saves going through their cases.
static bool takes_anything(const Callable *relation, int input) {
  FOR_EACH (rule, relation->rules)
    if ((*rule)->inputs.at[input]->kind == EXP_BIND) return true;
  return false;
}

// A relation that leaves out half of the cases or more is there to tell them from the others.
static void warn_of_input(Spec *spec, const Callable *relation, int input) {
  const Cases *cases = type_cases(spec, relation->inputs.at[input]);
  if (!cases || takes_anything(relation, input)) return;
  Buffer missing = {.arena = &spec->heap.scratch};
  int count = 0;
  FOR_EACH (each, *cases) {
    if (has_rule_for(spec, relation, input, each->shape)) continue;
    if (2 * ++count >= cases->count && !(count == 1 && relation->outputs.count)) return;
    buffer_add(&missing, count > 1 ? "`, `" : "");
    print_notation_of_types(&missing, each->notation, each->slots);
  }
  if (count)
    spec_warn(spec, relation->place, "unmatched-case",
              "no rule of `%s` matches the %s `%s` of `%s`: add a rule, or `hint(partial)`",
              relation->name->text, count > 1 ? "cases" : "case", buffer_string(&missing),
              type_text(spec, relation->inputs.at[input]));
}

void warn_of_unmatched_cases(Spec *spec) {
  FOR_EACH (each, spec->callables) {
    const Callable *relation = *each;
    if (!relation->notation || !relation->rules.count || hints_find(relation->hints, "partial"))
      continue;
    for (int i = 0; i < relation->inputs.count; i++) warn_of_input(spec, relation, i);
  }
}
