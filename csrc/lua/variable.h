// A variable is a Lua table through which a viewed value is read and changed. It has a box of its
// own. A composite member is a variable too, which has an owner and a key in place of the box.
#ifndef P4SPECTEC_LUA_VARIABLE_H
#define P4SPECTEC_LUA_VARIABLE_H

#include "lua/view.h"

// If `spare` is not 0 and there is a variable at that index, that one is used again.
void push_variable(Engine *engine, Value value, int spare);
// Enters the engine of what must be a variable.
Value check_variable(lua_State *L, int index, Engine **engine);
// Returns NO_VALUE if it is no variable.
Value variable_value(Engine *engine, int index);
// Does nothing if what is at `index` is no variable.
void variable_store(Engine *engine, int index, Value value);
// The value of a variable of its own that has been changed, or else NO_VALUE.
Value variable_if_changed(lua_State *L, int index);

// passing.c. Enters the engine of a handle, which must be a list of values of the variant.
Handle *enter_list(lua_State *L, int index);

extern const luaL_Reg VARIABLE_FUNCTIONS[], PASSING_FUNCTIONS[], PASSING_METHODS[];

#endif
