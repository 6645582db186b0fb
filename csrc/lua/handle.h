// Values as Lua sees them. Booleans, texts and integers of 64 bits are Lua's own. An option is its
// content, or the marker `none`. All else is a handle, which keeps the value alive.
//
// A handle remembers a type that its value is known to have, so passing it back costs no walk.
//
// Making a handle costs more than most of what is done with one. So the private functions that run
// for each packet can put a result into a *box*: a handle that its owner has shared with nobody,
// and lets them refill.
#ifndef P4SPECTEC_LUA_HANDLE_H
#define P4SPECTEC_LUA_HANDLE_H

#include "lua/engine.h"

typedef struct Handle {
  Root root;
  // NULL once it has been finalized.
  Engine *engine;
  // Without type parameters. NULL if unknown.
  Type *type;
  // An address that only handles have.
  const void *mark;
  bool refilled;
} Handle;

void handle_register(lua_State *L);
extern const luaL_Reg HANDLE_METHODS[], HANDLE_METAMETHODS[], BOX_FUNCTIONS[];
// The metamethod, which needs the table of methods as its upvalue.
int handle_index(lua_State *L);

// Returns NULL if it is no handle.
Handle *to_handle(lua_State *L, int index);
// Raises an error if it is no handle, and else enters its engine.
Handle *enter_handle(lua_State *L, int index);
int is_value(lua_State *L);
int shape_and_owner(lua_State *L);
void push_none(lua_State *L);
bool is_none(lua_State *L, int index);

void push_value(Engine *engine, Value value, Type *type);
// The same, but if it takes a handle and there is one at `box`, that is refilled and pushed.
void push_into(Engine *engine, Value value, Type *type, int box);
void refill(Handle *box, Value value, Type *type);
// Pushes a handle, even for a value that needs none.
void push_handle(Engine *engine, Value value, Type *type);
// Pushes an integer, or beyond 64 bits a string "0x...".
void push_number(Engine *engine, Value number);
void push_hex(Engine *engine, Value number);
// The type of a slot, field, component, element or content. Both types may be NULL.
Type *part_type(Spec *spec, Value whole, Type *type, size_t index);
// Returns NULL for a type that has type parameters in it.
Type *closed_type(Type *type);

#endif
