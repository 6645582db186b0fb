// Numbers as the control plane spells them. lua/p4spectec/base/number.lua has their form in Lua.
#ifndef P4SPECTEC_LUA_NUMBERS_H
#define P4SPECTEC_LUA_NUMBERS_H

#include "lua/view.h"

// An integer in decimal, `0x` or `0b`, or an address. Returns NO_VALUE for any other text.
Value spelled_number(Engine *engine, const char *text, size_t length);
// The same for such a text, an integer or a Boolean in Lua.
Value number_of_data(Engine *engine, int data);
// Its low bits, as a signed or an unsigned number.
Value wrapped_number(Heap *heap, Value number, uint64_t width, bool is_signed);
// A value like the model, with this number. Returns NO_VALUE unless the model is a Boolean or has a
// fixed width, and there is a number that fits. A signed one may also be given by its bits.
Value with_number(Engine *engine, Value model, Value number);

extern const luaL_Reg NUMBER_FUNCTIONS[];

#endif
