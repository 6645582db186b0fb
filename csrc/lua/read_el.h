// Reads the parser's trees from the Lua stack, and takes them through elaboration and validation.
// Faults in them are raised as errors of the specification.
#ifndef P4SPECTEC_LUA_READ_EL_H
#define P4SPECTEC_LUA_READ_EL_H

#include <lua.h>

#include "lang/spec.h"

// Resets the heap's scratch arena. After the last definition, call elaborate_end.
void load_definition(lua_State *L, int definition, Spec *spec);
Type *load_type(lua_State *L, int tree, Spec *spec);
// A closed expression, as a rule in `arena` that has no inputs and one output.
Rule *load_expression(lua_State *L, int tree, Spec *spec, Type *expected, Arena *arena);

#endif
