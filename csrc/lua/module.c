// The private module p4spectec.core, which lua/p4spectec/ makes friendly.
#include "lua/engine.h"
#include "lua/handle.h"

__attribute__((visibility("default"))) int luaopen_p4spectec_core(lua_State *L) {
  luaL_checkversion(L);
  engine_register(L);
  handle_register(L);
  lua_newtable(L);
  lua_pushcfunction(L, engine_new);
  lua_setfield(L, -2, "new");
  lua_pushcfunction(L, is_value);
  lua_setfield(L, -2, "is_handle");
  push_none(L);
  lua_setfield(L, -2, "none");
  return 1;
}
