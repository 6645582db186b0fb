// An engine is a specification and its machine, as Lua holds them. Its userdata and each of its
// handles own one reference, so a value may outlive the specification that it came from.
//
// The engine's errors become Lua errors. Inside `protect` they are caught and described as faults;
// anywhere else they are the caller's misuse, and reach it as messages.
#ifndef P4SPECTEC_LUA_ENGINE_H
#define P4SPECTEC_LUA_ENGINE_H

#include <lauxlib.h>

#include "elaborate/tape.h"
#include "eval/machine.h"
#include "lua/tables.h"
#include "specialise/specialiser.h"

typedef enum EngineState { ENGINE_LOADING, ENGINE_BROKEN, ENGINE_READY } EngineState;

typedef struct Engine {
  // First, so that its errors lead back to the engine.
  Spec spec;
  Machine machine;
  // The machine uses this one unless Lua has given it another.
  Specialiser specialiser;
  EngineState state;
  // For tapes, until the specification is ready.
  Arena loading;
  Recorder recorder;
  size_t references;
  // The coroutine that is using the engine, and whether it does so inside `protect`.
  lua_State *L;
  bool protected;
  // Lua knows types by their numbers, which count from 1.
  VECTOR(Type *) types;
  // For each callable, whether its Lua function may be skipped or repeated.
  bool *pure;
  // And whether it only borrows its inputs, which then come in boxes; and how many are lent now.
  bool *borrows;
  int lent;
  uint64_t impure_calls;
  // The machine's clock at which a run is stopped, or 0.
  uint64_t deadline;
  // The variant that has views (view.h), the type of its lists, and the views by their shapes.
  Type *viewed, *viewed_list;
  struct View *views;
  int view_count;
} Engine;

// The user values of an engine's userdata.
enum {
  ENGINE_EXTERNS = 1,
  ENGINE_DEBUG,
  ENGINE_BOXES,
  ENGINE_CAUSE,
  ENGINE_USER_VALUES = ENGINE_CAUSE
};

extern const Host LUA_HOST;

// Begins a call from Lua. It may collect, so it comes before any value is read.
void engine_enter(Engine *engine, lua_State *L);
// The same for a method, and for one of an engine that is ready.
Engine *engine_in_state(lua_State *L, EngineState state);
Engine *engine_self(lua_State *L);
void engine_release(Engine *engine);

// Calls `function` with the engine's userdata, `context`, and some values from the top of the
// stack. `kept`, if given, is a root meanwhile. Returns the number of its results, or -1 after
// pushing a table that describes an error.
int protect(Engine *engine, lua_CFunction function, void *context, Root *kept, int extra_arguments);
// For a function that `protect` calls.
static inline Engine *engine_of_call(lua_State *L) { return *(Engine **)lua_touserdata(L, 1); }

int type_number(Engine *engine, Type *type);
Type *check_type(Engine *engine, int index);
// The argument is a name, with `$` for a function.
Callable *check_callable(Engine *engine, int index);

extern const luaL_Reg LOAD_METHODS[], RUN_METHODS[], LISTING_METHODS[], MEASURE_METHODS[],
    OUTLINE_METHODS[], HOST_METHODS[], PARSING_METHODS[], SPECIALISING_METHODS[], VIEW_METHODS[];
int engine_new(lua_State *L);
void engine_register(lua_State *L);

#endif
