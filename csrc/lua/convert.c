#include "lua/convert.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "lang/print.h"
#include "lang/show.h"
#include "value/compare.h"

enum { STACK_ROOM = 8, SHOWN_BYTES = 60, SHOWN_STEPS = 24 };

Path path_step(Engine *engine, const Path *outer, const char *name, lua_Integer index) {
  check_nesting(&engine->spec.heap, outer->depth);
  if (!lua_checkstack(engine->L, STACK_ROOM)) raise_out_of_memory(&engine->spec.errors);
  return (Path){outer, name, index, outer->depth + 1};
}

static void print_path(Buffer *buffer, const Path *path, int steps) {
  if (!path->outer) {
    if (path->index)
      buffer_format(buffer, "%s %lld of ", path->index > 0 ? "input" : "output",
                    llabs(path->index));
    buffer_add(buffer, path->name);
    return;
  }
  const Path *outer = path->outer;
  while (!steps && outer->outer) outer = outer->outer;
  print_path(buffer, outer, steps - 1);
  if (!outer->outer) buffer_add(buffer, outer == path->outer ? ", at " : ", at ...");
  if (path->name)
    buffer_format(buffer, ".%s", path->name);
  else
    buffer_format(buffer, "[%lld]", (long long)path->index);
}

void raise_at(Engine *engine, const Path *path, const char *format, ...) {
  char problem[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it was started on the line above.
  (void)vsnprintf(problem, sizeof problem, format, arguments);
  va_end(arguments);
  Buffer where = {.arena = &engine->spec.heap.scratch};
  print_path(&where, path, SHOWN_STEPS);
  raise_error(&engine->spec.errors, NOWHERE, "%s: %s", buffer_string(&where), problem);
}

const char *describe_lua(Engine *engine, int index) {
  lua_State *L = engine->L;
  Buffer text = {.arena = &engine->spec.heap.scratch};
  const Handle *handle = to_handle(L, index);
  size_t length;
  if (handle && handle->engine == engine) {
    show_value(&text, &engine->spec, handle->root.value, SHOWN_BYTES);
  } else if (lua_type(L, index) == LUA_TSTRING) {
    const char *bytes = lua_tolstring(L, index, &length);
    print_text_literal(&text, bytes, length < SHOWN_BYTES ? length : SHOWN_BYTES);
  } else if (lua_isinteger(L, index)) {
    buffer_format(&text, "%lld", (long long)lua_tointeger(L, index));
  } else if (lua_type(L, index) == LUA_TNUMBER) {
    buffer_format(&text, "%g", lua_tonumber(L, index));
  } else if (lua_isnoneornil(L, index) || is_none(L, index)) {
    buffer_add(&text, is_none(L, index) ? "none" : "nil");
  } else {
    buffer_format(&text, "a %s", luaL_typename(L, index));
  }
  return buffer_string(&text);
}

lua_Integer array_length(lua_State *L, int table) {
  lua_Integer count = 0, length = (lua_Integer)lua_rawlen(L, table);
  for (lua_pushnil(L); lua_next(L, table); lua_pop(L, 1), count++) {
    lua_Integer key = lua_isinteger(L, -2) ? lua_tointeger(L, -2) : 0;
    if (key >= 1 && key <= length) continue;
    lua_pop(L, 2);
    return -1;
  }
  return count == length ? length : -1;
}

Handle *own_handle(Engine *engine, int index, const Path *path) {
  Handle *handle = to_handle(engine->L, index);
  if (handle && handle->engine != engine)
    raise_at(engine, path, "this value belongs to another specification");
  return handle;
}
