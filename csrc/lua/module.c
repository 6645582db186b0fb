// The private module p4spectec.core, which lua/p4spectec/ makes friendly.
#include "lua/arrange.h"
#include "lua/engine.h"
#include "lua/handle.h"
#include "lua/numbers.h"
#include "lua/pool.h"
#include "lua/utilities.h"
#include "lua/variable.h"

static void add_library(lua_State *L, const char *name, const luaL_Reg *functions) {
  luaL_getsubtable(L, -1, name);
  luaL_setfuncs(L, functions, 0);
  lua_pop(L, 1);
}

__attribute__((visibility("default"))) int luaopen_p4spectec_core(lua_State *L) {
  static const luaL_Reg functions[] = {{"new", engine_new},
                                       {"is_handle", is_value},
                                       {"cells", open_cells},
                                       {"shape_and_owner", shape_and_owner},
                                       {"pool_allocations", pool_allocations},
                                       {0}};
  engine_register(L);
  handle_register(L);
  luaL_newlib(L, functions);
  luaL_setfuncs(L, UTILITIES, 0);
  luaL_setfuncs(L, ARRANGING_FUNCTIONS, 0);
  add_library(L, "boxes", BOX_FUNCTIONS);
  add_library(L, "boxes", STASH_FUNCTIONS);
  add_library(L, "views", VIEW_FUNCTIONS);
  add_library(L, "numbers", NUMBER_FUNCTIONS);
  add_library(L, "variables", VARIABLE_FUNCTIONS);
  add_library(L, "variables", PASSING_FUNCTIONS);
  add_library(L, "bits", BIT_FUNCTIONS);
  push_none(L);
  lua_setfield(L, -2, "none");
  return 1;
}
