// A variable is a Lua table through which a viewed value is read and changed. It has a box of its
// own. A composite member is a variable too, which has an owner and a key in place of the box.
#include "lua/view.h"
#include "value/list.h"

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

static void push_variable(Engine *engine, Value value) {
  push_empty_variable(engine->L, 1);
  push_value(engine, value, engine->viewed);
  lua_rawseti(engine->L, -2, BOX);
}

// new(value or variable, data?) gives a variable of its own, to which `data` has been assigned.
static int new_variable(lua_State *L) {
  Engine *engine;
  Value value = check_viewed(L, 1, &engine);
  push_variable(engine, lua_isnoneornil(L, 2) ? value : view_like(engine, value, 2));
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
  Value value = load(L, self);
  if (!view_member(self.box->engine, value, key)) return leave_to_helper(L, "set_other", 3);
  store(L, self, view_set(self.box->engine, value, key, 3));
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

// Lists of viewed values, as the arguments of a call

Handle *enter_list(lua_State *L, int index) {
  Handle *list = enter_handle(L, index);
  Engine *engine = list->engine;
  if (!engine->views) luaL_error(L, "this specification has no views");
  check_conforms(engine, list->root.value, list->type, type_list(&engine->spec, engine->viewed),
                 &(Path){.name = "the list"});
  return list;
}

// gather(models, spared, box, ...) gives a list like `models`. Each element is the value of a
// variable, or is made from data. It stays as it is for nil, or if `spared` has its position. With
// too many arguments it gives nothing.
static int gather(lua_State *L) {
  enum { MODELS = 1, SPARED, INTO };
  const Handle *models = enter_list(L, MODELS);
  Engine *engine = models->engine;
  luaL_checktype(L, SPARED, LUA_TTABLE);
  size_t count = size_of(models->root.value);
  int given = lua_gettop(L) - INTO;
  if (given < 0 || (size_t)given > count) return 0;
  Value *items = list_to_array(&engine->spec.heap, models->root.value);
  for (int i = 0; i < given; i++) {
    int index = INTO + 1 + i;
    Value value = variable_value(engine, index);
    if (!value) {
      bool is_spared = lua_rawgeti(L, SPARED, i + 1) != LUA_TNIL || lua_isnil(L, index);
      lua_pop(L, 1);
      value = is_spared ? items[i] : view_like(engine, items[i], index);
    }
    items[i] = value;
  }
  push_into(engine, list_from_array(&engine->spec.heap, items, count), models->type, INTO);
  return 1;
}

// scatter(list, ...) stores its elements in those arguments that are variables.
static int scatter(lua_State *L) {
  const Handle *list = enter_list(L, 1);
  for (int i = 0, last = lua_gettop(L) - 1; i < last && (size_t)i < size_of(list->root.value);
       i++) {
    Variable variable = own_variable(list->engine, i + 2);
    if (variable.box) store(L, variable, list_at(list->root.value, (size_t)i));
  }
  return 0;
}

// The index in a list of the argument at a position, or -1.
static ptrdiff_t index_at(lua_State *L, int order, int position, Value list) {
  lua_rawgeti(L, order, position);
  lua_Unsigned index = (lua_Unsigned)lua_tointeger(L, -1) - 1;
  lua_pop(L, 1);
  return index < size_of(list) ? (ptrdiff_t)index : -1;
}

// call_on(box, order, count, function, first) calls the function on `first` and on `count` elements
// of the list in the box: `order` has the index of each, or nil. A composite one comes as a
// variable, and goes back into the list if the function changes it. It gives one result.
static int call_on(lua_State *L) {
  enum { LIST = 1, ORDER, COUNT, FUNCTION, FIRST };
  Handle *list = enter_list(L, LIST);
  Engine *engine = list->engine;
  luaL_checktype(L, ORDER, LUA_TTABLE);
  int count = (int)luaL_checkinteger(L, COUNT);
  lua_settop(L, FIRST);
  luaL_checkstack(L, 2 * count + LUA_MINSTACK, "too many arguments");
  for (int position = 1; position <= count; position++) {
    ptrdiff_t index = index_at(L, ORDER, position, list->root.value);
    Value value = index < 0 ? NO_VALUE : list_at(list->root.value, (size_t)index);
    if (!value)
      lua_pushnil(L);
    else if (!push_scalar(engine, value))
      push_variable(engine, value);
  }
  for (int index = FUNCTION; index <= FIRST + count; index++) lua_pushvalue(L, index);
  lua_call(L, count + 1, 1);
  for (int position = 1; position <= count; position++) {
    const Handle *box = variable_at(L, FIRST + position).box;
    ptrdiff_t index = box && box->refilled ? index_at(L, ORDER, position, list->root.value) : -1;
    if (index < 0) continue;
    engine_enter(engine, L);
    refill(list, list_update(&engine->spec.heap, list->root.value, (size_t)index, box->root.value),
           list->type);
  }
  return 1;
}

const luaL_Reg VARIABLE_FUNCTIONS[] = {
    {"new", new_variable}, {"load", load_value}, {"assign", assign},   {"set_class", set_class},
    {"gather", gather},    {"scatter", scatter}, {"call_on", call_on}, {0}};
