-- Reads a document or a folder of them as bytes, and writes results all together or not at all.

local disk = require "p4spectec.base.files"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local refuse = require("p4spectec.prose.failures").refuse

local files = {}

---@class prose.Output
---@field path string
---@field text string

---@param path string "-" is standard input
---@param is_text? boolean whether to refuse a binary file, which its first block gives away
---@return string
function files.read(path, is_text)
  local stream, problem = io.stdin, nil
  if path ~= "-" then
    stream, problem = io.open(path, "rb")
  end
  if not stream then refuse("cannot read %s", problem) end
  local _ <close> = path ~= "-" and stream
  local start = stream:read(4096) or ""
  if is_text and start:find(("\0"):rep(8), 1, true) then
    refuse("%s is a binary file, not text", path)
  end
  local rest, reason = stream:read "a"
  return start .. (rest or refuse("cannot read %s: %s", path, reason))
end

local function add_files(root, prefix, found, seen)
  local folder = root .. "/" .. prefix
  if seen[location.identity(folder)] then return found end
  seen[location.identity(folder)] = true
  local names, unreadable = location.names_in(folder)
  for _, name in ipairs(names or refuse("%s", unreadable)) do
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
  return add_files(folder, "", {}, { [location.identity(except) or ""] = true })
end

local function write(output)
  local folder = output.path:match "^(.+)/[^/]*$"
  local made, message = disk.make_folder(folder or ".")
  if not made then return nil, message end
  return disk.replace(output.path, output.text)
end

---If one file cannot be written, those before it get their old content back.
---@param outputs prose.Output[]
function files.write_all(outputs)
  local undo = {}
  for _, output in ipairs(outputs) do
    local mode = lfs.attributes(output.path, "mode")
    local old = #outputs > 1 and mode == "file" and files.read(output.path)
    local written, message = write(output)
    if not written then
      for path, text in pairs(undo) do
        (text and disk.replace or os.remove)(path, text)
      end
      refuse("%s", message)
    end
    if old or not mode then undo[output.path] = old end
  end
end

return files
