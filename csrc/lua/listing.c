// What Lua can learn about a specification without running it.
#include "lang/inspect.h"
#include "lang/print.h"
#include "lang/template.h"
#include "lua/handle.h"
#include "structure/structure.h"

static Buffer new_buffer(Engine *engine) { return (Buffer){.arena = &engine->spec.heap.scratch}; }

static int il(lua_State *L) {
  Engine *engine = engine_self(L);
  Buffer text = new_buffer(engine);
  print_il(&text, &engine->spec);
  lua_pushlstring(L, text.bytes, text.length);
  return 1;
}

static void print_named(Buffer *text, Spec *spec, const Symbol *title, Algorithm *algorithm) {
  name_variables(spec, algorithm);
  if (text->length) buffer_add_char(text, '\n');
  print_algorithm(text, spec, title, algorithm);
}

static void print_groups(Buffer *text, Spec *spec, const Callable *relation) {
  const Symbol *printed = NULL;
  for (int i = 0; i <= relation->rules.count; i++) {
    const Rule *rule = i < relation->rules.count ? relation->rules.at[i] : relation->otherwise;
    if (!rule || rule->group == printed) continue;
    printed = rule->group;
    print_named(text, spec, printed, structure_group(spec, relation, printed));
  }
}

// engine:sl(by_groups)
static int sl(lua_State *L) {
  Engine *engine = engine_self(L);
  Spec *spec = &engine->spec;
  Buffer text = new_buffer(engine);
  FOR_EACH (item, spec->callables) {
    const Callable *callable = *item;
    if (callable->provider > BY_TABLE) continue;
    if (!lua_toboolean(L, 2))
      print_named(&text, spec, callable->name, structure_to_run(spec, callable));
    else if (callable->notation)
      print_groups(&text, spec, callable);
    else
      print_named(&text, spec, callable->name, structure_function(spec, callable));
  }
  lua_pushlstring(L, text.bytes, text.length);
  return 1;
}

typedef struct Counts {
  int calls, ifs, lets, elses;
} Counts;

static void count_premise(Counts *counts, const Premise *premise) {
  PremiseKind kind = innermost(premise)->kind;
  counts->calls += kind == PREMISE_RULE || kind == PREMISE_NOT;
  counts->ifs += kind == PREMISE_IF;
  counts->lets += kind == PREMISE_LET;
}

static void count_rule(Counts *written, Counts *elaborated, const Rule *rule) {
  FOR_EACH (premise, rule->premises) {
    if ((*premise)->number) count_premise(written, *premise);
    count_premise(elaborated, *premise);
  }
}

static void count_block(Counts *counts, Block block) {
  FOR_EACH (item, block) {
    const Step *step = *item;
    if (step->premise) count_premise(counts, step->premise);
    if (step->kind == STEP_CASE)
      counts->ifs += step->arms.count - (step->total && step->arms.count > 1);
    if (step->arms.count) counts->elses += step->arms.count - 1;
    FOR_EACH (arm, step->arms) count_block(counts, arm->block);
    count_block(counts, step->block);
  }
}

static void set_counts(lua_State *L, const char *stage, Counts counts) {
  lua_newtable(L);
  set_integer(L, "rule", counts.calls);
  set_integer(L, "if", counts.ifs);
  set_integer(L, "let", counts.lets);
  lua_setfield(L, -2, stage);
}

static int stats(lua_State *L) {
  Spec *spec = &engine_self(L)->spec;
  Counts written = {0}, elaborated = {0}, structured = {0};
  Rules rules = all_rules(spec);
  FOR_EACH (rule, rules) count_rule(&written, &elaborated, *rule);
  FOR_EACH (callable, spec->callables) {
    const Algorithm *algorithm = structure_to_run(spec, *callable);
    count_block(&structured, algorithm->body);
    count_block(&structured, algorithm->otherwise);
  }
  lua_newtable(L);
  // The author writes a let as an if.
  set_counts(L, "el", (Counts){.calls = written.calls, .ifs = written.ifs + written.lets});
  set_counts(L, "il", elaborated);
  set_counts(L, "sl", structured);
  set_integer(L, "elses", structured.elses);
  return 1;
}

static int warnings(lua_State *L) {
  Spec *spec = &engine_self(L)->spec;
  lua_newtable(L);
  for (int i = 0; i < spec->warnings.count; i++) {
    lua_newtable(L);
    set_place(L, spec->warnings.at[i].place);
    set_string(L, "code", spec->warnings.at[i].code);
    set_string(L, "message", spec->warnings.at[i].message);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

static void set_types(Engine *engine, const char *field, Types types) {
  lua_createtable(engine->L, types.count, 0);
  for (int i = 0; i < types.count; i++) {
    lua_pushinteger(engine->L, type_number(engine, types.at[i]));
    lua_rawseti(engine->L, -2, i + 1);
  }
  lua_setfield(engine->L, -2, field);
}

// engine:signature(name) gives the numbers of the types of `inputs` and `outputs` unless they are
// generic, and the names of the `hints` as a set; or nothing if there is no such callable.
static int signature(lua_State *L) {
  Engine *engine = engine_self(L);
  size_t length;
  const char *name = luaL_checklstring(L, 2, &length);
  const Callable *callable = spec_find_callable(&engine->spec, name, length);
  if (!callable) return 0;
  lua_newtable(L);
  if (!callable->type_parameters.count) {
    set_types(engine, "inputs", callable->inputs);
    set_types(engine, "outputs", callable->outputs);
  }
  lua_newtable(L);
  FOR_EACH (hint, callable->hints) {
    lua_pushboolean(L, true);
    lua_setfield(L, -2, hint->name->text);
  }
  lua_setfield(L, -2, "hints");
  return 1;
}

enum { HINT_NAME = 3, HINT_ITEMS };

static void fill_from_items(Buffer *buffer, int hole, void *context) {
  lua_State *L = context;
  if (lua_rawgeti(L, HINT_ITEMS, hole + 1) != LUA_TSTRING) luaL_error(L, "the items are strings");
  buffer_add_bytes(buffer, lua_tostring(L, -1), lua_rawlen(L, -1));
  lua_pop(L, 1);
}

// engine:hint_text(name, hint, items)
static int hint_text(lua_State *L) {
  Engine *engine = engine_self(L);
  const Hint *hint = hints_find(check_callable(engine, 2)->hints, luaL_checkstring(L, HINT_NAME));
  luaL_checktype(L, HINT_ITEMS, LUA_TTABLE);
  if (!hint) return 0;
  Buffer text = new_buffer(engine);
  fill_template(&text, hint, (Holes){(int)lua_rawlen(L, HINT_ITEMS), fill_from_items, L});
  lua_pushlstring(L, text.bytes, text.length);
  return 1;
}

// engine:takes_strings(type) says whether a Lua string is itself a value of the type.
static int takes_strings(lua_State *L) {
  Engine *engine = engine_self(L);
  Type *type = type_expand(&engine->spec, check_type(engine, 2));
  while (type->kind == TYPE_OPTION) type = type_expand(&engine->spec, type->parts.at[0]);
  lua_pushboolean(L, type->kind == TYPE_TEXT || (type->def && type->def->form == FORM_EXTERN));
  return 1;
}

const luaL_Reg LISTING_METHODS[] = {{"il", il},
                                    {"sl", sl},
                                    {"stats", stats},
                                    {"warnings", warnings},
                                    {"signature", signature},
                                    {"hint_text", hint_text},
                                    {"takes_strings", takes_strings},
                                    {0}};
