local cjson = require "cjson"
local files = require "tests.frontend.helper"
local lfs = require "lfs"

local helper = { root = lfs.currentdir() }

helper.VALID = "const bit<8> a = 1;\n"
helper.INVALID = "const bool a = 8w1;\n"

---Echoes each packet on port 1, after showing its first byte to the extern `act`.
helper.ECHO = [[
#include <v1model.p4>
extern void act(in bit<8> code);
header h_t { bit<8> code; }
struct H { h_t h; }
struct M {}
parser P(packet_in p, out H h, inout M m, inout standard_metadata_t s) {
  state start { p.extract(h.h); transition accept; }
}
control I(inout H h, inout M m, inout standard_metadata_t s) {
  apply { if (h.h.code >= 0xf0) { act(h.h.code); } s.egress_spec = 1; }
}
control E(inout H h, inout M m, inout standard_metadata_t s) { apply {} }
control C(inout H h, inout M m) { apply {} }
control D(packet_out p, in H h) { apply { p.emit(h.h); } }
V1Switch(P(), C(), I(), E(), C(), D()) main;
]]

helper.PASSES = "packet 0 01\nexpect 1 01\n"
helper.FAILS = "packet 0 01\nexpect 1 02\n"

function helper.read(path)
  local stream <close> = assert(io.open(path, "rb"))
  return stream:read "a"
end

local function quoted(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

local function absolute(path)
  return path:find "^/" and path or helper.root .. "/" .. path
end

---A scratch folder. `sh` runs a shell line in it, with p4spectec on the path and as a module.
function helper.folder(inputs)
  local folder = files.folder {}
  for name, text in pairs(inputs) do
    for slash in name:gmatch "()/" do
      lfs.mkdir(folder.path .. "/" .. name:sub(1, slash))
    end
    folder.write(name, text)
  end
  function folder.read(name)
    return helper.read(folder.path .. "/" .. name)
  end
  function folder.json(name)
    return cjson.decode(folder.read(name))
  end
  function folder.sh(line)
    local script = [[
      cd %s; export ROOT=%s P4SPECTEC_BUILD=%s TMPDIR="$PWD"
      export PATH="$ROOT/bin:$PATH" LUA_CPATH="$P4SPECTEC_BUILD/?.so;;"
      export LUA_PATH="$ROOT/lua/?.lua;$ROOT/lua/?/init.lua;;"
      { %s
      } 2>.stderr]]
    local build = absolute(os.getenv "P4SPECTEC_BUILD" or "build")
    script = script:format(quoted(folder.path), quoted(helper.root), quoted(build), line)
    local process = assert(io.popen(script))
    local stdout = process:read "a"
    return select(3, process:close()), stdout, folder.read ".stderr"
  end
  return folder
end

---One field of each result, by the test's name.
function helper.by_name(results, field)
  local found = {}
  for _, result in ipairs(results) do
    found[result.name] = result[field]
  end
  return found
end

return helper
