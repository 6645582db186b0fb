// A variable is a Lua table through which a viewed value is read and changed. It has a box of its
// own. A composite member is a variable too, which has an owner and a key in place of the box.
#include "lua/view.h"
#include "value/compare.h"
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

// A list like `models`, from the arguments from `first` on. Each element is the value of a
// variable, or is made from data. It stays as it is for nil, or if its byte in `fixed` is set.
static Value gather(const Handle *models, const char *fixed, int first) {
  Engine *engine = models->engine;
  lua_State *L = engine->L;
  size_t count = size_of(models->root.value);
  Value *items = list_to_array(&engine->spec.heap, models->root.value);
  for (int i = 0, given = lua_gettop(L) - first + 1; i < given && (size_t)i < count; i++) {
    if (fixed[i]) continue;
    Value value = variable_value(engine, first + i);
    if (value || !lua_isnil(L, first + i))
      items[i] = value ? value : view_like(engine, items[i], first + i);
  }
  return list_from_array(&engine->spec.heap, items, count);
}

// Stores the elements of a list in those arguments that are variables.
static void scatter(const Handle *list, int first, int count) {
  for (int i = 0; i < count && (size_t)i < size_of(list->root.value); i++) {
    Variable variable = own_variable(list->engine, first + i);
    if (variable.box) store(list->engine->L, variable, list_at(list->root.value, (size_t)i));
  }
}

// The arguments of `procedure`, which become the upvalues of its result.
enum { MODELS = 1, FIXED, RUN, SUBJECT, FINISH, USUAL, LIST_BOX, ENDING_BOX };

static const char *check_fixed(lua_State *L, const Handle *models) {
  size_t length;
  const char *fixed = luaL_checklstring(L, FIXED, &length);
  luaL_argcheck(L, length == size_of(models->root.value), FIXED, "not a byte for each element");
  return fixed;
}

static bool is_usual(lua_State *L, int ending) {
  const Handle *handle = to_handle(L, ending), *usual = to_handle(L, lua_upvalueindex(USUAL));
  return handle && usual &&
         value_equal(&usual->engine->spec.heap, handle->root.value, usual->root.value);
}

static int call_procedure(lua_State *L) {
  enum { STATE = 1, INTO, FIRST };
  const Handle *models = enter_handle(L, lua_upvalueindex(MODELS));
  int count = lua_gettop(L) - INTO, state = FIRST + count;
  if (count < 0 || (size_t)count > size_of(models->root.value)) return 0;
  Value list = gather(models, lua_tostring(L, lua_upvalueindex(FIXED)), FIRST);
  lua_pushvalue(L, lua_upvalueindex(RUN));
  lua_pushnil(L);
  lua_pushvalue(L, STATE);
  lua_pushvalue(L, lua_upvalueindex(SUBJECT));
  push_into(models->engine, list, models->type, lua_upvalueindex(LIST_BOX));
  lua_pushvalue(L, INTO);
  lua_pushvalue(L, lua_upvalueindex(LIST_BOX));
  lua_pushvalue(L, lua_upvalueindex(ENDING_BOX));
  lua_call(L, 7, 3);
  if (lua_isnil(L, state)) return 3;
  scatter(enter_list(L, state + 1), FIRST, count);
  if (is_usual(L, state + 2)) {
    lua_settop(L, state);
    return 1;
  }
  lua_copy(L, state, state + 1);
  lua_copy(L, lua_upvalueindex(FINISH), state);
  lua_call(L, 2, 2);
  return 2;
}

// procedure(models, fixed, run, subject, finish, usual) gives a function of a state, a box and
// variables, which are passed by value and result. It calls
//
//   run(nil, state, subject, list, box, box, box)
//
// for a new state, a new list and an ending. It gives that state if the ending is the usual one,
// and else the two results of finish(state, ending). For too many arguments it gives nothing.
static int procedure(lua_State *L) {
  const Handle *models = enter_list(L, MODELS);
  check_fixed(L, models);
  lua_settop(L, USUAL);
  push_handle(models->engine, models->root.value, models->type);
  push_handle(models->engine, models->root.value, models->type);
  lua_pushcclosure(L, call_procedure, ENDING_BOX);
  return 1;
}

// list_of(models, fixed, ...) gives the list that such a procedure would pass.
static int list_of(lua_State *L) {
  const Handle *models = enter_list(L, MODELS);
  push_value(models->engine, gather(models, check_fixed(L, models), FIXED + 1), models->type);
  return 1;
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
    {"new", new_variable},    {"load", load_value}, {"assign", assign},   {"set_class", set_class},
    {"procedure", procedure}, {"list_of", list_of}, {"call_on", call_on}, {0}};
