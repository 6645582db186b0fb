// Writes a value out as Lua data, in the form that from_lua.c reads.
#include "lang/collection.h"
#include "lua/convert.h"
#include "value/compare.h"
#include "value/list.h"

// A block of statements in braces has the shape of a set too, but is not meant as one.
static const Case *if_generic(const Case *constructor) {
  return constructor && constructor->origin->parameters.count ? constructor : NULL;
}

const Case *generic_set(Spec *spec, Type *type) { return if_generic(set_case(spec, type)); }
const Case *generic_pair(Spec *spec, Type *type) { return if_generic(pair_case(spec, type)); }

static void push_part(Engine *engine, Value whole, Type *type, size_t index, int depth) {
  push_data(engine, list_at(whole, index), part_type(&engine->spec, whole, type, index), depth + 1);
}

// Leaves the first `skipped` places of the array for the caller.
static void push_array(Engine *engine, Value value, Type *type, int skipped, int depth) {
  lua_createtable(engine->L, (int)size_of(value) + skipped, 0);
  for (size_t i = 0; i < size_of(value); i++) {
    push_part(engine, value, type, i, depth);
    lua_rawseti(engine->L, -2, (lua_Integer)i + skipped + 1);
  }
}

static void push_record(Engine *engine, Value value, Type *type, int depth) {
  Fields fields = engine->spec.types.at[object_of(value)->origin]->fields;
  lua_createtable(engine->L, 0, fields.count);
  for (int i = 0; i < fields.count; i++) {
    push_part(engine, value, type, (size_t)i, depth);
    lua_setfield(engine->L, -2, fields.at[i].name->text);
  }
}

static void push_case(Engine *engine, Value value, Type *type, int depth) {
  lua_State *L = engine->L;
  const Object *object = object_of(value);
  const char *shape = shape_by_id(&engine->spec.heap.shapes, object->shape)->name->text;
  if (type && generic_set(&engine->spec, type)) {
    push_part(engine, value, type, 0, depth);
  } else if (type && generic_pair(&engine->spec, type)) {
    push_array(engine, value, type, 0, depth);
  } else if (!object->size && !object->position) {
    lua_pushstring(L, shape);
  } else {
    push_array(engine, value, type, 1, depth);
    lua_pushstring(L, shape);
    lua_rawseti(L, -2, 1);
    if (!object->position) return;
    lua_pushinteger(L, object->position);
    lua_setfield(L, -2, "at");
  }
}

static void push_content(Engine *engine, Value option, Type *type, int depth) {
  bool is_nested = has_kind(item_of(option, 0), KIND_OPTION);
  if (is_nested) lua_createtable(engine->L, 0, 1);
  push_part(engine, option, type, 0, depth);
  if (is_nested) lua_setfield(engine->L, -2, "some");
}

void push_data(Engine *engine, Value value, Type *type, int depth) {
  check_nesting(&engine->spec.heap, depth);
  luaL_checkstack(engine->L, 4, "a value is nested too deep");
  if (is_list(value) || has_kind(value, KIND_TUPLE))
    push_array(engine, value, type, 0, depth);
  else if (has_kind(value, KIND_RECORD))
    push_record(engine, value, type, depth);
  else if (has_kind(value, KIND_CASE))
    push_case(engine, value, type, depth);
  else if (has_kind(value, KIND_OPTION) && size_of(value))
    push_content(engine, value, type, depth);
  else
    push_value(engine, value, type);
}
