local files = require "tests.frontend.helper"
local lfs = require "lfs"

local helper = { folder = files.folder, command = lfs.currentdir() .. "/bin/p4spectec" }

local function quoted(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

---Runs bin/p4spectec in a scratch folder that holds `inputs`; `arguments` is read by the shell.
---@return integer status, string stdout, string stderr
function helper.run(arguments, inputs)
  local folder <close> = files.folder(inputs or {})
  local build = os.getenv "P4SPECTEC_BUILD" or "build"
  local line = "cd %s && P4SPECTEC_BUILD=%s %s 2>.stderr %s"
  build = build:find "^/" and build or lfs.currentdir() .. "/" .. build
  line = line:format(quoted(folder.path), quoted(build), quoted(helper.command), arguments)
  local process = assert(io.popen(line))
  local stdout = process:read "a"
  local _, _, status = process:close()
  local stderr <close> = assert(io.open(folder.path .. "/.stderr"))
  return status, stdout, stderr:read "a"
end

return helper
