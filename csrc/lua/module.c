// The private module p4spectec.core, which lua/p4spectec/ makes friendly.
#include "lua/engine.h"
#include "lua/handle.h"
#include "lua/pool.h"
#include "lua/utilities.h"

__attribute__((visibility("default"))) int luaopen_p4spectec_core(lua_State *L) {
  static const luaL_Reg functions[] = {{"new", engine_new},
                                       {"is_handle", is_value},
                                       {"shape_and_owner", shape_and_owner},
                                       {"pool_allocations", pool_allocations},
                                       {0}};
  engine_register(L);
  handle_register(L);
  luaL_newlib(L, functions);
  luaL_setfuncs(L, UTILITIES, 0);
  push_none(L);
  lua_setfield(L, -2, "none");
  return 1;
}
