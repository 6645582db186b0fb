// The private module p4spectec.core, which lua/p4spectec/ makes friendly.
#include <inttypes.h>
#include <sys/stat.h>

#include "lua/engine.h"
#include "lua/handle.h"

// copy_permissions(from, to), which LuaFileSystem cannot do.
static int copy_permissions(lua_State *L) {
  struct stat status;
  const char *to = luaL_checkstring(L, 2);
  bool done = stat(luaL_checkstring(L, 1), &status) == 0 && chmod(to, status.st_mode & 0777) == 0;
  return luaL_fileresult(L, done, NULL);
}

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
  engine_register(L);
  handle_register(L);
  static const luaL_Reg functions[] = {{"new", engine_new},
                                       {"is_handle", is_value},
                                       {"hash", hash},
                                       {"copy_permissions", copy_permissions},
                                       {0}};
  luaL_newlib(L, functions);
  push_none(L);
  lua_setfield(L, -2, "none");
  return 1;
}
