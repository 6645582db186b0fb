#ifndef P4SPECTEC_LUA_POOL_H
#define P4SPECTEC_LUA_POOL_H

#include <lua.h>

// Gives the state a faster allocator, for good. The argument is the path of this library.
int pool_allocations(lua_State *L);

#endif
