// Reads Lua data as a value of a given type.
#include "lang/collection.h"
#include "lang/print.h"
#include "lua/convert.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

// One piece of data that is being read.
typedef struct Reading {
  Engine *engine;
  lua_State *L;
  Spec *spec;
  int index;
  Type *type;
  const Path *path;
} Reading;

static _Noreturn void mismatch(const Reading *reading) {
  raise_at(reading->engine, reading->path, "expected %s, got %s",
           type_text(reading->spec, reading->type), describe_lua(reading->engine, reading->index));
}

static void expect(const Reading *reading, int lua_kind) {
  if (lua_type(reading->L, reading->index) != lua_kind) mismatch(reading);
}

// Reads the value on top of the stack, and pops it.
static Value read_part(const Reading *whole, Type *type, const char *name, lua_Integer index) {
  Path path = path_step(whole->engine, whole->path, name, index);
  Value value = read_value(whole->engine, lua_gettop(whole->L), type, &path);
  lua_pop(whole->L, 1);
  return value;
}

static Value read_element(const Reading *whole, lua_Integer index, Type *type) {
  lua_rawgeti(whole->L, whole->index, index);
  return read_part(whole, type, NULL, index);
}

static Value read_number(const Reading *reading, bool is_natural) {
  lua_State *L = reading->L;
  Value number = NO_VALUE;
  int is_integer;
  size_t length;
  if (lua_type(L, reading->index) == LUA_TSTRING) {
    const char *digits = lua_tolstring(L, reading->index, &length);
    number = number_parse(&reading->spec->heap, digits, length);
  } else {
    lua_Integer integer = lua_tointegerx(L, reading->index, &is_integer);
    if (is_integer) number = number_from_int64(&reading->spec->heap, integer);
  }
  if (!number || (is_natural && number_sign(number) < 0)) mismatch(reading);
  return number;
}

static Value read_text(const Reading *reading) {
  size_t length;
  expect(reading, LUA_TSTRING);
  const char *bytes = lua_tolstring(reading->L, reading->index, &length);
  return heap_text(&reading->spec->heap, bytes, length);
}

static size_t expect_array(const Reading *reading) {
  expect(reading, LUA_TTABLE);
  lua_Integer length = array_length(reading->L, reading->index);
  if (length < 0)
    raise_at(reading->engine, reading->path, "expected %s, got a table that is no array",
             type_text(reading->spec, reading->type));
  return (size_t)length;
}

static Value read_list(const Reading *reading, Type *element) {
  Heap *heap = &reading->spec->heap;
  size_t count = expect_array(reading);
  Value *items = heap_words(heap, count);
  for (size_t i = 0; i < count; i++) items[i] = read_element(reading, (lua_Integer)i + 1, element);
  return list_from_array(heap, items, count);
}

static _Noreturn void stray_key(const Reading *reading) {
  raise_at(reading->engine, reading->path, "%s has no place for the key %s",
           type_text(reading->spec, reading->type), describe_lua(reading->engine, -2));
}

// The largest index of a table whose items may be nil. With `position`, it may also have `at`.
static lua_Integer last_index(const Reading *reading, uint32_t *position) {
  lua_State *L = reading->L;
  lua_Integer last = 0;
  expect(reading, LUA_TTABLE);
  for (lua_pushnil(L); lua_next(L, reading->index); lua_pop(L, 1)) {
    lua_Integer index = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
    if (index > last) last = index;
    if (index > 0) continue;
    if (!position || !is_key(L, -2, "at")) stray_key(reading);
    lua_Integer at = lua_isinteger(L, -1) ? lua_tointeger(L, -1) : 0;
    if (at < 1 || at > UINT32_MAX)
      raise_at(reading->engine, reading->path, "a position is an integer from 1 to %u", UINT32_MAX);
    *position = (uint32_t)at;
  }
  return last;
}

// Reads the items of an array from `first` to `last` as the parts of a new object.
static Object *read_parts(const Reading *reading, Kind kind, Types types, int first,
                          lua_Integer last) {
  if (last - first >= types.count)
    raise_at(reading->engine, reading->path, "expected %d parts for %s, got %lld", types.count,
             type_text(reading->spec, reading->type), (long long)(last - first + 1));
  size_t count = (size_t)types.count;
  Object *object = heap_object(&reading->spec->heap, kind, count, count);
  for (int i = 0; i < types.count; i++)
    object->item[i] = read_element(reading, first + i, types.at[i]);
  return object;
}

static Value read_option(const Reading *reading, Type *content) {
  lua_State *L = reading->L;
  Heap *heap = &reading->spec->heap;
  if (lua_isnoneornil(L, reading->index) || is_none(L, reading->index)) return heap->none;
  if (type_expand(reading->spec, content)->kind == TYPE_OPTION && lua_istable(L, reading->index)) {
    lua_pushliteral(L, "some");
    if (lua_rawget(L, reading->index) != LUA_TNIL)
      return heap_some(heap, read_part(reading, content, "some", 0));
    lua_pop(L, 1);
  }
  return heap_some(heap, read_value(reading->engine, reading->index, content, reading->path));
}

static bool is_field(lua_State *L, int index, const Fields *fields) {
  FOR_EACH (field, *fields)
    if (is_key(L, index, field->name->text)) return true;
  return false;
}

static Value read_record(const Reading *reading, const Fields *fields, int origin) {
  lua_State *L = reading->L;
  expect(reading, LUA_TTABLE);
  for (lua_pushnil(L); lua_next(L, reading->index); lua_pop(L, 1))
    if (!is_field(L, -2, fields)) stray_key(reading);
  size_t count = (size_t)fields->count;
  Object *record = heap_object(&reading->spec->heap, KIND_RECORD, count, count);
  record->origin = (uint16_t)origin;
  for (size_t i = 0; i < count; i++) {
    lua_pushstring(L, fields->at[i].name->text);
    lua_rawget(L, reading->index);
    record->item[i] = read_part(reading, fields->at[i].type, fields->at[i].name->text, 0);
  }
  return (Value)record;
}

static bool starts_with(const Shape *shape, const char *atom, size_t length) {
  const Symbol *name = shape->name;
  return name->length >= length && memcmp(name->text, atom, length) == 0 &&
         (name->length == length || name->text[length] == ' ');
}

// The case with this shape, or else the only one that starts with it and has this many slots.
static const Case *find_case(const Reading *reading, int name_index, lua_Integer slots) {
  size_t length;
  const char *name = lua_tolstring(reading->L, name_index, &length);
  const Shape *shape = shape_find(&reading->spec->heap.shapes, name, length);
  const Case *found = shape ? type_case(reading->spec, reading->type, shape) : NULL;
  if (found && slots <= shape->arity) return found;
  int count = 0;
  FOR_EACH (candidate, *type_cases(reading->spec, reading->type)) {
    if (candidate->shape->arity != slots || !starts_with(candidate->shape, name, length)) continue;
    found = candidate;
    count++;
  }
  if (count != 1)
    raise_at(reading->engine, reading->path, "%s has %s case %s with %lld slots",
             type_text(reading->spec, reading->type), count ? "more than one" : "no",
             describe_lua(reading->engine, name_index), (long long)slots);
  return found;
}

static Value read_case(const Reading *reading) {
  lua_State *L = reading->L;
  if (lua_type(L, reading->index) == LUA_TSTRING) {
    const Case *constructor = find_case(reading, reading->index, 0);
    if (constructor->slots.count) mismatch(reading);
    return build_case(&reading->spec->heap, constructor, NULL);
  }
  uint32_t position = 0;
  lua_Integer last = last_index(reading, &position);
  if (lua_rawgeti(L, reading->index, 1) != LUA_TSTRING)
    raise_at(reading->engine, reading->path, "expected %s, got a table that starts with no shape",
             type_text(reading->spec, reading->type));
  const Case *constructor = find_case(reading, -1, last - 1);
  lua_pop(L, 1);
  Object *object = read_parts(reading, KIND_CASE, constructor->slots, 2, last);
  object->shape = (uint16_t)constructor->shape->id;
  object->origin = (uint16_t)constructor->origin->id;
  object->position = position;
  return (Value)object;
}

static Value read_pair(const Reading *reading, const Case *pair) {
  const Object *parts = read_parts(reading, KIND_TUPLE, pair->slots, 1, last_index(reading, NULL));
  return build_case(&reading->spec->heap, pair, parts->item);
}

static int by_key(Heap *heap, Value left, Value right) {
  return value_compare(heap, item_of(left, 0), item_of(right, 0));
}

// Lua keeps no order among keys, so they are sorted.
static Value read_keyed_pairs(const Reading *reading, const Case *pair) {
  lua_State *L = reading->L;
  Heap *heap = &reading->spec->heap;
  VECTOR(Value) pairs = {0};
  for (lua_pushnil(L); lua_next(L, reading->index);) {
    const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : NULL;
    lua_Integer index = name ? 0 : lua_tointeger(L, -2);
    Value value = read_part(reading, pair->slots.at[1], name, index);
    lua_pushvalue(L, -1);
    Value key = read_part(reading, pair->slots.at[0], name, index);
    PUSH(&heap->scratch, pairs, build_case(heap, pair, (Value[]){key, value}));
  }
  values_sort(heap, pairs.at, (size_t)pairs.count, by_key);
  return list_from_array(heap, pairs.at, (size_t)pairs.count);
}

static Value read_set(const Reading *reading, const Case *set) {
  Type *element = set_element(reading->spec, set);
  const Case *pair = generic_pair(reading->spec, element);
  expect(reading, LUA_TTABLE);
  bool is_keyed = pair && array_length(reading->L, reading->index) < 0;
  Value list = is_keyed ? read_keyed_pairs(reading, pair) : read_list(reading, element);
  return build_case(&reading->spec->heap, set, &list);
}

static Value read_extern(const Reading *reading, const TypeDef *def) {
  Value frozen = freeze(reading->engine, reading->index, reading->path);
  return as_extern(&reading->spec->heap, frozen, def->id);
}

static Value read_named(const Reading *reading, Type *type) {
  const Case *constructor;
  switch (type->def->form) {
  case FORM_RECORD: return read_record(reading, type_fields(reading->spec, type), type->def->id);
  case FORM_EXTERN: return read_extern(reading, type->def);
  case FORM_VARIANT:
    constructor = generic_set(reading->spec, type);
    if (constructor) return read_set(reading, constructor);
    constructor = generic_pair(reading->spec, type);
    return constructor ? read_pair(reading, constructor) : read_case(reading);
  default: mismatch(reading);
  }
}

static Value read_function(const Reading *reading) {
  expect(reading, LUA_TSTRING);
  const Callable *function = check_callable(reading->engine, reading->index);
  if (function->notation) mismatch(reading);
  Type *type = type_function(reading->spec, function->type_parameters, function->inputs,
                             function->outputs.at[0]);
  if (!type_equivalent(reading->spec, type, reading->type)) mismatch(reading);
  return function_value(function->id);
}

// A handle is the whole value, unless it can be the content of the option or extern value wanted.
static bool is_whole(const Handle *handle, const Type *type) {
  Value value = handle->root.value;
  if (type->kind == TYPE_OPTION) return has_kind(value, KIND_OPTION);
  return type->kind != TYPE_NAMED || type->def->form != FORM_EXTERN || has_kind(value, KIND_EXTERN);
}

Value read_value(Engine *engine, int index, Type *type, const Path *path) {
  const Handle *handle = own_handle(engine, index, path);
  if (handle && handle->type == type) return handle->root.value;
  Reading reading = {engine, engine->L, &engine->spec, index, type, path};
  Type *expanded = type_expand(reading.spec, type);
  if (handle && is_whole(handle, expanded)) {
    check_conforms(engine, handle->root.value, handle->type, type, path);
    return handle->root.value;
  }
  switch (expanded->kind) {
  case TYPE_BOOL:
    expect(&reading, LUA_TBOOLEAN);
    return bool_value(lua_toboolean(reading.L, index));
  case TYPE_NAT:
  case TYPE_INT: return read_number(&reading, expanded->kind == TYPE_NAT);
  case TYPE_TEXT: return read_text(&reading);
  case TYPE_LIST: return read_list(&reading, expanded->parts.at[0]);
  case TYPE_OPTION: return read_option(&reading, expanded->parts.at[0]);
  case TYPE_TUPLE:
    return (Value)read_parts(&reading, KIND_TUPLE, expanded->parts, 1, last_index(&reading, NULL));
  case TYPE_NAMED: return read_named(&reading, expanded);
  case TYPE_FUNCTION: return read_function(&reading);
  default: mismatch(&reading);
  }
}
