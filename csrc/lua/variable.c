#include "lua/variable.h"

// Keys that no member has.
static const lua_Integer BOX = LUA_MININTEGER, OWNER = LUA_MININTEGER + 1, KEY = LUA_MININTEGER + 2;
// Its address is the key in the registry.
static const char METATABLE = 0;

typedef struct Variable {
  // Its own, or that of its outermost owner. NULL if the Lua value is no variable.
  Handle *box;
  // How many owners it has.
  int depth;
  int index;
} Variable;

static Variable variable_at(lua_State *L, int index) {
  Variable variable = {.index = index};
  if (!lua_istable(L, index)) return variable;
  for (int table = index; lua_rawgeti(L, table, BOX) == LUA_TNIL; table = lua_gettop(L)) {
    luaL_checkstack(L, LUA_MINSTACK, "a value is nested too deep");
    if (lua_rawgeti(L, table, OWNER) != LUA_TTABLE) {
      lua_pop(L, 2 * variable.depth + 2);
      return variable;
    }
    variable.depth++;
  }
  variable.box = to_handle(L, -1);
  lua_pop(L, 2 * variable.depth + 1);
  return variable;
}

static Variable enter_variable(lua_State *L, int index) {
  Variable variable = variable_at(L, index);
  if (!variable.box) {
    luaL_typeerror(L, index, "variable");
    __builtin_unreachable();
  }
  engine_enter(variable.box->engine, L);
  return variable;
}

static Variable own_variable(Engine *engine, int index) {
  Variable variable = variable_at(engine->L, index);
  if (variable.box && variable.box->engine != engine)
    luaL_error(engine->L, "this variable belongs to another specification");
  return variable;
}

// Pushes the owner of a member, and then its key.
static Variable push_owner(lua_State *L, Variable member) {
  lua_rawgeti(L, member.index, OWNER);
  lua_rawgeti(L, member.index, KEY);
  return (Variable){member.box, member.depth - 1, lua_gettop(L) - 1};
}

static Value load(lua_State *L, Variable variable) {
  if (!variable.depth) return variable.box->root.value;
  Variable owner = push_owner(L, variable);
  Value member = view_member(owner.box->engine, load(L, owner), owner.index + 1);
  if (!member) luaL_error(L, "the owner of this variable no longer has it as a member");
  lua_pop(L, 2);
  return member;
}

static void store(lua_State *L, Variable variable, Value value) {
  if (!variable.depth) {
    refill(variable.box, value, variable.box->type);
    return;
  }
  Variable owner = push_owner(L, variable);
  store(L, owner, view_replace(owner.box->engine, load(L, owner), owner.index + 1, value));
  lua_pop(L, 2);
}

Value variable_value(Engine *engine, int index) {
  Variable variable = own_variable(engine, index);
  return variable.box ? load(engine->L, variable) : NO_VALUE;
}

void variable_store(Engine *engine, int index, Value value) {
  Variable variable = own_variable(engine, index);
  if (variable.box) store(engine->L, variable, value);
}

Value variable_if_changed(lua_State *L, int index) {
  const Handle *box = variable_at(L, index).box;
  if (!box || !box->refilled) return NO_VALUE;
  engine_enter(box->engine, L);
  return box->root.value;
}

Value check_variable(lua_State *L, int index, Engine **engine) {
  Variable variable = enter_variable(L, index);
  *engine = variable.box->engine;
  return load(L, variable);
}

static void push_empty_variable(lua_State *L, int fields) {
  lua_createtable(L, 0, fields);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLE);
  lua_setmetatable(L, -2);
}

void push_variable(Engine *engine, Value value, int spare) {
  lua_State *L = engine->L;
  Variable variable = spare ? own_variable(engine, spare) : (Variable){0};
  if (variable.box && !variable.depth) {
    refill(variable.box, value, engine->viewed);
    variable.box->refilled = false;
    lua_pushvalue(L, spare);
    return;
  }
  push_empty_variable(L, 1);
  push_value(engine, value, engine->viewed);
  lua_rawseti(L, -2, BOX);
}

// new(value or variable, data?, spare?) gives a variable of its own, to which `data` has been
// assigned.
static int new_variable(lua_State *L) {
  Engine *engine;
  Value value = check_viewed(L, 1, &engine);
  lua_settop(L, 3);
  push_variable(engine, lua_isnil(L, 2) ? value : view_like(engine, value, 2), 3);
  return 1;
}

// load(variable)
static int load_value(lua_State *L) {
  Variable self = enter_variable(L, 1);
  push_value(self.box->engine, load(L, self), self.box->type);
  return 1;
}

// assign(variable, data)
static int assign(lua_State *L) {
  Variable self = enter_variable(L, 1);
  lua_settop(L, 2);
  store(L, self, view_like(self.box->engine, load(L, self), 2));
  return 0;
}

// Lua counts elements from 1. Returns the index of the key as a view takes it.
static int member_key(lua_State *L) {
  if (!lua_isinteger(L, 2)) return 2;
  lua_pushinteger(L, (lua_Integer)((lua_Unsigned)lua_tointeger(L, 2) - 1));
  return lua_gettop(L);
}

static int leave_to_helper(lua_State *L, const char *name, int arguments) {
  lua_settop(L, arguments);
  push_helper(L, name);
  lua_insert(L, 1);
  lua_call(L, arguments, 1);
  return 1;
}

static int get_member(lua_State *L) {
  Variable self = enter_variable(L, 1);
  int key = member_key(L);
  Value member = view_member(self.box->engine, load(L, self), key);
  if (!member) return leave_to_helper(L, "get_other", 2);
  if (push_scalar(self.box->engine, member)) return 1;
  push_empty_variable(L, 2);
  lua_pushvalue(L, 1);
  lua_rawseti(L, -2, OWNER);
  lua_pushvalue(L, key);
  lua_rawseti(L, -2, KEY);
  return 1;
}

static int set_member(lua_State *L) {
  Variable self = enter_variable(L, 1);
  int key = member_key(L);
  Value changed = view_set(self.box->engine, load(L, self), key, 3);
  if (!changed) return leave_to_helper(L, "set_other", 3);
  store(L, self, changed);
  return 0;
}

// set_class(metatable) makes that the metatable of variables.
static int set_class(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_settop(L, 1);
  luaL_setfuncs(L, (luaL_Reg[]){{"__index", get_member}, {"__newindex", set_member}, {0}}, 0);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &METATABLE);
  return 0;
}

const luaL_Reg VARIABLE_FUNCTIONS[] = {
    {"new", new_variable}, {"load", load_value}, {"assign", assign}, {"set_class", set_class}, {0}};
