#include "structure/structure.h"

#include "lang/inspect.h"
#include "structure/chain.h"
#include "structure/guard.h"
#include "structure/rename.h"
#include "structure/tidy.h"

// How much of what the rules' inputs have in common goes into the inputs of the algorithm.
typedef enum Sharing { SHARE_NOTHING, SHARE_WHAT_CANNOT_FAIL, SHARE_ALL } Sharing;

typedef struct Generaliser {
  Spec *spec;
  Arena *arena;
  Sharing sharing;
  // For each rule, the parts of its inputs that it must still match itself.
  Matches *rest;
} Generaliser;

static bool same_layer(Spec *spec, const Exp *first, const Exp *other) {
  Guard a, b;
  if (first->kind != other->kind || first->parts.count != other->parts.count) return false;
  bool tests = guard_of_pattern(spec, first, &a);
  if (tests != guard_of_pattern(spec, other, &b)) return false;
  return !tests || guards_equal(spec, a, b);
}

static bool share_layer(Generaliser *generaliser, Exps patterns) {
  const Exp *first = patterns.at[0];
  bool has_layers = first->kind >= EXP_CASE && first->kind <= EXP_UPCAST;
  if (generaliser->sharing == SHARE_NOTHING || !has_layers || first->kind == EXP_ITERATE)
    return false;
  FOR_EACH (pattern, patterns) {
    if (!same_layer(generaliser->spec, first, *pattern)) return false;
    if (generaliser->sharing != SHARE_ALL && !layer_always_matches(generaliser->spec, *pattern))
      return false;
  }
  return true;
}

// An iteration or a constant is shared whole or not at all.
static Exp *share_whole(Generaliser *generaliser, Exps patterns) {
  Spec *spec = generaliser->spec;
  const Exp *first = patterns.at[0];
  if (generaliser->sharing == SHARE_NOTHING || first->kind == EXP_BIND) return NULL;
  if (generaliser->sharing != SHARE_ALL && !always_matches(spec, first)) return NULL;
  Exp *shared = copy_exp(spec, first);
  for (int i = 1; i < patterns.count; i++)
    if (!merge_exps(spec, shared, copy_exp(spec, patterns.at[i]))) return NULL;
  return shared;
}

static bool all_wildcards(Exps patterns) {
  FOR_EACH (pattern, patterns)
    if ((*pattern)->kind != EXP_BIND || !is_wildcard((*pattern)->var)) return false;
  return true;
}

static Exp *share_variable(Generaliser *generaliser, Exps patterns, Type *type) {
  const Exp *first = patterns.at[0];
  Var *var = new_variable(generaliser->spec, type);
  bool stays_wild = generaliser->sharing != SHARE_NOTHING && all_wildcards(patterns);
  if (first->kind == EXP_BIND && (stays_wild || !is_wildcard(first->var))) {
    var->name = first->var->name;
    var->dimensions = first->var->dimensions;
  }
  for (int i = 0; i < patterns.count; i++)
    PUSH(generaliser->arena, generaliser->rest[i], (Match){patterns.at[i], var});
  return variable_exp(generaliser->spec, EXP_BIND, var, first->place);
}

static Exps new_column(Generaliser *generaliser, int count) {
  return (Exps){NEW_ARRAY(generaliser->arena, Exp *, count), count, count};
}

// Anti-unification: the most specific pattern that covers one pattern of each rule.
static Exp *generalise(Generaliser *generaliser, Exps patterns, Type *type) {
  if (!share_layer(generaliser, patterns)) {
    Exp *whole = share_whole(generaliser, patterns);
    return whole ? whole : share_variable(generaliser, patterns, type);
  }
  const Exp *first = patterns.at[0];
  Exp *layer = copy_node(generaliser->spec, first);
  for (int i = 0; i < first->parts.count; i++) {
    Exps column = new_column(generaliser, patterns.count);
    for (int row = 0; row < column.count; row++) column.at[row] = patterns.at[row]->parts.at[i];
    PUSH(generaliser->arena, layer->parts,
         generalise(generaliser, column, first->parts.at[i]->type));
    layer->binds |= LAST(layer->parts)->binds;
  }
  return layer;
}

static Exp *declared_input(Spec *spec, const Callable *callable, int index) {
  Var *var = new_variable(spec, callable->inputs.at[index]);
  if (callable->parameter_names && callable->parameter_names[index])
    var->name = callable->parameter_names[index];
  return variable_exp(spec, EXP_BIND, var, NOWHERE);
}

static Exp *shared_input(Generaliser *generaliser, Rules rules, int index, Type *type) {
  Exps column = new_column(generaliser, rules.count);
  for (int row = 0; row < column.count; row++) column.at[row] = rules.at[row]->inputs.at[index];
  return generalise(generaliser, column, type);
}

// The rules of a group, or all of them, with `otherwise` last.
static Rules select_rules(Arena *arena, const Callable *callable, const Symbol *group) {
  Rules rules = {0};
  FOR_EACH (rule, callable->rules)
    if (!group || (*rule)->group == group) PUSH(arena, rules, *rule);
  if (callable->otherwise && (!group || callable->otherwise->group == group))
    PUSH(arena, rules, callable->otherwise);
  return rules;
}

static Algorithm *structure(Spec *spec, const Callable *callable, const Symbol *group,
                            Sharing sharing) {
  Arena *arena = &spec->heap.scratch;
  Rules rules = select_rules(arena, callable, group);
  Generaliser generaliser = {spec, arena, sharing, NEW_ARRAY(arena, Matches, rules.count)};
  Algorithm *algorithm = NEW(arena, Algorithm);
  for (int i = 0; i < callable->inputs.count; i++)
    PUSH(arena, algorithm->inputs,
         rules.count ? shared_input(&generaliser, rules, i, callable->inputs.at[i])
                     : declared_input(spec, callable, i));
  for (int i = 0; i < rules.count; i++) {
    Block *block = rules.at[i] == callable->otherwise ? &algorithm->otherwise : &algorithm->body;
    add_chain(spec, block, rules.at[i], generaliser.rest[i], sharing != SHARE_NOTHING);
  }
  tidy_block(spec, &algorithm->body);
  tidy_block(spec, &algorithm->otherwise);
  return algorithm;
}

Algorithm *structure_to_run(Spec *spec, const Callable *callable) {
  return structure(spec, callable, NULL, SHARE_NOTHING);
}

Algorithm *structure_function(Spec *spec, const Callable *function) {
  return structure(spec, function, NULL, SHARE_WHAT_CANNOT_FAIL);
}

Algorithm *structure_group(Spec *spec, const Callable *relation, const Symbol *group) {
  return structure(spec, relation, group, SHARE_ALL);
}
