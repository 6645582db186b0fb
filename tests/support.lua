-- What the tests of every area need: scratch folders, files, the shell, and two assertions.

local lfs = require "lfs"

local support = { ROOT = lfs.currentdir() }

local build = os.getenv "P4SPECTEC_BUILD" or "build"
support.BUILD = build:find "^/" and build or support.ROOT .. "/" .. build

function support.read(path)
  local stream <close> = assert(io.open(path, "rb"))
  return stream:read "a"
end

function support.write(path, text)
  local stream <close> = assert(io.open(path, "wb"))
  assert(stream:write(text))
  return path
end

---The bytes that hex digits spell, which may have spaces between them.
function support.bytes(digits)
  return (
    digits:gsub("%s", ""):gsub("..", function(pair)
      return string.char(tonumber(pair, 16))
    end)
  )
end

function support.hex(bytes)
  return (bytes:gsub(".", function(byte)
    return ("%02x"):format(byte:byte())
  end))
end

local function quoted(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

support.quoted = quoted

local function output_of(script)
  local process = assert(io.popen(script))
  local printed = process:read "a"
  return select(3, process:close()), printed
end

---Runs a command in the project's folder, and gives its exit status and all that it printed.
function support.shell(command)
  return output_of(command .. " 2>&1")
end

local function remove(path)
  if lfs.symlinkattributes(path, "mode") == "directory" then
    for name in lfs.dir(path) do
      if name ~= "." and name ~= ".." then remove(path .. "/" .. name) end
    end
  end
  assert(os.remove(path))
end

local function run_in(folder, line)
  local script = "cd %s || exit; export ROOT=%s P4SPECTEC_BUILD=%s; { %s\n} 2>.stderr"
  script = script:format(quoted(folder.path), quoted(support.ROOT), quoted(support.BUILD), line)
  local status, stdout = output_of(script)
  return status, stdout, folder.read ".stderr"
end

local AS_INSTALLED = [[
export PATH="$ROOT/bin:$PATH" TMPDIR="$PWD" LUA_CPATH="$P4SPECTEC_BUILD/?.so;;"
export LUA_PATH="$ROOT/lua/?.lua;$ROOT/lua/?/init.lua;;"
]]

---A scratch folder that holds the given files, and is removed when it is closed.
function support.folder(files)
  local folder = { path = os.tmpname() }
  assert(os.remove(folder.path))
  assert(lfs.mkdir(folder.path))
  function folder.write(name, text)
    for slash in name:gmatch "()/" do
      lfs.mkdir(folder.path .. "/" .. name:sub(1, slash))
    end
    return support.write(folder.path .. "/" .. name, text)
  end
  function folder.read(name)
    return support.read(folder.path .. "/" .. name)
  end
  function folder.json(name)
    return require("cjson").decode(folder.read(name))
  end
  ---Runs a shell line in the folder, with p4spectec on the path and as a module.
  ---@return integer status, string stdout, string stderr
  function folder.sh(line)
    return run_in(folder, AS_INSTALLED .. line)
  end
  for name, text in pairs(files or {}) do
    folder.write(name, text)
  end
  return setmetatable(folder, {
    __close = function()
      remove(folder.path)
    end,
  })
end

---Runs a shell line in a scratch folder that holds `inputs`.
---@return integer status, string stdout, string stderr
function support.sh(line, inputs)
  local folder <close> = support.folder(inputs)
  return folder.sh(line)
end

---The same for bin/p4spectec, which has to find its modules by itself.
---@param arguments string as the shell reads them
---@return integer status, string stdout, string stderr
function support.run(arguments, inputs)
  local folder <close> = support.folder(inputs)
  return run_in(folder, '"$ROOT/bin/p4spectec" ' .. arguments)
end

---Fails unless the text has the plain substring.
function support.contains(text, part)
  if not tostring(text):find(part, 1, true) then
    error(("expected to find\n%s\nin\n%s"):format(part, text), 2)
  end
end

---Fails unless `work` raises an error with the plain substring.
function support.raises(part, work, ...)
  local finished, problem = pcall(work, ...)
  if finished then error("expected an error with: " .. part, 2) end
  support.contains(problem, part)
end

return support
