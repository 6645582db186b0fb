// Specialisers that Lua owns, so that the code for a program is freed with what runs the program.
#include "lua/engine.h"

static const char OWNED[] = "p4spectec.specialiser";

typedef struct Owned {
  Specialiser specialiser;
  // It holds a reference to this. NULL once it has been finalized.
  Engine *engine;
} Owned;

static int finalize(lua_State *L) {
  Owned *owned = lua_touserdata(L, 1);
  Engine *engine = owned->engine;
  if (!engine) return 0;
  if (owned->specialiser.code && machine_depth(&engine->machine)) {
    // Its code may be running. This asks Lua to try again in its next cycle.
    luaL_setmetatable(L, OWNED);
    return 0;
  }
  if (engine->machine.specialiser == &owned->specialiser)
    engine->machine.specialiser = &engine->specialiser;
  specialiser_close(&owned->specialiser);
  owned->engine = NULL;
  engine_release(engine);
  return 0;
}

// engine:specialiser() gives a new one.
static int new_specialiser(lua_State *L) {
  Engine *engine = engine_self(L);
  Owned *owned = lua_newuserdatauv(L, sizeof *owned, 0);
  if (luaL_newmetatable(L, OWNED)) luaL_setfuncs(L, (luaL_Reg[]){{"__gc", finalize}, {0}}, 0);
  lua_setmetatable(L, -2);
  specialiser_open(&owned->specialiser, &engine->machine);
  owned->engine = engine;
  engine->references++;
  return 1;
}

// engine:use(specialiser) makes it the one for later runs, for as long as it lives.
static int use(lua_State *L) {
  Engine *engine = engine_self(L);
  Owned *owned = luaL_checkudata(L, 2, OWNED);
  luaL_argcheck(L, owned->engine == engine, 2, "it belongs to another specification");
  engine->machine.specialiser = &owned->specialiser;
  return 0;
}

// engine:specialised() gives the size in words of the code in use, and how often runs have left it.
static int specialised(lua_State *L) {
  const Specialiser *specialiser = engine_self(L)->machine.specialiser;
  lua_pushinteger(L, specialiser->code ? specialiser->next - specialiser->code : 0);
  lua_pushinteger(L, (lua_Integer)specialiser->escapes);
  return 2;
}

// These two stand in for hints, in rules that cannot be changed, and pass over unknown names.

// engine:specialise(name, from_host_only)
static int specialise(lua_State *L) {
  Engine *engine = engine_self(L);
  size_t length;
  const char *name = luaL_checklstring(L, 2, &length);
  const Callable *callable = spec_find_callable(&engine->spec, name, length);
  Entry entry = lua_toboolean(L, 3) ? ENTRY_FROM_HOST : ENTRY_ALWAYS;
  if (callable) machine_specialise(&engine->machine, callable, entry);
  return 0;
}

// engine:static(name)
static int make_static(lua_State *L) {
  Spec *spec = &engine_self(L)->spec;
  size_t length;
  const char *name = luaL_checklstring(L, 2, &length);
  TypeDef *def = table_get(&spec->types_by_name, spec_symbol(spec, name, length));
  if (def) def->is_static = true;
  return 0;
}

const luaL_Reg SPECIALISING_METHODS[] = {{"specialiser", new_specialiser}, {"use", use},
                                         {"specialise", specialise},       {"static", make_static},
                                         {"specialised", specialised},     {0}};
