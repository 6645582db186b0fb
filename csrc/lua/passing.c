// Passes variables by value and result: from Lua to a relation, and from an extern to Lua. The
// rules have the arguments as one list of viewed values.
#include "lua/calls.h"
#include "lua/variable.h"
#include "value/compare.h"
#include "value/list.h"

Handle *enter_list(lua_State *L, int index) {
  Handle *list = enter_handle(L, index);
  Engine *engine = list->engine;
  if (!engine->views) luaL_error(L, "this specification has no views");
  if (list->type != engine->viewed_list)
    check_conforms(engine, list->root.value, list->type, engine->viewed_list,
                   &(Path){.name = "the list"});
  return list;
}

// From Lua to the rules

// What stands for the arguments that are not given. One whose byte in `fixed` is set always does.
typedef struct Defaults {
  const Handle *list;
  const char *fixed;
} Defaults;

static Defaults check_defaults(lua_State *L, int index) {
  size_t length;
  Defaults defaults = {enter_list(L, index), luaL_checklstring(L, index + 1, &length)};
  luaL_argcheck(L, length == size_of(defaults.list->root.value), index + 1,
                "not a byte for each element");
  return defaults;
}

// The list of the arguments from `first` on. Each is the value of a variable, or is made from data.
static Value gather(Defaults defaults, int first, int given) {
  Engine *engine = defaults.list->engine;
  size_t count = size_of(defaults.list->root.value);
  Value *items = list_to_array(&engine->spec.heap, defaults.list->root.value);
  for (int i = 0; i < given && (size_t)i < count; i++) {
    if (defaults.fixed[i]) continue;
    Value value = variable_value(engine, first + i);
    if (value || !lua_isnil(engine->L, first + i))
      items[i] = value ? value : view_like(engine, items[i], first + i);
  }
  return list_from_array(&engine->spec.heap, items, count);
}

static void scatter(Engine *engine, Value list, int first, int given) {
  for (int i = 0; i < given && (size_t)i < size_of(list); i++)
    variable_store(engine, first + i, list_at(list, (size_t)i));
}

// gather(defaults, fixed, ...) gives the list of the arguments.
static int gather_list(lua_State *L) {
  Defaults defaults = check_defaults(L, 1);
  push_value(defaults.list->engine, gather(defaults, 3, lua_gettop(L) - 2), defaults.list->type);
  return 1;
}

// scatter(list, ...) stores its elements in those arguments that are variables.
static int scatter_list(lua_State *L) {
  const Handle *list = enter_list(L, 1);
  scatter(list->engine, list->root.value, 2, lua_gettop(L) - 1);
  return 0;
}

// The other arguments of `procedure`, which become the upvalues of its result.
enum { SUBJECT = ENTRY_CALLABLE + 1, DEFAULTS, FIXED, USUAL, FINISH, PROCEDURE };
// The inputs and outputs of its relation.
enum { STATE_IN, SUBJECT_IN, LIST_IN, STATE_OUT = 0, LIST_OUT, ENDING_OUT, PROCEDURE_VALUES };

typedef struct Procedure {
  const Callable *relation;
  Defaults defaults;
  const Handle *subject, *usual;
} Procedure;

static int call_procedure(lua_State *L) {
  enum { STATE = 1, INTO, FIRST };
  const Procedure *self = lua_touserdata(L, lua_upvalueindex(PROCEDURE));
  Engine *engine = enter_handle(L, lua_upvalueindex(DEFAULTS))->engine;
  int given = lua_gettop(L) - INTO;
  if (given < 0 || (size_t)given > size_of(self->defaults.list->root.value)) return 0;
  Types inputs = self->relation->inputs, outputs = self->relation->outputs;
  Value values[PROCEDURE_VALUES];
  values[LIST_IN] = gather(self->defaults, FIRST, given);
  values[STATE_IN] = read_value(engine, STATE, inputs.at[STATE_IN], &(Path){.name = "the state"});
  values[SUBJECT_IN] = self->subject->root.value;
  if (!call_entry(engine, self->relation, values)) return 2;
  scatter(engine, values[LIST_OUT], FIRST, given);
  bool is_usual = value_equal(&engine->spec.heap, values[ENDING_OUT], self->usual->root.value);
  if (!is_usual) lua_pushvalue(L, lua_upvalueindex(FINISH));
  push_into(engine, values[STATE_OUT], outputs.at[STATE_OUT], INTO);
  if (is_usual) return 1;
  push_value(engine, values[ENDING_OUT], outputs.at[ENDING_OUT]);
  lua_call(L, 2, 2);
  return 2;
}

// engine:procedure(on_fault, relation, subject, defaults, fixed, usual, finish) gives a function of
// a state, a box and arguments. The relation takes the state, the subject and their list, and gives
// a new state, a new list and an ending. The function gives that state if the ending is the usual
// one, and else the two results of finish(state, ending). For too many arguments it gives nothing.
static int procedure(lua_State *L) {
  const Callable *relation = prepare_entry(L);
  Defaults defaults = check_defaults(L, DEFAULTS);
  Engine *engine = engine_self(L);
  Types inputs = relation->inputs, outputs = relation->outputs;
  if (defaults.list->engine != engine || inputs.count != PROCEDURE_VALUES ||
      outputs.count != PROCEDURE_VALUES ||
      !type_includes(&engine->spec, inputs.at[LIST_IN], engine->viewed_list) ||
      !type_includes(&engine->spec, engine->viewed_list, outputs.at[LIST_OUT]))
    return luaL_error(L, "%s has not the inputs and outputs of a procedure", relation->name->text);
  lua_settop(L, FINISH);
  Procedure *self = lua_newuserdatauv(L, sizeof *self, 0);
  *self = (Procedure){relation, defaults, to_handle_of(engine, SUBJECT, inputs.at[SUBJECT_IN]),
                      to_handle_of(engine, USUAL, outputs.at[ENDING_OUT])};
  lua_pushcclosure(L, call_procedure, PROCEDURE);
  return 1;
}

// From the rules to Lua

// The index in a list of the argument at a position, or -1.
static ptrdiff_t index_at(lua_State *L, int order, int position, Value list) {
  lua_rawgeti(L, order, position);
  lua_Unsigned index = (lua_Unsigned)lua_tointeger(L, -1) - 1;
  lua_pop(L, 1);
  return index < size_of(list) ? (ptrdiff_t)index : -1;
}

// call_on(box, order, count, spare, function, first) calls the function on `first` and on `count`
// elements of the list in the box: `order` has the index of each, or nil. A composite one comes as
// a variable, the first in `spare` if that is one, and goes back into the list if the function
// changes it. It gives one result.
static int call_on(lua_State *L) {
  enum { LIST = 1, ORDER, COUNT, SPARE, FUNCTION, FIRST };
  Handle *list = enter_list(L, LIST);
  Engine *engine = list->engine;
  luaL_checktype(L, ORDER, LUA_TTABLE);
  int count = (int)luaL_checkinteger(L, COUNT);
  lua_settop(L, FIRST);
  luaL_checkstack(L, 2 * count + LUA_MINSTACK, "too many arguments");
  for (int position = 1, spare = SPARE; position <= count; position++) {
    ptrdiff_t index = index_at(L, ORDER, position, list->root.value);
    Value value = index < 0 ? NO_VALUE : list_at(list->root.value, (size_t)index);
    if (!value) lua_pushnil(L);
    if (!value || push_scalar(engine, value)) continue;
    push_variable(engine, value, spare);
    spare = 0;
  }
  for (int index = FUNCTION; index <= FIRST + count; index++) lua_pushvalue(L, index);
  lua_call(L, count + 1, 1);
  for (int position = 1; position <= count; position++) {
    Value changed = variable_if_changed(L, FIRST + position);
    ptrdiff_t index = changed ? index_at(L, ORDER, position, list->root.value) : -1;
    if (index >= 0)
      refill(list, list_update(&engine->spec.heap, list->root.value, (size_t)index, changed),
             list->type);
  }
  return 1;
}

// set_element(box, index, data) assigns to an element of the list in the box.
static int set_element_of(lua_State *L) {
  Handle *list = enter_list(L, 1);
  size_t index = (size_t)luaL_checkinteger(L, 2) - 1;
  luaL_argcheck(L, index < size_of(list->root.value), 2, "no such element");
  lua_settop(L, 3);
  Value element = view_like(list->engine, list_at(list->root.value, index), 3);
  refill(list, list_update(&list->engine->spec.heap, list->root.value, index, element), list->type);
  return 0;
}

const luaL_Reg PASSING_FUNCTIONS[] = {{"gather", gather_list},
                                      {"scatter", scatter_list},
                                      {"call_on", call_on},
                                      {"set_element", set_element_of},
                                      {0}};
const luaL_Reg PASSING_METHODS[] = {{"procedure", procedure}, {0}};
