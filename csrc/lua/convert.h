// Converts between Lua data and values, as docs/lua.md describes. No Lua code runs meanwhile:
// tables are read raw.
#ifndef P4SPECTEC_LUA_CONVERT_H
#define P4SPECTEC_LUA_CONVERT_H

#include "lua/handle.h"

// The way from the outermost data to the part that is being read, for messages.
typedef struct Path {
  const struct Path *outer;
  // A field, or else an index. The outermost says in words what the data is; or it names a
  // callable, and counts its inputs from 1 up and its outputs from -1 down.
  const char *name;
  lua_Integer index;
  int depth;
} Path;

// Also makes room on the Lua stack, and refuses data that nests too deep.
Path path_step(Engine *engine, const Path *outer, const char *name, lua_Integer index);
_Noreturn void raise_at(Engine *engine, const Path *path, const char *format, ...) PRINTF_LIKE(3);
// What a Lua value is, for messages.
const char *describe_lua(Engine *engine, int index);
// The length of a table whose keys are 1 to n and nothing else, or -1.
lua_Integer array_length(lua_State *L, int table);
// The handle at `index`, which must be of this engine, or NULL if it is no handle.
Handle *own_handle(Engine *engine, int index, const Path *path);

// The index of the field whose name is the string at `name`, or -1. `fields` may be NULL.
static inline int field_named(lua_State *L, const Fields *fields, int name) {
  size_t length;
  const char *text = luaL_checklstring(L, name, &length);
  for (int i = 0; fields && i < fields->count; i++) {
    const Symbol *field = fields->at[i].name;
    if (field->length == length && memcmp(field->text, text, length) == 0) return i;
  }
  return -1;
}

// from_lua.c. `index` is absolute, and `type` has no type parameters.
Value read_value(Engine *engine, int index, Type *type, const Path *path);

// conform.c. Raises an error unless the value has the type `wanted`. `known` may be NULL.
void check_conforms(Engine *engine, Value value, Type *known, Type *wanted, const Path *path);

// to_lua.c
void push_data(Engine *engine, Value value, Type *type, int depth);
// The case of a set or a pair, if the type is an instance of a generic one; else NULL.
const Case *generic_set(Spec *spec, Type *type);
const Case *generic_pair(Spec *spec, Type *type);

// frozen.c: the content of an extern value.
Value freeze(Engine *engine, int index, const Path *path);
// `type` is the id of an extern type.
Value as_extern(Heap *heap, Value frozen, int type);
void push_thawed(Engine *engine, Value frozen);
extern const luaL_Reg STASH_FUNCTIONS[];

// cells.c
int open_cells(lua_State *L);

#endif
