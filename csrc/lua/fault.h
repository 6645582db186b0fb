// Describes what went wrong, as plain tables that lua/p4spectec/base/faults.lua dresses up.
#ifndef P4SPECTEC_LUA_FAULT_H
#define P4SPECTEC_LUA_FAULT_H

#include "lua/engine.h"

// A Lua function of the engine and a depth. Gives the last error, with the calls above that depth.
int describe_error(lua_State *L);
// Pushes an array of frames, from the record of a failure (explain.h).
void push_derivation(Engine *engine, Value record);
// Pushes only where its frames failed: the site numbers of premises, and last that of the relation
// or function if it had no case for its inputs.
void push_causes(Engine *engine, Value record);
// Pushes an array of values.
void push_inputs(Engine *engine, const Value *values, Types types);
// Returns nil, and the fault that is on top of the stack.
int return_fault(lua_State *L);

#endif
