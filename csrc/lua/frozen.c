// The content of an extern value is Lua data, frozen into values so that it is immutable and
// compares by content. An array is a list; any other table is a tuple of pairs, sorted by key; a
// handle is an option around its value, with the number of its type as the position.
#include "lua/convert.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

static Value freeze_top(Engine *engine, const Path *outer, const char *name, lua_Integer index) {
  Path path = path_step(engine, outer, name, index);
  Value frozen = freeze(engine, lua_gettop(engine->L), &path);
  lua_pop(engine->L, 1);
  return frozen;
}

static Value freeze_array(Engine *engine, int table, lua_Integer count, const Path *path) {
  Value *items = heap_words(&engine->spec.heap, (size_t)count);
  for (lua_Integer i = 1; i <= count; i++) {
    lua_rawgeti(engine->L, table, i);
    items[i - 1] = freeze_top(engine, path, NULL, i);
  }
  return list_from_array(&engine->spec.heap, items, (size_t)count);
}

static Value freeze_table(Engine *engine, int table, const Path *path) {
  lua_State *L = engine->L;
  Heap *heap = &engine->spec.heap;
  VECTOR(Value) pairs = {0};
  for (lua_pushnil(L); lua_next(L, table);) {
    const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : NULL;
    if (!name && !lua_isinteger(L, -2))
      raise_at(engine, path, "a key is a string or an integer, not %s", describe_lua(engine, -2));
    Value value = freeze_top(engine, path, name, name ? 0 : lua_tointeger(L, -2));
    PUSH(&heap->scratch, pairs, heap_pair(heap, KIND_TUPLE, freeze(engine, -1, path), value));
  }
  heap_check_size(heap, (size_t)pairs.count);
  values_sort(heap, pairs.at, (size_t)pairs.count, value_compare);
  return heap_items(heap, KIND_TUPLE, pairs.at, (size_t)pairs.count);
}

static Value freeze_handle(Engine *engine, const Handle *handle) {
  Value box = heap_some(&engine->spec.heap, handle->root.value);
  if (handle->type) object_of(box)->position = (uint32_t)type_number(engine, handle->type);
  return box;
}

Value freeze(Engine *engine, int index, const Path *path) {
  lua_State *L = engine->L;
  Heap *heap = &engine->spec.heap;
  int type = lua_type(L, index);
  if (type == LUA_TBOOLEAN) return bool_value(lua_toboolean(L, index));
  if (type == LUA_TNUMBER && lua_isinteger(L, index))
    return number_from_int64(heap, lua_tointeger(L, index));
  if (type == LUA_TSTRING) return heap_text(heap, lua_tostring(L, index), lua_rawlen(L, index));
  if (type == LUA_TTABLE) {
    lua_Integer length = array_length(L, index);
    return length < 0 ? freeze_table(engine, index, path)
                      : freeze_array(engine, index, length, path);
  }
  const Handle *handle = own_handle(engine, index, path);
  if (handle) return freeze_handle(engine, handle);
  if (is_none(L, index)) return heap->none;
  raise_at(engine, path, "an extern value cannot hold %s", describe_lua(engine, index));
}

Value as_extern(Heap *heap, Value frozen, int type) {
  Value value = heap_items(heap, KIND_EXTERN, &frozen, 1);
  object_of(value)->origin = (uint16_t)type;
  return value;
}

// Freezing has limited the depth.
void push_thawed(Engine *engine, Value frozen) {
  lua_State *L = engine->L;
  luaL_checkstack(L, 4, "a value is nested too deep");
  if (is_list(frozen)) {
    lua_createtable(L, (int)size_of(frozen), 0);
    for (size_t i = 0; i < size_of(frozen); i++) {
      push_thawed(engine, list_at(frozen, i));
      lua_rawseti(L, -2, (lua_Integer)i + 1);
    }
  } else if (has_kind(frozen, KIND_TUPLE)) {
    lua_createtable(L, 0, (int)size_of(frozen));
    for (size_t i = 0; i < size_of(frozen); i++) {
      push_thawed(engine, item_of(item_of(frozen, i), 0));
      push_thawed(engine, item_of(item_of(frozen, i), 1));
      lua_rawset(L, -3);
    }
  } else if (has_kind(frozen, KIND_OPTION) && size_of(frozen)) {
    uint32_t type = object_of(frozen)->position;
    push_value(engine, item_of(frozen, 0), type ? engine->types.at[type - 1] : NULL);
  } else {
    push_value(engine, frozen, NULL);
  }
}

// A stash is a box with a chain of frozen rows, the newest first. It keeps values at no cost to
// Lua's collector.

static Handle *enter_stash(lua_State *L) {
  Handle *stash = enter_handle(L, 1);
  luaL_argexpected(L, has_kind(stash->root.value, KIND_PRIVATE), 1, "stash");
  return stash;
}

// new_stash(handle, box?) gives an empty one, for the values of that handle's specification.
static int new_stash(lua_State *L) {
  Engine *engine = enter_handle(L, 1)->engine;
  push_into(engine, heap_items(&engine->spec.heap, KIND_PRIVATE, NULL, 0), NULL, 2);
  return 1;
}

// stash(stash, ...) adds a row, with false for nil.
static int add_row(lua_State *L) {
  Handle *stash = enter_stash(L);
  int count = lua_gettop(L);
  Object *row = heap_object(&stash->engine->spec.heap, KIND_PRIVATE, (size_t)count, (size_t)count);
  row->item[0] = stash->root.value;
  Path path = {.name = "the row"};
  for (int i = 1; i < count; i++)
    row->item[i] = lua_toboolean(L, i + 1) ? freeze(stash->engine, i + 1, &path) : FALSE_VALUE;
  refill(stash, (Value)row, NULL);
  return 0;
}

// unstash(stash) takes out the newest row, and gives its items; or nothing.
static int take_row(lua_State *L) {
  Handle *stash = enter_stash(L);
  Value row = stash->root.value;
  if (!size_of(row)) return 0;
  for (size_t i = 1; i < size_of(row); i++) push_thawed(stash->engine, item_of(row, i));
  refill(stash, item_of(row, 0), NULL);
  return (int)size_of(row) - 1;
}

const luaL_Reg STASH_FUNCTIONS[] = {
    {"new_stash", new_stash}, {"stash", add_row}, {"unstash", take_row}, {0}};
