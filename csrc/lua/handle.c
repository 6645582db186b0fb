#include "lua/handle.h"

#include "value/collect.h"
#include "value/number.h"

// Their addresses are keys in the registry.
static const char HANDLE_KEY = 0, NONE_KEY = 0;

Handle *to_handle(lua_State *L, int index) {
  Handle *handle = lua_touserdata(L, index);
  if (!handle || lua_rawlen(L, index) != sizeof *handle || handle->mark != &HANDLE_KEY) return NULL;
  if (!handle->engine) luaL_error(L, "this value has been finalized");
  return handle;
}

Handle *enter_handle(lua_State *L, int index) {
  Handle *handle = to_handle(L, index);
  if (!handle) {
    luaL_typeerror(L, index, "p4spectec.value");
    __builtin_unreachable();
  }
  engine_enter(handle->engine, L);
  return handle;
}

int is_value(lua_State *L) {
  lua_pushboolean(L, to_handle(L, 1) != NULL);
  return 1;
}

// shape_and_owner(handle) gives the shape of a case, and what tells its specification from others.
int shape_and_owner(lua_State *L) {
  const Handle *handle = to_handle(L, 1);
  if (!handle) return luaL_typeerror(L, 1, "p4spectec.value");
  int id = object_of(handle->root.value)->shape;
  lua_pushstring(L, id ? shape_by_id(&handle->engine->spec.heap.shapes, id)->name->text : NULL);
  lua_pushlightuserdata(L, handle->engine);
  return 2;
}

void push_none(lua_State *L) { lua_rawgetp(L, LUA_REGISTRYINDEX, &NONE_KEY); }

bool is_none(lua_State *L, int index) {
  const void *address = lua_touserdata(L, index);
  if (!address) return false;
  push_none(L);
  bool same = lua_touserdata(L, -1) == address;
  lua_pop(L, 1);
  return same;
}

Type *closed_type(Type *type) {
  if (type->kind == TYPE_PARAMETER) return NULL;
  FOR_EACH (part, type->parts)
    if (!closed_type(*part)) return NULL;
  return type;
}

// A value of unknown type may still know the type that built it.
static Type *origin_type(Spec *spec, Value value) {
  const Object *object = object_of(value);
  if (object->kind == KIND_BIG) return type_primitive(spec, TYPE_INT);
  if (object->kind != KIND_CASE && object->kind != KIND_RECORD && object->kind != KIND_EXTERN)
    return NULL;
  TypeDef *origin = spec->types.at[object->origin];
  return origin->parameters.count ? NULL : type_named(spec, origin, (Types){0});
}

Type *part_type(Spec *spec, Value whole, Type *type, size_t index) {
  const Object *object = object_of(whole);
  if (!type) return NULL;
  if (object->kind == KIND_RECORD) return type_fields(spec, type)->at[index].type;
  if (object->kind == KIND_CASE)
    return type_case(spec, type, shape_by_id(&spec->heap.shapes, object->shape))->slots.at[index];
  type = type_expand(spec, type);
  // An option that travels in a list of cases has the type of those.
  if (type->kind == TYPE_NAMED) return NULL;
  return type->parts.at[object->kind == KIND_TUPLE ? index : 0];
}

void push_handle(Engine *engine, Value value, Type *type) {
  lua_State *L = engine->L;
  if (!type) type = origin_type(&engine->spec, value);
  Handle *handle = lua_newuserdatauv(L, sizeof(Handle), 0);
  *handle = (Handle){{.value = value}, engine, type, &HANDLE_KEY, false};
  heap_link(&engine->spec.heap, &handle->root);
  engine->references++;
  lua_rawgetp(L, LUA_REGISTRYINDEX, &HANDLE_KEY);
  lua_setmetatable(L, -2);
}

void refill(Handle *box, Value value, Type *type) {
  box->type = type ? type : origin_type(&box->engine->spec, value);
  if (box->root.value == value) return;
  box->root.value = value;
  box->refilled = true;
  // The value may be young.
  heap_unlink(&box->root);
  heap_link(&box->engine->spec.heap, &box->root);
}

static void push_box(Engine *engine, Value value, Type *type, int index) {
  Handle *box = index ? to_handle(engine->L, index) : NULL;
  if (!box || box->engine != engine) {
    push_handle(engine, value, type);
    return;
  }
  refill(box, value, type);
  lua_pushvalue(engine->L, index);
}

void push_value(Engine *engine, Value value, Type *type) { push_into(engine, value, type, 0); }

void push_into(Engine *engine, Value value, Type *type, int box) {
  lua_State *L = engine->L;
  int64_t number;
  if (is_small(value))
    lua_pushinteger(L, small_of(value));
  else if (is_bool(value))
    lua_pushboolean(L, value == TRUE_VALUE);
  else if (!is_object(value))
    lua_pushstring(L, engine->spec.callables.at[function_of(value)]->name->text);
  else if (has_kind(value, KIND_TEXT))
    lua_pushlstring(L, text_of(value), size_of(value));
  else if (has_kind(value, KIND_BIG) && number_to_int64(value, &number))
    lua_pushinteger(L, number);
  else if (has_kind(value, KIND_OPTION) && !size_of(value))
    push_none(L);
  else if (has_kind(value, KIND_OPTION) && !has_kind(item_of(value, 0), KIND_OPTION))
    push_into(engine, item_of(value, 0), part_type(&engine->spec, value, type, 0), box);
  else
    push_box(engine, value, type, box);
}

void push_hex(Engine *engine, Value number) {
  Buffer digits = {.arena = &engine->spec.heap.scratch};
  number_print(&digits, number, 16);
  bool negative = number_sign(number) < 0;
  lua_pushfstring(engine->L, "%s0x%s", negative ? "-" : "", buffer_string(&digits) + negative);
}

void push_number(Engine *engine, Value number) {
  int64_t integer;
  if (number_to_int64(number, &integer))
    lua_pushinteger(engine->L, integer);
  else
    push_hex(engine, number);
}

// Only Lua's collector can reach this, as the metatable is hidden.
static int finalize(lua_State *L) {
  Handle *handle = lua_touserdata(L, 1);
  if (!handle || !handle->engine) return 0;
  heap_unlink(&handle->root);
  engine_release(handle->engine);
  handle->engine = NULL;
  return 0;
}

static int none_text(lua_State *L) {
  lua_pushliteral(L, "eps");
  return 1;
}

static void new_metatable(lua_State *L, const char *name, const luaL_Reg *functions) {
  lua_newtable(L);
  luaL_setfuncs(L, functions, 0);
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__name");
  lua_pushstring(L, name);
  lua_setfield(L, -2, "__metatable");
}

void handle_register(lua_State *L) {
  bool is_registered = lua_rawgetp(L, LUA_REGISTRYINDEX, &HANDLE_KEY) != LUA_TNIL;
  lua_pop(L, 1);
  if (is_registered) return;

  lua_newuserdatauv(L, 1, 0);
  new_metatable(L, "p4spectec.none", (luaL_Reg[]){{"__tostring", none_text}, {0}});
  lua_setmetatable(L, -2);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &NONE_KEY);

  new_metatable(L, "p4spectec.value", HANDLE_METAMETHODS);
  lua_pushcfunction(L, finalize);
  lua_setfield(L, -2, "__gc");
  lua_newtable(L);
  luaL_setfuncs(L, HANDLE_METHODS, 0);
  lua_pushcclosure(L, handle_index, 1);
  lua_setfield(L, -2, "__index");
  lua_rawsetp(L, LUA_REGISTRYINDEX, &HANDLE_KEY);
}
