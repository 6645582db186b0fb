// Hands coverage and profiles to Lua.
#include "lang/fallible.h"
#include "lang/inspect.h"
#include "lua/engine.h"

static Coverage *coverage_of(Engine *engine) {
  if (!engine->machine.options.coverage)
    raise_error(&engine->spec.errors, NOWHERE, "load the specification with `coverage = true`");
  return &engine->machine.coverage;
}

// Sets a count, and the number of its counter.
static void set_counter(lua_State *L, const Coverage *coverage, const uint64_t *counter,
                        const char *count_field, const char *number_field) {
  set_integer(L, count_field, (lua_Integer)*counter);
  set_integer(L, number_field, counter - coverage->counters + 1);
}

static void push_premises(lua_State *L, const Coverage *coverage, Fallible *known,
                          const Rule *rule) {
  const uint64_t *row = coverage_row(coverage, rule);
  lua_newtable(L);
  for (int i = 0; i < rule->premises.count; i++) {
    if (!rule->premises.at[i]->number) continue;
    lua_newtable(L);
    set_place(L, rule->premises.at[i]->place);
    set_counter(L, coverage, row + counter_held(i), "held", "held_counter");
    set_counter(L, coverage, row + counter_failed(i), "failed", "failed_counter");
    set_integer(L, "site", site_number(rule->premises.at[i]->place));
    bool repeats = i + 1 < rule->premises.count && !rule->premises.at[i + 1]->number;
    lua_pushboolean(L, repeats || premise_can_fail(known, rule->premises.at[i]));
    lua_setfield(L, -2, "can_fail");
    append_top(L);
  }
}

static int coverage(lua_State *L) {
  Engine *engine = engine_self(L);
  const Coverage *counts = coverage_of(engine);
  Rules rules = all_rules(&engine->spec);
  Fallible known = find_fallible(&engine->spec);
  lua_newtable(L);
  FOR_EACH (rule, rules) {
    lua_newtable(L);
    set_string(L, "name", (*rule)->name->text);
    set_place(L, (*rule)->place);
    set_counter(L, counts, coverage_row(counts, *rule) + COUNTER_FIRED, "fired", "counter");
    push_premises(L, counts, &known, *rule);
    lua_setfield(L, -2, "premises");
    append_top(L);
  }
  return 1;
}

// Gives the `name`, `site` and `counter` of each relation and function that lacks a case.
static int gaps(lua_State *L) {
  Engine *engine = engine_self(L);
  const Coverage *counts = coverage_of(engine);
  Fallible known = {.spec = &engine->spec};
  lua_newtable(L);
  FOR_EACH (callable, engine->spec.callables) {
    if (!(*callable)->rules.count || !lacks_a_case(&known, *callable)) continue;
    lua_newtable(L);
    set_string(L, "name", (*callable)->name->text);
    set_integer(L, "site", site_number((*callable)->place));
    set_counter(L, counts, coverage_gap(counts, *callable), "failed", "counter");
    append_top(L);
  }
  return 1;
}

// engine:take_coverage(remembers). If it remembers, a call that was counted may not be again.
static int take_coverage(lua_State *L) {
  Engine *engine = engine_self(L);
  Coverage *counts = coverage_of(engine);
  bool remembers = lua_toboolean(L, 2);
  lua_newtable(L);
  for (size_t i = 0; i < counts->count; i++) {
    if (!counts->counters[i]) continue;
    counts->counters[i] = 0;
    lua_pushinteger(L, (lua_Integer)i + 1);
    append_top(L);
  }
  // A remembered call would fire no rule.
  if (!remembers) memo_clear(&engine->machine.memo);
  return 1;
}

// Gives the firings since the last call as a string of `Firing`s. The record goes on after a call,
// unless its argument is true.
static int take_firings(lua_State *L) {
  Engine *engine = engine_self(L);
  Coverage *counts = coverage_of(engine);
  bool stops = lua_toboolean(L, 2);
  lua_pushlstring(L, (const char *)counts->firings.at,
                  (size_t)counts->firings.count * sizeof(Firing));
  counts->firings.count = 0;
  counts->record.errors = stops ? NULL : &engine->spec.errors;
  if (!stops) machine_forget(&engine->machine);
  return 1;
}

static int profile(lua_State *L) {
  Engine *engine = engine_self(L);
  if (!engine->machine.options.profile)
    raise_error(&engine->spec.errors, NOWHERE, "load the specification with `profile = true`");
  lua_newtable(L);
  FOR_EACH (callable, engine->spec.callables) {
    Profile counts = machine_routine(&engine->machine, *callable, false)->profile;
    if (!counts.calls) continue;
    lua_newtable(L);
    set_string(L, "name", (*callable)->name->text);
    set_integer(L, "calls", (lua_Integer)counts.calls + (lua_Integer)counts.memo_hits);
    set_integer(L, "failures", (lua_Integer)counts.failures);
    set_integer(L, "memo_hits", (lua_Integer)counts.memo_hits);
    lua_pushnumber(L, (lua_Number)counts.nanoseconds / 1e9);
    lua_setfield(L, -2, "seconds");
    append_top(L);
  }
  return 1;
}

// How often the heap has been collected, which tells how much the rules have built.
static int collections(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)engine_self(L)->spec.heap.collections);
  return 1;
}

const luaL_Reg MEASURE_METHODS[] = {{"coverage", coverage},
                                    {"gaps", gaps},
                                    {"take_coverage", take_coverage},
                                    {"take_firings", take_firings},
                                    {"profile", profile},
                                    {"collections", collections},
                                    {0}};
