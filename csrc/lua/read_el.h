// Reads the parser's trees from the Lua stack.
// Faults in them are raised as errors of the specification.
#ifndef P4SPECTEC_LUA_READ_EL_H
#define P4SPECTEC_LUA_READ_EL_H

#include <lua.h>

#include "elaborate/el.h"

// As it was written, in the heap's scratch arena.
Definition *load_definition(lua_State *L, int tree, Spec *spec);
// These two are also elaborated and validated.
Type *load_type(lua_State *L, int tree, Spec *spec);
// A closed expression, as a rule in `arena` that has no inputs and one output.
Rule *load_expression(lua_State *L, int tree, Spec *spec, Type *expected, Arena *arena);

#endif
