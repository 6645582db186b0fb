#include "validate/variables.h"

#include <string.h>

#include "base/buffer.h"

static char sign_of(const Iteration *iteration) { return iteration->optional ? '?' : '*'; }

static Var *new_var(Variables *variables, const Symbol *name, Type *type, const char *dimensions,
                    size_t count) {
  Var *var = NEW(variables->arena, Var);
  const char *kept = count ? spec_symbol(variables->spec, dimensions, count)->text : "";
  *var = (Var){.name = name, .dimensions = kept, .type = type};
  return var;
}

Iteration *enter_iteration(Variables *variables, const Iteration *draft) {
  Iteration *iteration = NEW(variables->arena, Iteration);
  iteration->optional = draft->optional;
  PUSH(&variables->spec->heap.scratch, variables->iterators, iteration);
  return iteration;
}

// Uses

static Var *element_under(Variables *variables, Iteration *iteration, Var *whole) {
  FOR_EACH (link, iteration->consumes)
    if (link->whole == whole) return link->element;
  Var *element = new_var(variables, whole->name, whole->type->parts.at[0], whole->dimensions,
                         strlen(whole->dimensions) - 1);
  PUSH(variables->arena, iteration->consumes, (Link){element, whole});
  return element;
}

// Going outwards from the first `count` iterators, each consumes the next of the `remaining`
// dimensions if it is of that kind. Returns NULL if a dimension is left over.
static Var *consume(Variables *variables, Var *whole, const char *remaining, int count) {
  if (!*remaining) return whole;
  while (count && sign_of(variables->iterators.at[count - 1]) != *remaining) count--;
  Var *outer = count ? consume(variables, whole, remaining + 1, count - 1) : NULL;
  return outer ? element_under(variables, variables->iterators.at[count - 1], outer) : NULL;
}

// The signs of the iterators, innermost first.
static const char *dimensions_here(Variables *variables) {
  int count = variables->iterators.count;
  char *dimensions = NEW_ARRAY(&variables->spec->heap.scratch, char, count + 1);
  for (int i = 0; i < count; i++) dimensions[i] = sign_of(variables->iterators.at[count - 1 - i]);
  return dimensions;
}

Var *use_variable(Variables *variables, const Exp *occurrence) {
  Var *whole = table_get(&variables->known, occurrence->var->name);
  Var *var = consume(variables, whole, whole->dimensions, variables->iterators.count);
  const char *name = whole->name->text;
  if (!var)
    raise_error(&variables->spec->errors, occurrence->place,
                "`%s` is bound as `%s%s`, but used here as `%s%s`", name, name, whole->dimensions,
                name, dimensions_here(variables));
  return var;
}

// Binders

static bool exps_mention(Exps exps, const Symbol *name) {
  FOR_EACH (exp, exps)
    if (((*exp)->kind == EXP_VAR && (*exp)->var->name == name) || exps_mention((*exp)->parts, name))
      return true;
  return false;
}

static bool rule_mentions(const Rule *rule, const Symbol *name) {
  FOR_EACH (each, rule->premises) {
    const Premise *premise = *each;
    while (premise->body) premise = premise->body;
    if (exps_mention(premise->inputs, name) || exps_mention(premise->outputs, name)) return true;
  }
  return exps_mention(rule->inputs, name) || exps_mention(rule->outputs, name);
}

// Primes, and a number once those would be hard to count.
static const Symbol *name_for_copy(Variables *variables, const Symbol *name) {
  enum { MOST_PRIMES = 3 };
  for (int primes = variables->repeats.count + 1;; primes++) {
    Buffer text = {.arena = &variables->spec->heap.scratch};
    buffer_format(&text, "%s%.*s", name->text, primes <= MOST_PRIMES ? primes : 1, "'''");
    if (primes > MOST_PRIMES) buffer_format(&text, "%d", primes);
    const Symbol *copy = spec_symbol(variables->spec, text.bytes, text.length);
    if (!table_get(&variables->bound, copy) && !rule_mentions(variables->draft, copy)) return copy;
  }
}

// Has each iterator collect the variable, and returns the whole that they make of it.
static Var *collect(Variables *variables, Var *var) {
  const char *dimensions = dimensions_here(variables);
  int count = variables->iterators.count;
  for (int depth = 1; depth <= count; depth++) {
    Iteration *iteration = variables->iterators.at[count - depth];
    Type *type = type_iterated(variables->spec, var->type, iteration->optional);
    Var *whole = new_var(variables, var->name, type, dimensions, (size_t)depth);
    PUSH(variables->arena, iteration->collects, (Link){var, whole});
    var = whole;
  }
  return var;
}

Var *bind_variable(Variables *variables, const Exp *occurrence) {
  Arena *scratch = &variables->spec->heap.scratch;
  const Symbol *name = occurrence->var->name;
  Var *first = table_get(&variables->bound, name);
  Var *var =
      new_var(variables, first ? name_for_copy(variables, name) : name, occurrence->type, "", 0);
  if (is_wildcard(var)) return var;
  Var *whole = collect(variables, var);
  table_set(scratch, &variables->bound, whole->name, whole);
  if (!first) {
    PUSH(scratch, variables->newcomers, whole);
    return var;
  }
  if (strcmp(first->dimensions, whole->dimensions) != 0)
    raise_error(&variables->spec->errors, occurrence->place,
                "this pattern binds both `%s%s` and `%s%s`; one name has one dimension", name->text,
                first->dimensions, name->text, whole->dimensions);
  PUSH(scratch, variables->repeats, (Repeat){occurrence->place, first, whole});
  return var;
}

void finish_pattern(Variables *variables) {
  FOR_EACH (var, variables->newcomers)
    table_set(&variables->spec->heap.scratch, &variables->known, (*var)->name, *var);
  variables->newcomers.count = 0;
}
