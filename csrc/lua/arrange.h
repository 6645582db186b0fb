// Arrangers turn the matches or the arguments of an entry, given by name or by position, into a
// list of the rules. What one cannot take goes to a check in Lua, which words the error or makes
// the data plainer.
#ifndef P4SPECTEC_LUA_ARRANGE_H
#define P4SPECTEC_LUA_ARRANGE_H

#include "lua/engine.h"

// Uses the arranger at an index on the data at `given`, or on none for 0, and asks no check.
// Returns NO_VALUE unless that gives a list of the wanted type. It leaves junk on the stack.
Value arranged(Engine *engine, int function, int given, Type *wanted);
// Where the key that `lua_next` has given stands among some names, which end in NULL; or -1.
int field_among(lua_State *L, const char *const *names);

extern const luaL_Reg ARRANGING_FUNCTIONS[], ADDING_METHODS[];

#endif
