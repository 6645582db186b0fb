// What Lua can do with a handle.
#include "lang/collection.h"
#include "lang/print.h"
#include "lang/show.h"
#include "lang/template.h"
#include "lua/convert.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/map.h"
#include "value/number.h"

typedef struct Self {
  Engine *engine;
  Spec *spec;
  Value value;
  Type *type;
} Self;

static Self self_at(lua_State *L, int index) {
  const Handle *handle = enter_handle(L, index);
  return (Self){handle->engine, &handle->engine->spec, handle->root.value, handle->type};
}

static Buffer new_buffer(Self self) { return (Buffer){.arena = &self.spec->heap.scratch}; }

static int push_buffer(lua_State *L, const Buffer *buffer) {
  lua_pushlstring(L, buffer->bytes, buffer->length);
  return 1;
}

static int kind(lua_State *L) {
  static const char *const names[] = {
      [KIND_BIG] = "number",    [KIND_CASE] = "case",    [KIND_RECORD] = "record",
      [KIND_TUPLE] = "tuple",   [KIND_LIST] = "list",    [KIND_ROPE] = "list",
      [KIND_OPTION] = "option", [KIND_EXTERN] = "extern"};
  lua_pushstring(L, names[object_of(self_at(L, 1).value)->kind]);
  return 1;
}

static int type(lua_State *L) {
  Self self = self_at(L, 1);
  lua_pushstring(L, self.type ? type_text(self.spec, self.type) : NULL);
  return 1;
}

static int shape(lua_State *L) {
  Self self = self_at(L, 1);
  int id = object_of(self.value)->shape;
  lua_pushstring(L, id ? shape_by_id(&self.spec->heap.shapes, id)->name->text : NULL);
  return 1;
}

static int position(lua_State *L) {
  uint32_t at = position_of(self_at(L, 1).value);
  if (at)
    lua_pushinteger(L, at);
  else
    lua_pushnil(L);
  return 1;
}

static size_t part_count(Value value) {
  return has_kind(value, KIND_BIG) || has_kind(value, KIND_EXTERN) ? 0 : size_of(value);
}

static void push_part(Self self, size_t index) {
  push_value(self.engine, list_at(self.value, index),
             part_type(self.spec, self.value, self.type, index));
}

// The part that a number or a field's name stands for, or -1.
static ptrdiff_t find_part(lua_State *L, Self self, int key) {
  if (lua_type(L, key) == LUA_TNUMBER) {
    lua_Integer index = lua_tointeger(L, key);
    return index >= 1 && (size_t)index <= part_count(self.value) ? index - 1 : -1;
  }
  if (lua_type(L, key) != LUA_TSTRING || !has_kind(self.value, KIND_RECORD)) return -1;
  return field_named(L, &self.spec->types.at[object_of(self.value)->origin]->fields, key);
}

int handle_index(lua_State *L) {
  lua_pushvalue(L, 2);
  if (lua_rawget(L, lua_upvalueindex(1)) != LUA_TNIL) return 1;
  Self self = self_at(L, 1);
  ptrdiff_t index = find_part(L, self, 2);
  if (index >= 0) push_part(self, (size_t)index);
  return 1;
}

static int length(lua_State *L) {
  lua_pushinteger(L, (lua_Integer)part_count(self_at(L, 1).value));
  return 1;
}

static int unpack(lua_State *L) {
  Self self = self_at(L, 1);
  int count = (int)part_count(self.value);
  luaL_checkstack(L, count + 2, "too many parts to unpack");
  for (int i = 0; i < count; i++) push_part(self, (size_t)i);
  return count;
}

static size_t expect_part(lua_State *L, Self self) {
  ptrdiff_t index = find_part(L, self, 2);
  luaL_argcheck(L, index >= 0, 2, "the value has no such part");
  return (size_t)index;
}

// exchange(handle, key, data, box?) is `with` for private use.
static int exchange(lua_State *L) {
  Self self = self_at(L, 1);
  Heap *heap = &self.spec->heap;
  size_t index = expect_part(L, self);
  Type *wanted = part_type(self.spec, self.value, self.type, index);
  luaL_argcheck(L, wanted, 1, "the type of this value is not known");
  Value part = read_value(self.engine, 3, wanted, &(Path){.name = "the new part"});
  Value changed = is_list(self.value) ? list_update(heap, self.value, index, part)
                                      : heap_replace(heap, self.value, index, part);
  push_into(self.engine, changed, self.type, 4);
  return 1;
}

static int with(lua_State *L) {
  if (lua_gettop(L) > 3) lua_settop(L, 3);
  return exchange(L);
}

static const Case *check_map(lua_State *L, Self self) {
  const Case *set =
      self.type && has_kind(self.value, KIND_CASE) ? set_case(self.spec, self.type) : NULL;
  const Case *pair = set ? pair_case(self.spec, set_element(self.spec, set)) : NULL;
  if (!pair)
    raise_error(&self.spec->errors, NOWHERE, "expected a map, got %s",
                describe_lua(self.engine, 1));
  lua_settop(L, 3);
  return pair;
}

static Value read_key(Self self, const Case *pair) {
  return read_value(self.engine, 2, pair->slots.at[0], &(Path){.name = "the key"});
}

static int get(lua_State *L) {
  Self self = self_at(L, 1);
  const Case *pair = check_map(L, self);
  Value found = map_find(&self.spec->heap, item_of(self.value, 0), read_key(self, pair));
  if (found)
    push_value(self.engine, found, pair->slots.at[1]);
  else
    lua_pushnil(L);
  return 1;
}

static int put(lua_State *L) {
  Self self = self_at(L, 1);
  Heap *heap = &self.spec->heap;
  const Case *pair = check_map(L, self);
  Value key = read_key(self, pair);
  Value value = read_value(self.engine, 3, pair->slots.at[1], &(Path){.name = "the value"});
  Value pairs =
      map_put(heap, item_of(self.value, 0), build_case(heap, pair, (Value[]){key, value}));
  push_value(self.engine, heap_replace(heap, self.value, 0, pairs), self.type);
  return 1;
}

static int hex(lua_State *L) {
  Self self = self_at(L, 1);
  luaL_argexpected(L, is_number(self.value), 1, "number");
  push_hex(self.engine, self.value);
  return 1;
}

static int to_lua(lua_State *L) {
  Self self = self_at(L, 1);
  push_data(self.engine, self.value, self.type, 0);
  return 1;
}

static int unwrap(lua_State *L) {
  Self self = self_at(L, 1);
  luaL_argexpected(L, has_kind(self.value, KIND_EXTERN), 1, "extern value");
  push_thawed(self.engine, item_of(self.value, 0));
  return 1;
}

static int print(lua_State *L) {
  Self self = self_at(L, 1);
  Buffer text = new_buffer(self);
  print_by_hints(&text, self.spec, self.value);
  return push_buffer(L, &text);
}

static int to_string(lua_State *L) {
  Self self = self_at(L, 1);
  Buffer text = new_buffer(self);
  show_value(&text, self.spec, self.value, SHOW_ALL);
  return push_buffer(L, &text);
}

// The engine takes two records for equal without a look at their types.
static int equal(lua_State *L) {
  Handle *left = to_handle(L, 1), *right = to_handle(L, 2);
  bool same = left && right && left->engine == right->engine;
  if (same) {
    Self self = self_at(L, 1);
    const Object *a = object_of(self.value), *b = object_of(right->root.value);
    same = ((a->kind != KIND_RECORD && a->kind != KIND_EXTERN) || a->origin == b->origin) &&
           value_equal(&self.spec->heap, self.value, right->root.value);
  }
  lua_pushboolean(L, same);
  return 1;
}

// The order of the set builtins. One side may be a Lua integer.
static int compare(lua_State *L) {
  int own = to_handle(L, 1) ? 1 : 2, other = 3 - own;
  Self self = self_at(L, own);
  Path path = {.name = "the other operand"};
  const Handle *handle = own_handle(self.engine, other, &path);
  Value operand = handle
                      ? handle->root.value
                      : read_value(self.engine, other, type_primitive(self.spec, TYPE_INT), &path);
  if (is_number(operand) != is_number(self.value))
    raise_at(self.engine, &path, "only numbers compare with numbers");
  return (own == 1 ? 1 : -1) * value_compare(&self.spec->heap, self.value, operand);
}

static int less(lua_State *L) {
  lua_pushboolean(L, compare(L) < 0);
  return 1;
}

static int at_most(lua_State *L) {
  lua_pushboolean(L, compare(L) <= 0);
  return 1;
}

// Private functions, which take a box

// copy(handle, box?)
static int copy(lua_State *L) {
  Self self = self_at(L, 1);
  push_into(self.engine, self.value, self.type, 2);
  return 1;
}

// part(handle, key, box?)
static int part(lua_State *L) {
  Self self = self_at(L, 1);
  size_t index = expect_part(L, self);
  push_into(self.engine, list_at(self.value, index),
            part_type(self.spec, self.value, self.type, index), 3);
  return 1;
}

static bool agree(Self self, const Handle *other, lua_Unsigned slots) {
  bool same = other && other->engine == self.engine && has_kind(self.value, KIND_CASE) &&
              object_of(self.value)->shape == object_of(other->root.value)->shape;
  for (size_t i = 0; same && slots && i < size_of(self.value); i++, slots >>= 1)
    same = !(slots & 1) ||
           value_equal(&self.spec->heap, item_of(self.value, i), item_of(other->root.value, i));
  return same;
}

// recognise(case, known, slots) looks in `known[position of the case]`, an array of other cases
// that are each followed by anything. It gives what follows the first that has the case's shape,
// and is equal to it in the slots whose bits are set, the lowest for the first.
static int recognise(lua_State *L) {
  Self self = self_at(L, 1);
  lua_Unsigned slots = (lua_Unsigned)luaL_checkinteger(L, 3);
  if (lua_geti(L, 2, position_of(self.value)) != LUA_TTABLE) return 0;
  for (lua_Integer i = 1; lua_rawgeti(L, -1, i) != LUA_TNIL; i += 2) {
    if (agree(self, to_handle(L, -1), slots)) {
      lua_rawgeti(L, -2, i + 1);
      return 1;
    }
    lua_pop(L, 1);
  }
  return 0;
}

const luaL_Reg BOX_FUNCTIONS[] = {
    {"copy", copy}, {"part", part}, {"exchange", exchange}, {"recognise", recognise}, {0}};

const luaL_Reg HANDLE_METHODS[] = {{"kind", kind},
                                   {"type", type},
                                   {"shape", shape},
                                   {"position", position},
                                   {"unpack", unpack},
                                   {"with", with},
                                   {"get", get},
                                   {"put", put},
                                   {"hex", hex},
                                   {"to_lua", to_lua},
                                   {"print", print},
                                   {"unwrap", unwrap},
                                   {0}};

const luaL_Reg HANDLE_METAMETHODS[] = {{"__len", length}, {"__tostring", to_string},
                                       {"__eq", equal},   {"__lt", less},
                                       {"__le", at_most}, {0}};
