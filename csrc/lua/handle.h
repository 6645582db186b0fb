// Values as Lua sees them. Booleans, texts and integers of 64 bits are Lua's own. An option is its
// content, or the marker `none`. All else is a handle, which keeps the value alive.
//
// A handle remembers a type that its value is known to have, so passing it back costs no walk.
#ifndef P4SPECTEC_LUA_HANDLE_H
#define P4SPECTEC_LUA_HANDLE_H

#include "lua/engine.h"

typedef struct Handle {
  Root root;
  // NULL once it has been finalized.
  Engine *engine;
  // Without type parameters. NULL if unknown.
  Type *type;
} Handle;

void handle_register(lua_State *L);
extern const luaL_Reg HANDLE_METHODS[], HANDLE_METAMETHODS[];
// The metamethod, which needs the table of methods as its upvalue.
int handle_index(lua_State *L);

// Returns NULL if it is no handle.
Handle *to_handle(lua_State *L, int index);
int is_value(lua_State *L);
int shape_and_owner(lua_State *L);
void push_none(lua_State *L);
bool is_none(lua_State *L, int index);

void push_value(Engine *engine, Value value, Type *type);
// The type of a slot, field, component, element or content. Both types may be NULL.
Type *part_type(Spec *spec, Value whole, Type *type, size_t index);
// Returns NULL for a type that has type parameters in it.
Type *closed_type(Type *type);

#endif
