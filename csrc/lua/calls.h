// Entries: C closures that run one relation or function, which is not looked up again.
#ifndef P4SPECTEC_LUA_CALLS_H
#define P4SPECTEC_LUA_CALLS_H

#include "lua/handle.h"

// The first arguments of what makes an entry, and the first upvalues of the entry.
enum { ENTRY_ENGINE = 1, ENTRY_ON_FAULT, ENTRY_CALLABLE };

// Checks those arguments, and turns the callable's name into what the entry needs.
const Callable *prepare_entry(lua_State *L);
// For the entry that is running, whose first argument is lost. It takes the inputs from `values`
// and leaves the outputs there; or it pushes the two results for a fault, and returns false.
bool call_entry(Engine *engine, const Callable *callable, Value *values);
// Replaces the data at `index` by a handle, for an input that is the same in every call.
const Handle *to_handle_of(Engine *engine, int index, Type *type);

#endif
