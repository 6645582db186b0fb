#include "lua/view.h"

#include "lua/numbers.h"
#include "lua/variable.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

static const char HELPERS_KEY = 0;

void push_helper(lua_State *L, const char *name) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, &HELPERS_KEY);
  lua_getfield(L, -1, name);
  lua_remove(L, -2);
}

static Value read_viewed(Engine *engine, int index) {
  if (!engine->views) luaL_error(engine->L, "this specification has no views");
  return read_value(engine, index, engine->viewed, &(Path){.name = "the value"});
}

Value check_viewed(lua_State *L, int index, Engine **engine) {
  if (lua_istable(L, index)) return check_variable(L, index, engine);
  *engine = enter_handle(L, index)->engine;
  return read_viewed(*engine, index);
}

// Lua words the error, from the value and what is on top of the stack.
static _Noreturn void refuse(Engine *engine, const char *helper, Value value) {
  lua_State *L = engine->L;
  push_helper(L, helper);
  push_value(engine, value, engine->viewed);
  lua_rotate(L, -3, -1);
  lua_call(L, 2, 0);
  __builtin_unreachable();
}

static _Noreturn void mismatch(Engine *engine, Value value, int data) {
  lua_pushvalue(engine->L, data);
  refuse(engine, "mismatch", value);
}

// Members

static ptrdiff_t find_field(const View *view, Value fields, const char *name, size_t length) {
  for (size_t start = 0, run; start < size_of(fields); start += run) {
    const Value *each = list_run(fields, start, &run);
    for (size_t i = 0; i < run; i++) {
      Value text = slot_of(each[i], view->field_name);
      if (size_of(text) == length && memcmp(text_of(text), name, length) == 0)
        return (ptrdiff_t)(start + i);
    }
  }
  return -1;
}

static ptrdiff_t find_member(lua_State *L, const View *view, Value value, int key) {
  if (view->fields && lua_type(L, key) == LUA_TSTRING) {
    size_t length;
    const char *name = lua_tolstring(L, key, &length);
    return find_field(view, fields_of(view, value), name, length);
  }
  if (!view->elements || !lua_isinteger(L, key)) return -1;
  lua_Unsigned index = (lua_Unsigned)lua_tointeger(L, key);
  return index < size_of(slot_of(value, view->elements)) ? (ptrdiff_t)index : -1;
}

static _Noreturn void no_member(Engine *engine, Value value, int key) {
  lua_pushvalue(engine->L, key);
  refuse(engine, "no_member", value);
}

static Value with_member(Engine *engine, const View *view, Value value, size_t index,
                         Value member) {
  Heap *heap = &engine->spec.heap;
  if (member == member_at(view, value, index)) return value;
  if (view->elements)
    return with_slot(engine, value, view->elements,
                     list_update(heap, slot_of(value, view->elements), index, member));
  Value fields = fields_of(view, value);
  fields = list_update(heap, fields, index,
                       with_slot(engine, list_at(fields, index), view->field_value, member));
  if (view->fields_wrapped) fields = with_slot(engine, slot_of(value, view->fields), 1, fields);
  return with_slot(engine, value, view->fields, fields);
}

Value view_member(Engine *engine, Value value, int key) {
  const View *view = view_of(engine, value);
  ptrdiff_t index = find_member(engine->L, view, value, key);
  return index < 0 ? NO_VALUE : member_at(view, value, (size_t)index);
}

Value view_replace(Engine *engine, Value value, int key, Value member) {
  const View *view = view_of(engine, value);
  ptrdiff_t index = find_member(engine->L, view, value, key);
  if (index < 0) no_member(engine, value, key);
  return with_member(engine, view, value, (size_t)index, member);
}

Value view_set(Engine *engine, Value value, int key, int data) {
  const View *view = view_of(engine, value);
  ptrdiff_t index = find_member(engine->L, view, value, key);
  if (index < 0) return NO_VALUE;
  return with_member(engine, view, value, (size_t)index,
                     view_like(engine, member_at(view, value, (size_t)index), data));
}

static Value set_existing(Engine *engine, Value value, int key, int data) {
  Value changed = view_set(engine, value, key, data);
  if (!changed) no_member(engine, value, key);
  return changed;
}

// From values to Lua

static void push_name(Engine *engine, const View *view, Value value) {
  if (!view->is_spelled) {
    push_value(engine, slot_of(value, view->name), NULL);
    return;
  }
  push_helper(engine->L, "spell");
  push_value(engine, value, engine->viewed);
  lua_call(engine->L, 1, 1);
}

bool push_scalar(Engine *engine, Value value) {
  const View *view = unwrapped(engine, &value);
  if (view->fields || view->elements) return false;
  if (view->number) {
    Value number = slot_of(value, view->number);
    if (view->holds_bits && view->width)
      number = wrapped_number(&engine->spec.heap, number, width_of(value, view->width), true);
    push_number(engine, number);
  } else if (view->name) {
    push_name(engine, view, value);
  } else if (view->truth) {
    lua_pushboolean(engine->L, slot_of(value, view->truth) == TRUE_VALUE);
  } else {
    lua_pushnil(engine->L);
  }
  return true;
}

// From Lua to values

// Beside the control plane's spellings, it takes those of the rules, such as "1_000".
static Value read_number(Engine *engine, int data) {
  lua_State *L = engine->L;
  Value number = lua_type(L, data) == LUA_TSTRING
                     ? number_parse(&engine->spec.heap, lua_tostring(L, data), lua_rawlen(L, data))
                     : NO_VALUE;
  return number ? number : number_of_data(engine, data);
}

static Value like_number(Engine *engine, const View *view, Value model, int data) {
  Value number = read_number(engine, data);
  if (!number) mismatch(engine, model, data);
  if (view->width)
    number = wrapped_number(&engine->spec.heap, number, width_of(model, view->width),
                            view->is_signed && !view->holds_bits);
  return with_slot(engine, model, view->number, number);
}

static int push_field(lua_State *L, int table, const char *name) {
  lua_pushstring(L, name);
  lua_rawget(L, table);
  return lua_gettop(L);
}

// A number whose width varies comes as { width = ..., bits = ... }.
static Value like_sized(Engine *engine, const View *view, Value model, int data) {
  lua_State *L = engine->L;
  int is_integer;
  lua_Integer width = lua_tointegerx(L, push_field(L, data, "width"), &is_integer);
  if (!is_integer || (uint64_t)width > width_of(model, view->limit)) mismatch(engine, model, data);
  model = with_slot(engine, model, view->width, small_value(width));
  model = like_number(engine, view, model, push_field(L, data, "bits"));
  lua_pop(L, 2);
  return model;
}

static Value like_fields(Engine *engine, const View *view, Value model, int data) {
  lua_State *L = engine->L;
  int key = lua_gettop(L) + 1;
  bool is_valid = true;
  for (lua_pushnil(L); lua_next(L, data); lua_pop(L, 1)) {
    if (is_key(L, key, "$valid"))
      is_valid = lua_toboolean(L, key + 1);
    else
      model = set_existing(engine, model, key, key + 1);
  }
  return view->valid ? with_slot(engine, model, view->valid, bool_value(is_valid)) : model;
}

static Value like_elements(Engine *engine, Value model, int data) {
  lua_State *L = engine->L;
  int element = lua_gettop(L) + 1;
  for (lua_Integer i = 0; lua_rawgeti(L, data, i + 1) != LUA_TNIL; i++) {
    lua_pushinteger(L, i);
    model = set_existing(engine, model, element + 1, element);
    lua_pop(L, 2);
  }
  lua_pop(L, 1);
  return model;
}

static Value like_table(Engine *engine, const View *view, Value model, int data) {
  check_nesting(&engine->spec.heap, lua_gettop(engine->L));
  luaL_checkstack(engine->L, LUA_MINSTACK, "a value is nested too deep");
  if (view->fields) return like_fields(engine, view, model, data);
  if (view->elements) return like_elements(engine, model, data);
  if (view->limit && view->number) return like_sized(engine, view, model, data);
  mismatch(engine, model, data);
}

// A value of the same kind is taken whole, and another scalar as Lua would see it.
static Value like_value(Engine *engine, const View *view, Value model, Value given) {
  const View *other = unwrapped(engine, &given);
  if (other->kind == view->kind &&
      (!view->width || view->limit ||
       (other->width && slot_of(given, other->width) == slot_of(model, view->width))))
    return given;
  if (other->is_spelled || !push_scalar(engine, given)) {
    push_value(engine, given, engine->viewed);
    refuse(engine, "mismatch", model);
  }
  model = view_like(engine, model, lua_gettop(engine->L));
  lua_pop(engine->L, 1);
  return model;
}

Value view_like(Engine *engine, Value model, int data) {
  lua_State *L = engine->L;
  const View *view = view_of(engine, model);
  if (view->inner) {
    Value inner = view_like(engine, slot_of(model, view->inner), data);
    if (view->label) model = with_slot(engine, model, view->label, view->unlabeled);
    return with_slot(engine, model, view->inner, inner);
  }
  int type = lua_type(L, data);
  if (type == LUA_TUSERDATA) return like_value(engine, view, model, read_viewed(engine, data));
  if (type == LUA_TTABLE) {
    Value given = variable_value(engine, data);
    return given ? like_value(engine, view, model, given) : like_table(engine, view, model, data);
  }
  if (view->number) return like_number(engine, view, model, data);
  if (view->name && !view->is_spelled && type == LUA_TSTRING)
    return with_slot(engine, model, view->name,
                     heap_text(&engine->spec.heap, lua_tostring(L, data), lua_rawlen(L, data)));
  Value truth = view->truth && type != LUA_TSTRING ? read_number(engine, data) : NO_VALUE;
  if (truth != small_value(0) && truth != small_value(1)) mismatch(engine, model, data);
  return with_slot(engine, model, view->truth, bool_value(truth == small_value(1)));
}

// For Lua

// natural(value) gives a scalar as Lua's own, and a composite value as it is.
static int natural(lua_State *L) {
  Engine *engine;
  Value value = check_viewed(L, 1, &engine);
  if (!push_scalar(engine, value)) lua_settop(L, 1);
  return 1;
}

// like(model, data)
static int like(lua_State *L) {
  Engine *engine;
  Value model = check_viewed(L, 1, &engine);
  lua_settop(L, 2);
  push_value(engine, view_like(engine, model, 2), engine->viewed);
  return 1;
}

// members(value) gives an array of them, and one of their names if they are fields.
static int members(lua_State *L) {
  Engine *engine;
  Value value = check_viewed(L, 1, &engine);
  const View *view = view_of(engine, value);
  size_t count = member_count(view, value);
  lua_createtable(L, (int)count, 0);
  if (view->fields) lua_createtable(L, (int)count, 0);
  for (size_t i = 0; i < count; i++) {
    push_value(engine, member_at(view, value, i), engine->viewed);
    lua_rawseti(L, view->fields ? -3 : -2, (lua_Integer)i + 1);
    if (!view->fields) continue;
    push_value(engine, slot_of(list_at(fields_of(view, value), i), view->field_name), NULL);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return view->fields ? 2 : 1;
}

// set_helpers(table) takes the Lua functions that word errors and do what is rarely needed.
static int set_helpers(lua_State *L) {
  luaL_checktype(L, 1, LUA_TTABLE);
  lua_settop(L, 1);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &HELPERS_KEY);
  return 0;
}

const luaL_Reg VIEW_FUNCTIONS[] = {
    {"natural", natural}, {"like", like}, {"members", members}, {"set_helpers", set_helpers}, {0}};
