// The private module p4spectec.core, which lua/p4spectec/ makes friendly.
#include <inttypes.h>

#include "lua/engine.h"
#include "lua/handle.h"

// Sixteen hexadecimal digits.
static int hash(lua_State *L) {
  size_t length;
  const char *bytes = luaL_checklstring(L, 1, &length);
  char digits[17];
  (void)snprintf(digits, sizeof digits, "%016" PRIx64, hash_bytes(bytes, length));
  lua_pushstring(L, digits);
  return 1;
}

__attribute__((visibility("default"))) int luaopen_p4spectec_core(lua_State *L) {
  luaL_checkversion(L);
  engine_register(L);
  handle_register(L);
  lua_newtable(L);
  lua_pushcfunction(L, engine_new);
  lua_setfield(L, -2, "new");
  lua_pushcfunction(L, is_value);
  lua_setfield(L, -2, "is_handle");
  lua_pushcfunction(L, hash);
  lua_setfield(L, -2, "hash");
  push_none(L);
  lua_setfield(L, -2, "none");
  return 1;
}
