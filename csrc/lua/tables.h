// Fills the table that is on top of the Lua stack.
#ifndef P4SPECTEC_LUA_TABLES_H
#define P4SPECTEC_LUA_TABLES_H

#include <lua.h>

#include "base/error.h"

static inline void set_string(lua_State *L, const char *field, const char *text) {
  lua_pushstring(L, text);
  lua_setfield(L, -2, field);
}

static inline void set_integer(lua_State *L, const char *field, lua_Integer number) {
  lua_pushinteger(L, number);
  lua_setfield(L, -2, field);
}

// Sets `file` and `offset`, unless the place is nowhere.
static inline void set_place(lua_State *L, Place place) {
  if (!place.offset) return;
  set_integer(L, "file", place.file);
  set_integer(L, "offset", place.offset);
}

// Pops a value, and appends it to the array below.
static inline void append_top(lua_State *L) {
  lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

#endif
