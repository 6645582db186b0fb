// Fills an engine with definitions, from the parser or from a tape.
#include "lua/engine.h"
#include "lua/fault.h"
#include "lua/read_el.h"
#include "validate/validate.h"
#include "validate/warnings.h"

// The first byte of a tape, which spares a clean specification the search for unused variables.
enum { CLEAN = 'c', WARNED = 'w' };

static void add_definition(Spec *spec, const Definition *definition, Recorder *recorder,
                           bool may_warn) {
  Drafts drafts = elaborate_definition(spec, definition);
  validate_definition(spec, drafts);
  if (may_warn)
    FOR_EACH (draft, drafts.rules) warn_of_unused_variables(spec, &draft->rule);
  if (recorder) record_definition(recorder, spec, definition);
  arena_reset(&spec->heap.scratch);
}

static int define_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  add_definition(&engine->spec, load_definition(L, 3, &engine->spec), lua_touserdata(L, 2), true);
  return 0;
}

static int replay_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  const char *tape = lua_tostring(L, 3);
  Player player = {&engine->spec, tape + 1, tape + lua_rawlen(L, 3), .arena = &engine->loading};
  for (const Definition *next = play_definition(&player); next; next = play_definition(&player))
    add_definition(&engine->spec, next, NULL, *tape != CLEAN);
  return 0;
}

static int finish_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  arena_free(&engine->loading);
  elaborate_end(&engine->spec);
  warn_of_unmatched_cases(&engine->spec);
  engine->pure = NEW_ARRAY(&engine->spec.arena, bool, engine->spec.callables.count);
  engine->borrows = NEW_ARRAY(&engine->spec.arena, bool, engine->spec.callables.count);
  machine_open(&engine->machine, &engine->spec, &LUA_HOST, *(Options *)lua_touserdata(L, 2));
  specialiser_open(&engine->specialiser, &engine->machine);
  engine->machine.specialiser = &engine->specialiser;
  return 0;
}

// Hands the second argument to `step`, and returns a fault or nothing. A step that goes wrong
// ends the loading.
static int load_step(Engine *engine, lua_CFunction step, void *context, EngineState next) {
  lua_settop(engine->L, 2);
  engine->state = ENGINE_BROKEN;
  if (protect(engine, step, context, NULL, 1) < 0) return 1;
  engine->state = next;
  return 0;
}

// engine:define(definition, also_on_tape). After a fault more may be defined, to find their faults
// too. A definition that only lacked a declaration may be tried again.
static int define(lua_State *L) {
  Engine *engine = engine_in_state(L, ENGINE_LOADING);
  luaL_checktype(L, 2, LUA_TTABLE);
  Recorder *recorder = lua_toboolean(L, 3) ? &engine->recorder : NULL;
  int faults = load_step(engine, define_protected, recorder, ENGINE_LOADING);
  engine->state = ENGINE_LOADING;
  return faults;
}

static int tape(lua_State *L) {
  const Engine *engine = engine_in_state(L, ENGINE_LOADING);
  lua_pushfstring(L, "%c", engine->spec.warnings.count ? WARNED : CLEAN);
  lua_pushlstring(L, engine->recorder.bytes.bytes, engine->recorder.bytes.length);
  lua_concat(L, 2);
  return 1;
}

// engine:replay(tape)
static int replay(lua_State *L) {
  Engine *engine = engine_in_state(L, ENGINE_LOADING);
  luaL_checktype(L, 2, LUA_TSTRING);
  return load_step(engine, replay_protected, NULL, ENGINE_LOADING);
}

static bool flag_option(lua_State *L, const char *name) {
  lua_getfield(L, 2, name);
  return lua_toboolean(L, -1);
}

static size_t limit_option(lua_State *L, const char *name) {
  lua_getfield(L, 2, name);
  if (lua_tointeger(L, -1) <= 0) luaL_error(L, "the option '%s' is a positive integer", name);
  return (size_t)lua_tointeger(L, -1);
}

static Specialise specialise_option(lua_State *L) {
  static const char *const NAMES[] = {"never", "hot", "always", NULL};
  lua_getfield(L, 2, "specialise");
  return (Specialise)luaL_checkoption(L, lua_gettop(L), "never", NAMES);
}

// engine:finish(options)
static int finish(lua_State *L) {
  Options options = {.il = flag_option(L, "il"),
                     .det = flag_option(L, "det"),
                     .coverage = flag_option(L, "coverage"),
                     .profile = flag_option(L, "profile"),
                     .specialise = specialise_option(L),
                     .max_depth = limit_option(L, "max_depth"),
                     .max_tail_calls = limit_option(L, "max_tail_calls"),
                     .max_memory = limit_option(L, "max_memory")};
  return load_step(engine_in_state(L, ENGINE_LOADING), finish_protected, &options, ENGINE_READY);
}

static int type_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  lua_pushinteger(L, type_number(engine, load_type(L, 3, &engine->spec)));
  return 1;
}

// engine:type(tree) gives the number of a type, or nil and a fault.
static int type(lua_State *L) {
  Engine *engine = engine_self(L);
  luaL_checktype(L, 2, LUA_TTABLE);
  lua_settop(L, 2);
  return protect(engine, type_protected, NULL, NULL, 1) < 0 ? return_fault(L) : 1;
}

const luaL_Reg LOAD_METHODS[] = {{"define", define}, {"tape", tape}, {"replay", replay},
                                 {"finish", finish}, {"type", type}, {0}};
