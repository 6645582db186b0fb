#ifndef P4SPECTEC_LUA_UTILITIES_H
#define P4SPECTEC_LUA_UTILITIES_H

#include <lauxlib.h>

extern const luaL_Reg UTILITIES[];

#endif
