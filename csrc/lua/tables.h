// Small helpers for Lua's tables. Those that set a field work on the top of the stack.
#ifndef P4SPECTEC_LUA_TABLES_H
#define P4SPECTEC_LUA_TABLES_H

#include <lua.h>
#include <stdbool.h>
#include <string.h>

#include "base/error.h"

static inline bool is_key(lua_State *L, int index, const char *name) {
  size_t length = 0;
  const char *key = lua_type(L, index) == LUA_TSTRING ? lua_tolstring(L, index, &length) : NULL;
  return key && length == strlen(name) && memcmp(key, name, length) == 0;
}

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

// A place as one number, which tells the premises and definitions of a specification apart.
static inline lua_Integer site_number(Place place) {
  return (lua_Integer)place.file << 32 | place.offset;
}

// Pops a value, and appends it to the array below.
static inline void append_top(lua_State *L) {
  lua_rawseti(L, -2, (lua_Integer)lua_rawlen(L, -2) + 1);
}

// Like luaL_testudata, for a metatable that the registry has under an address, which is faster.
static inline void *to_userdata(lua_State *L, int index, const void *key) {
  if (lua_type(L, index) != LUA_TUSERDATA || !lua_getmetatable(L, index)) return NULL;
  lua_rawgetp(L, LUA_REGISTRYINDEX, key);
  int is_ours = lua_rawequal(L, -1, -2);
  lua_pop(L, 2);
  return is_ours ? lua_touserdata(L, index) : NULL;
}

#endif
