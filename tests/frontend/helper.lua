local failure = require "p4spectec.p4.failure"
local frontend = require "p4spectec.p4.frontend"
local lfs = require "lfs"

local helper = {}

local function remove(path)
  if lfs.symlinkattributes(path, "mode") == "directory" then
    for name in lfs.dir(path) do
      if name ~= "." and name ~= ".." then remove(path .. "/" .. name) end
    end
  end
  assert(os.remove(path))
end

---A scratch folder that holds the given files, and is removed when it is closed.
function helper.folder(files)
  local folder = { path = os.tmpname() }
  assert(os.remove(folder.path))
  assert(lfs.mkdir(folder.path))
  function folder.write(name, text)
    local inner = name:match "^(.*)/"
    if inner then lfs.mkdir(folder.path .. "/" .. inner) end
    local stream <close> = assert(io.open(folder.path .. "/" .. name, "wb"))
    assert(stream:write(text))
    return folder.path .. "/" .. name
  end
  for name, text in pairs(files) do
    folder.write(name, text)
  end
  return setmetatable(folder, {
    __close = function()
      remove(folder.path)
    end,
  })
end

---Parses a text, or the file main.p4 among several.
function helper.parse(files, options)
  local folder <close> = helper.folder(type(files) == "string" and { ["main.p4"] = files } or files)
  return failure.catch(frontend.parse, folder.path .. "/main.p4", options or {})
end

---"main.p4:2:5"
function helper.place(diagnostic)
  return ("%s:%d:%d"):format(diagnostic.file:match "[^/]*$", diagnostic.line, diagnostic.column)
end

return helper
