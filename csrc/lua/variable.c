// A variable is a Lua table through which a viewed value is read and changed. It has a box of its
// own. A composite member is a variable too, which shares the box and has an owner and a key.
#include "lua/view.h"
#include "value/list.h"

// Their addresses are keys that no field's name can collide with, and the metatable's in the
// registry.
static const char BOX = 0, OWNER = 0, KEY = 0, METATABLE = 0;

// Returns NULL if it is no variable.
static Handle *box_of(lua_State *L, int index) {
  if (!lua_istable(L, index)) return NULL;
  lua_rawgetp(L, index, &BOX);
  Handle *box = to_handle(L, -1);
  lua_pop(L, 1);
  return box;
}

Handle *enter_variable(lua_State *L, int index) {
  Handle *box = box_of(L, index);
  if (!box) luaL_typeerror(L, index, "variable");
  engine_enter(box->engine, L); // NOLINT(clang-analyzer-core.NullDereference): that raised
  return box;
}

// Pushes the owner and the key of a member, and returns the index of the owner; or else 0.
static int push_owner(lua_State *L, int index) {
  if (lua_rawgetp(L, index, &OWNER) == LUA_TNIL) {
    lua_pop(L, 1);
    return 0;
  }
  luaL_checkstack(L, LUA_MINSTACK, "a value is nested too deep");
  lua_rawgetp(L, index, &KEY);
  return lua_gettop(L) - 1;
}

static Value load(lua_State *L, const Handle *box, int index) {
  int owner = push_owner(L, index);
  if (!owner) return box->root.value;
  Value member = view_member(box->engine, load(L, box, owner), owner + 1);
  if (!member) luaL_error(L, "the owner of this variable no longer has it as a member");
  lua_pop(L, 2);
  return member;
}

static void store(lua_State *L, Handle *box, int index, Value value) {
  int owner = push_owner(L, index);
  if (!owner) {
    refill(box, value, box->type);
    return;
  }
  store(L, box, owner, view_replace(box->engine, load(L, box, owner), owner + 1, value));
  lua_pop(L, 2);
}

// Returns NULL if it is no variable.
static Handle *own_box(Engine *engine, int index) {
  Handle *box = box_of(engine->L, index);
  if (box && box->engine != engine)
    luaL_error(engine->L, "this variable belongs to another specification");
  return box;
}

Value variable_value(Engine *engine, int index) {
  const Handle *box = own_box(engine, index);
  return box ? load(engine->L, box, index) : NO_VALUE;
}

static void push_empty_variable(lua_State *L, int fields) {
  lua_createtable(L, 0, fields);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &METATABLE);
  lua_setmetatable(L, -2);
}

static void push_variable(Engine *engine, Value value) {
  push_empty_variable(engine->L, 1);
  push_value(engine, value, engine->viewed);
  lua_rawsetp(engine->L, -2, &BOX);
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
  Handle *box = enter_variable(L, 1);
  push_value(box->engine, load(L, box, 1), box->type);
  return 1;
}

// assign(variable, data)
static int assign(lua_State *L) {
  Handle *box = enter_variable(L, 1);
  lua_settop(L, 2);
  store(L, box, 1, view_like(box->engine, load(L, box, 1), 2));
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
  Handle *box = enter_variable(L, 1);
  int key = member_key(L);
  Value member = view_member(box->engine, load(L, box, 1), key);
  if (!member) return leave_to_helper(L, "get_other", 2);
  if (push_scalar(box->engine, member)) return 1;
  push_empty_variable(L, 3);
  lua_rawgetp(L, 1, &BOX);
  lua_rawsetp(L, -2, &BOX);
  lua_pushvalue(L, 1);
  lua_rawsetp(L, -2, &OWNER);
  lua_pushvalue(L, key);
  lua_rawsetp(L, -2, &KEY);
  return 1;
}

static int set_member(lua_State *L) {
  Handle *box = enter_variable(L, 1);
  int key = member_key(L);
  Value value = load(L, box, 1);
  if (!view_member(box->engine, value, key)) return leave_to_helper(L, "set_other", 3);
  store(L, box, 1, view_set(box->engine, value, key, 3));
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
  read_value(engine, index, type_list(&engine->spec, engine->viewed), &(Path){.name = "the list"});
  return list;
}

// gather(models, spared, box, ...) gives a list like `models`. Each element is the value of a
// variable, or is made from data. It stays as it is for nil, or if `spared` has its position.
static int gather(lua_State *L) {
  enum { MODELS = 1, SPARED, INTO };
  const Handle *models = enter_list(L, MODELS);
  Engine *engine = models->engine;
  luaL_checktype(L, SPARED, LUA_TTABLE);
  size_t count = size_of(models->root.value);
  Value *items = list_to_array(&engine->spec.heap, models->root.value);
  for (int i = 0, last = lua_gettop(L) - INTO; i < last && (size_t)i < count; i++) {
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
    Handle *box = own_box(list->engine, i + 2);
    if (box) store(L, box, i + 2, list_at(list->root.value, (size_t)i));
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
    const Handle *box = box_of(L, FIRST + position);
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
