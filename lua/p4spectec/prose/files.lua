-- Reads a document or a folder of them as bytes, and writes results all together or not at all.

local failure = require "p4spectec.failure"
local lfs = require "lfs"

local files = {}

---@class prose.Output
---@field path string
---@field text string

---Raises a failure.
function files.refuse(message, ...)
  error(failure.from_diagnostic { message = message:format(...) }, 0)
end

---What a path leads to, whatever it is called; nil if nothing.
---@param path string
---@return string?
function files.identity(path)
  local attributes = lfs.attributes(path)
  return attributes and attributes.dev .. ":" .. attributes.ino
end

function files.is_folder(path)
  return lfs.attributes(path, "mode") == "directory"
end

---@param path string "-" is standard input
---@return string
function files.read(path)
  local stream, problem = io.stdin, nil
  if path ~= "-" then
    stream, problem = io.open(path, "rb")
  end
  if not stream then files.refuse("cannot read %s", problem) end
  local bytes, reason = stream:read "a"
  if path ~= "-" then stream:close() end
  return bytes or files.refuse("cannot read %s: %s", path, reason)
end

local function add_files(root, prefix, found, seen)
  local folder = root .. "/" .. prefix
  if seen[files.identity(folder)] then return found end
  seen[files.identity(folder)] = true
  local opened, next_name, handle = pcall(lfs.dir, folder)
  if not opened then files.refuse("%s", next_name) end
  local names = {}
  for name in next_name, handle do
    names[#names + 1] = name:sub(1, 1) ~= "." and name or nil
  end
  table.sort(names)
  for _, name in ipairs(names) do
    local mode = lfs.attributes(folder .. name, "mode")
    if mode == "directory" then add_files(root, prefix .. name .. "/", found, seen) end
    if mode == "file" then table.insert(found, prefix .. name) end
  end
  return found
end

---The files under a folder in name order, relative to it. Hidden ones are left out.
---@param folder string
---@param except string a folder not to enter
---@return string[]
function files.list(folder, except)
  return add_files(folder, "", {}, { [files.identity(except) or ""] = true })
end

---@param path string
function files.make_folder(path)
  if path == "" or files.is_folder(path) then return end
  files.make_folder(path:match "^(.*)/[^/]*$" or "")
  local made, problem = lfs.mkdir(path)
  if not made and not files.is_folder(path) then
    files.refuse("cannot make the folder %s: %s", path, problem)
  end
end

local function write(path, text, shown_path)
  local stream, problem = io.open(path, "wb")
  if not stream then files.refuse("cannot write %s%s", shown_path, problem:sub(#path + 1)) end
  local written, write_problem = stream:write(text)
  local closed, close_problem = stream:close()
  if not (written and closed) then
    files.refuse("cannot write %s: %s", shown_path, write_problem or close_problem)
  end
end

---Where a chain of symbolic links ends, so that replacing the file keeps them.
local function destination(path)
  for _ = 1, 40 do
    local link = lfs.symlinkattributes(path)
    if not link or link.mode ~= "link" then return path end
    path = link.target:find "^/" and link.target or path:match "^(.-)[^/]*$" .. link.target
  end
  files.refuse("cannot write %s: its links lead in a circle", path)
end

---Writes beside the output, and notes in `drafts` what is to be renamed. A device is written to.
local function draft(output, drafts)
  local mode = lfs.attributes(output.path, "mode")
  if mode == "directory" then files.refuse("cannot write %s: it is a folder", output.path) end
  if mode and mode ~= "file" then return write(output.path, output.text, output.path) end
  local path = destination(output.path)
  files.make_folder(path:match "^(.*)/[^/]*$" or "")
  local temporary = ("%s.%08x.tmp"):format(path, math.random(0, 0xFFFFFFFF))
  table.insert(drafts, { from = temporary, to = path })
  write(temporary, output.text, output.path)
end

---@param outputs prose.Output[]
function files.write_all(outputs)
  local drafts = {}
  local finished, problem = pcall(function()
    for _, output in ipairs(outputs) do
      draft(output, drafts)
    end
    for _, each in ipairs(drafts) do
      local renamed, reason = os.rename(each.from, each.to)
      if not renamed then files.refuse("cannot write %s: %s", each.to, reason) end
    end
  end)
  if finished then return end
  for _, each in ipairs(drafts) do
    os.remove(each.from)
  end
  error(problem, 0)
end

return files
