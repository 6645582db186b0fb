#include "lua/engine.h"

#include <stdlib.h>

#include "lua/arrange.h"
#include "lua/fault.h"
#include "lua/variable.h"
#include "value/collect.h"

static const char ENGINE[] = "p4spectec.engine";

// Roughly what a specification weighs, so that Lua's collector does not overlook dead ones.
enum { ENGINE_KILOBYTES = 1024 };

static void unwind(Errors *errors) {
  Engine *engine = (Engine *)((char *)errors - offsetof(Engine, spec.errors));
  lua_State *L = engine->L;
  // A deep conversion may have filled the stack.
  if (!lua_checkstack(L, 2)) lua_pop(L, 2);
  if (engine->protected)
    lua_pushlightuserdata(L, engine);
  else
    lua_pushstring(L, errors->message);
  lua_error(L);
}

// A finalizer can start at any allocation, in the middle of another use of the engine.
static void refuse_finalizers(lua_State *L) {
  if (lua_gc(L, LUA_GCISRUNNING) < 0) luaL_error(L, "a specification cannot be used from __gc");
}

void engine_enter(Engine *engine, lua_State *L) {
  refuse_finalizers(L);
  engine->L = L;
  engine->protected = false;
  Heap *heap = &engine->spec.heap;
  heap->walk_start = 0;
  if (heap->promoted) {
    // Dead handles keep values alive, and Lua does not know their weight.
    int kilobytes = (int)(heap->promoted / 1024 % INT32_MAX);
    heap->promoted = 0;
    if (kilobytes && lua_gc(L, LUA_GCISRUNNING)) lua_gc(L, LUA_GCSTEP, kilobytes);
  }
  if (engine->state == ENGINE_READY && heap->wants_collection) machine_collect(&engine->machine);
  if (heap->scratch.blocks) arena_reset(&heap->scratch);
}

Engine *engine_in_state(lua_State *L, EngineState state) {
  Engine **owner = to_userdata(L, 1, ENGINE);
  Engine *engine = owner ? *owner : NULL;
  if (!engine || engine->state != state) {
    luaL_argerror(L, 1, "the specification is not ready for this");
    __builtin_unreachable();
  }
  engine_enter(engine, L);
  return engine;
}

Engine *engine_self(lua_State *L) { return engine_in_state(L, ENGINE_READY); }

void engine_release(Engine *engine) {
  if (--engine->references) return;
  arena_free(&engine->loading);
  specialiser_close(&engine->specialiser);
  machine_close(&engine->machine);
  spec_close(&engine->spec);
  free(engine);
}

static int finalize(lua_State *L) {
  Engine **owner = lua_touserdata(L, 1);
  if (*owner) engine_release(*owner);
  *owner = NULL;
  return 0;
}

int protect(Engine *engine, lua_CFunction function, void *context, Root *kept,
            int extra_arguments) {
  lua_State *L = engine->L;
  int base = lua_gettop(L) - extra_arguments;
  Machine *machine = &engine->machine;
  size_t depth = machine->frames ? machine_depth(machine) : 0;
  lua_pushcfunction(L, function);
  lua_pushvalue(L, 1);
  lua_pushlightuserdata(L, context);
  lua_rotate(L, base + 1, 3);
  engine->protected = true;
  if (kept) heap_link(&engine->spec.heap, kept);
  int status = lua_pcall(L, 2 + extra_arguments, LUA_MULTRET, 0);
  if (kept) heap_unlink(kept);
  engine->L = L;
  engine->protected = false;
  bool is_fault = status != LUA_OK && lua_touserdata(L, -1) == engine;
  if (is_fault) {
    lua_pushcfunction(L, describe_error);
    lua_pushvalue(L, 1);
    lua_pushinteger(L, (lua_Integer)depth);
    status = lua_pcall(L, 2, 1, 0);
  }
  if (machine->frames) machine_unwind(machine, depth);
  if (status != LUA_OK) lua_error(L);
  return is_fault ? -1 : lua_gettop(L) - base;
}

int type_number(Engine *engine, Type *type) {
  if (type->number) return type->number;
  PUSH(&engine->spec.arena, engine->types, type);
  return type->number = engine->types.count;
}

Type *check_type(Engine *engine, int index) {
  lua_Integer number = luaL_checkinteger(engine->L, index);
  luaL_argcheck(engine->L, number >= 1 && number <= engine->types.count, index, "no such type");
  return engine->types.at[number - 1];
}

Callable *check_callable(Engine *engine, int index) {
  size_t length;
  const char *name = luaL_checklstring(engine->L, index, &length);
  Callable *callable = spec_find_callable(&engine->spec, name, length);
  if (!callable)
    raise_error(&engine->spec.errors, NOWHERE, "the specification has no %s %s",
                *name == '$' ? "function" : "relation", name);
  return callable;
}

// The argument is the function that shows the values of debug premises.
int engine_new(lua_State *L) {
  refuse_finalizers(L);
  luaL_checktype(L, 1, LUA_TFUNCTION);
  if (lua_gc(L, LUA_GCISRUNNING)) lua_gc(L, LUA_GCSTEP, ENGINE_KILOBYTES);
  Engine **owner = lua_newuserdatauv(L, sizeof(Engine *), ENGINE_USER_VALUES);
  *owner = NULL;
  luaL_setmetatable(L, ENGINE);
  lua_newtable(L);
  lua_setiuservalue(L, -2, ENGINE_EXTERNS);
  lua_newtable(L);
  lua_setiuservalue(L, -2, ENGINE_BOXES);
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, ENGINE_DEBUG);
  Engine *engine = *owner = calloc(1, sizeof(Engine));
  if (!engine) return luaL_error(L, "not enough memory");
  engine->references = 1;
  engine->L = L;
  engine->spec.errors.unwind = unwind;
  engine->loading.errors = &engine->spec.errors;
  engine->recorder.bytes.arena = &engine->loading;
  spec_open(&engine->spec);
  return 1;
}

void engine_register(lua_State *L) {
  luaL_newmetatable(L, ENGINE);
  lua_pushvalue(L, -1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, ENGINE);
  lua_newtable(L);
  luaL_setfuncs(L, LOAD_METHODS, 0);
  luaL_setfuncs(L, RUN_METHODS, 0);
  luaL_setfuncs(L, HOST_METHODS, 0);
  luaL_setfuncs(L, LISTING_METHODS, 0);
  luaL_setfuncs(L, OUTLINE_METHODS, 0);
  luaL_setfuncs(L, MEASURE_METHODS, 0);
  luaL_setfuncs(L, PARSING_METHODS, 0);
  luaL_setfuncs(L, VIEW_METHODS, 0);
  luaL_setfuncs(L, PASSING_METHODS, 0);
  luaL_setfuncs(L, ADDING_METHODS, 0);
  luaL_setfuncs(L, SPECIALISING_METHODS, 0);
  lua_setfield(L, -2, "__index");
  lua_pushcfunction(L, finalize);
  lua_setfield(L, -2, "__gc");
  lua_pushstring(L, ENGINE);
  lua_setfield(L, -2, "__metatable");
  lua_pop(L, 1);
}
