rockspec_format = "3.0"
package = "p4spectec"
version = "0.1.0-1"

-- `luarocks make` uses the folder that it runs in. `make dist` fills in a URL to fetch from.
source = { url = "git+file://." }

description = {
  summary = "Executable language specifications, and P4's in particular",
  detailed = [[
    Runs specifications written as inference rules. The bundled one is P4-16: executing its
    rules type-checks P4 programs and sends packets through them.
  ]],
  license = "No licence has been chosen",
}

dependencies = {
  "lua >= 5.4, < 5.5",
  "lpeg >= 1.0.2",
  "lua-cjson >= 2.1.0",
  "argparse >= 0.7",
  "luafilesystem >= 1.8",
  "luv >= 1.44",
}

external_dependencies = {
  GMP = { library = "gmp" },
  XXHASH = { header = "xxhash.h" },
}

-- The command finds its own tree, and starts sooner without the loader of LuaRocks.
deploy = { wrap_bin_scripts = false }

build = {
  type = "make",
  variables = {
    BUILD = "build/rock",
    CFLAGS = "$(CFLAGS)",
    CPPFLAGS = "-I$(GMP_INCDIR) -I$(XXHASH_INCDIR)",
    LDFLAGS = "-L$(GMP_LIBDIR)",
    LIBFLAG = "$(LIBFLAG)",
    LUA_CFLAGS = "-I$(LUA_INCDIR)",
  },
  install_variables = {
    BINDIR = "$(BINDIR)",
    LIBDIR = "$(LIBDIR)",
    LUA = "$(LUA)",
    LUADIR = "$(LUADIR)",
  },
  copy_directories = {},
}
