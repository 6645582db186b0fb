-- The parts of a path, and what it leads to.

local interruption = require "p4spectec.base.interruption"
local lfs = require "lfs"

local location = {}

---@param path string
---@return string
function location.base_name(path)
  local name = path:gsub("/+$", "")
  return name:sub(#location.folder_prefix(name) + 1)
end

---The folder of a path, ready to have a name appended: empty, or with its last slash.
---@param path string
---@return string
function location.folder_prefix(path)
  return path:match "^.*/" or ""
end

---The folder of a path, as a path of its own.
---@param path string
---@return string
function location.folder(path)
  return path:match "^(.+)/" or path:match "^/" or "."
end

---A path without its extension.
---@param path string
---@return string
function location.stem(path)
  return (path:gsub("%.[%w_+-]+$", ""))
end

---The file that differs from a path in its extension alone, if there is one.
---@param path string
---@param extension string without the dot; it is also tried in capitals
---@return string?
function location.sibling(path, extension)
  for _, ending in ipairs { extension, extension:upper() } do
    local sibling = location.stem(path) .. "." .. ending
    if lfs.attributes(sibling, "mode") == "file" then return sibling end
  end
end

---One name for a file, however the path to its folder is spelt.
---@param path string
---@return string
function location.resolved(path)
  local folder = location.folder_prefix(path) .. "."
  return (require("luv").fs_realpath(folder) or folder) .. "/" .. location.base_name(path)
end

---Whether one name comes before another bytewise; `<` on strings follows the locale.
---@param a string
---@param b string
---@return boolean
function location.before(a, b)
  for position = 1, math.min(#a, #b) do
    local difference = a:byte(position) - b:byte(position)
    if difference ~= 0 then return difference < 0 end
  end
  return #a < #b
end

---What a path leads to, whatever it is called; nil if nothing.
---@param path string
---@return string?
function location.identity(path)
  local attributes = lfs.attributes(path)
  return attributes and attributes.dev .. ":" .. attributes.ino
end

---@param path string
---@return boolean
function location.is_folder(path)
  return lfs.attributes(path, "mode") == "directory"
end

---What a folder holds, in order.
---@param folder string
---@param with_hidden? boolean whether names that start with a dot count
---@return string[]? names
---@return string? message
function location.names_in(folder, with_hidden)
  local opened, next_name, handle = interruption.pcall(lfs.dir, folder)
  if not opened then return nil, next_name end
  local names, unwanted = {}, with_hidden and "^%.%.?$" or "^%."
  for name in next_name, handle do
    if not name:find(unwanted) then names[#names + 1] = name end
  end
  table.sort(names, location.before)
  return names
end

---Appends to `found`. `seen` stops links that lead in a circle.
---@return string? message
local function find_files(folder, wanted, found, seen)
  local identity = location.identity(folder)
  if seen[identity] then return end
  seen[identity] = true
  local names, message = location.names_in(folder, true)
  for _, name in ipairs(names or {}) do
    local path = folder:gsub("/*$", "/", 1) .. name
    if location.is_folder(path) then
      message = message or find_files(path, wanted, found, seen)
    elseif wanted[name:match "%.([^.]*)$"] and not name:find "^%.[#_]" then -- an editor's, macOS's
      table.insert(found, path)
    end
  end
  return message
end

---The files under a folder that have one of some extensions, in order. There must be one.
---@param folder string
---@param extensions string[] without the dot
---@return string[]? paths
---@return string? message
function location.files_under(folder, extensions)
  local wanted, found = {}, {}
  for _, extension in ipairs(extensions) do
    wanted[extension] = true
  end
  local message = find_files(folder, wanted, found, {})
  if not message and not found[1] then
    message = ("%s holds no .%s file"):format(folder, table.concat(extensions, " or ."))
  end
  return not message and found or nil, message
end

return location
