// Takes an entry through its two arrangers and into the rules in one call, as the Lua between those
// steps would cost as much as the rules do.
#include "lua/arrange.h"
#include "lua/calls.h"
#include "lua/view.h"

// The other arguments of `adder`, which become the upvalues of its result.
enum { TABLE = ENTRY_CALLABLE + 1, KIND, MATCHES, ACTIONS, SLOT, LIMIT };
// The inputs of its function.
enum { STORE_IN, TABLE_IN, KIND_IN, KEYSETS_IN, PRIORITY_IN, DATA_IN, LITERAL_IN, INPUT_COUNT };
// The stack of that result: its arguments, and then the fields of the entry.
enum { ENTRY = 1, STORE, INTO, MATCH, ACTION, ARGS, PRIORITY };

static bool push_fields(lua_State *L) {
  static const char *const NAMES[] = {"match", "action", "args", "priority", NULL};
  if (!lua_istable(L, ENTRY) || lua_getmetatable(L, ENTRY)) return false;
  lua_settop(L, PRIORITY);
  for (lua_pushnil(L); lua_next(L, ENTRY);) {
    int field = field_among(L, NAMES);
    if (field < 0) return false;
    lua_replace(L, MATCH + field);
  }
  return true;
}

// Returns the action's record with its arguments, or NO_VALUE.
static Value read_action(Engine *engine, Type *type) {
  enum { KNOWN = PRIORITY + 1, BLANK, ARRANGER };
  lua_State *L = engine->L;
  lua_pushvalue(L, ACTION);
  if (lua_rawget(L, lua_upvalueindex(ACTIONS)) != LUA_TTABLE) return NO_VALUE;
  lua_rawgeti(L, KNOWN, 1);
  lua_rawgeti(L, KNOWN, 2);
  Value blank = read_value(engine, BLANK, type, &(Path){.name = "the action"});
  size_t slot = (size_t)lua_tointeger(L, lua_upvalueindex(SLOT));
  Value list = arranged(engine, ARRANGER, lua_isnil(L, ARGS) ? 0 : ARGS, engine->viewed_list);
  return list ? heap_replace(&engine->spec.heap, blank, slot, list) : NO_VALUE;
}

static int add(lua_State *L) {
  const Callable *function = lua_touserdata(L, lua_upvalueindex(ENTRY_CALLABLE));
  const Handle *table = enter_handle(L, lua_upvalueindex(TABLE));
  const Handle *kind = lua_touserdata(L, lua_upvalueindex(KIND));
  Engine *engine = table->engine;
  Type **inputs = function->inputs.at;
  lua_settop(L, INTO);
  if (!push_fields(L)) return 0;
  if (!lua_isnil(L, PRIORITY) && !lua_isinteger(L, PRIORITY)) return 0;
  lua_Integer priority = lua_tointeger(L, PRIORITY);
  if (priority < 0 || priority > SMALL_MAX) return 0;
  Value values[INPUT_COUNT] = {[TABLE_IN] = table->root.value,
                               [KIND_IN] = kind->root.value,
                               [PRIORITY_IN] = small_value(priority),
                               [LITERAL_IN] = bool_value(false)};
  values[STORE_IN] = read_value(engine, STORE, inputs[STORE_IN], &(Path){.name = "the store"});
  values[DATA_IN] = read_action(engine, inputs[DATA_IN]);
  values[KEYSETS_IN] = arranged(engine, lua_upvalueindex(MATCHES), MATCH, inputs[KEYSETS_IN]);
  if (!values[DATA_IN] || !values[KEYSETS_IN] || !call_entry(engine, function, values)) return 0;
  Value outcome = values[0];
  if (!has_kind(outcome, KIND_CASE) || size_of(outcome) != 2 || !is_small(item_of(outcome, 1)) ||
      small_of(item_of(outcome, 1)) >= lua_tointeger(L, lua_upvalueindex(LIMIT)))
    return 0;
  push_into(engine, item_of(outcome, 0),
            part_type(&engine->spec, outcome, function->outputs.at[0], 0), INTO);
  lua_pushinteger(L, small_of(item_of(outcome, 1)));
  return 2;
}

// Returns the slot for the arguments in the record of an action, or -1.
static int find_slot(Engine *engine, const Callable *function) {
  Spec *spec = &engine->spec;
  Type **inputs = function->inputs.at;
  if (function->inputs.count != INPUT_COUNT || function->outputs.count != 1 || !engine->views ||
      !type_includes(spec, inputs[PRIORITY_IN], type_primitive(spec, TYPE_NAT)) ||
      !type_includes(spec, inputs[LITERAL_IN], type_primitive(spec, TYPE_BOOL)))
    return -1;
  const Fields *fields = type_fields(spec, inputs[DATA_IN]);
  int slot = field_named(engine->L, fields, SLOT);
  return slot >= 0 && type_includes(spec, fields->at[slot].type, engine->viewed_list) ? slot : -1;
}

// engine:adder(on_fault, name, table, kind, matches, actions, field, limit) gives a function of an
// entry, a store and a box, which gives the new store and the entry's id. `matches` is an arranger.
// For the name of an action, `actions` has its record and the arranger for the field of that.
//
// The function gives nothing for an entry that needs more, is refused, or whose id reaches the
// limit.
static int adder(lua_State *L) {
  const Callable *function = prepare_entry(L);
  Engine *engine = engine_self(L);
  luaL_checktype(L, ACTIONS, LUA_TTABLE);
  luaL_checkinteger(L, LIMIT);
  lua_settop(L, LIMIT);
  int slot = find_slot(engine, function);
  if (slot < 0) return 0;
  lua_pushinteger(L, slot);
  lua_replace(L, SLOT);
  to_handle_of(engine, TABLE, function->inputs.at[TABLE_IN]);
  to_handle_of(engine, KIND, function->inputs.at[KIND_IN]);
  lua_pushcclosure(L, add, LIMIT);
  return 1;
}

const luaL_Reg ADDING_METHODS[] = {{"adder", adder}, {0}};
