-- Where the preprocessor looks for included files.

local lfs = require "lfs"
local location = require "p4spectec.base.location"
local paths = require "p4spectec.base.paths"
local scanner = require "p4spectec.p4.preprocessor.scanner"

local headers = {}

---What a directive or `__has_include` asks for.
---@class p4spectec.HeaderName
---@field name string
---@field quoted boolean whether to look beside the including file first

---A file that was found, or the program itself.
---@class p4spectec.Found
---@field path string
---@field folder? integer its index among the folders, or 0 if it lay beside the including file

---@param path string
---@return string the same for all paths of one file
function headers.identity(path)
  return location.identity(path) or path
end

---The folders to search, each once and with a slash at its end.
---@param include string[]
---@return string[]
function headers.folders(include)
  local given, folders, seen = table.move(include, 1, #include, 1, {}), {}, {}
  given[#given + 1] = os.getenv "P4C_16_INCLUDE_PATH"
  given[#given + 1] = paths.archs
  for _, name in ipairs(given) do
    local folder = (name == "" and "." or name):gsub("/*$", "/", 1)
    local identity = headers.identity(folder)
    if not seen[identity] then table.insert(folders, folder) end
    seen[identity] = true
  end
  return folders
end

---Reads the "FILE" or <FILE> at the start of a text or of tokens.
---@param from string|p4spectec.Token[]
---@return p4spectec.HeaderName?
function headers.name(from)
  local text = type(from) == "string" and from or scanner.spelling(from)
  local name = text:match '^"([^"]+)"' or text:match "^<([^>]+)>"
  return name and { name = name, quoted = text:sub(1, 1) == '"' }
end

local function existing(path, folder)
  local mode = lfs.attributes(path, "mode")
  return mode and mode ~= "directory" and { path = path, folder = folder } or nil
end

---@param folders string[]
---@param header p4spectec.HeaderName
---@param including p4spectec.Found
---@param is_next? boolean whether to start after the folder of `including`, as #include_next does
---@return p4spectec.Found?
function headers.find(folders, header, including, is_next)
  local name, after = header.name, is_next and including.folder
  if name:sub(1, 1) == "/" then return existing(name) end
  local beside = including.path:match "^.*/" or name == "-" and "./" or ""
  local found = header.quoted and not after and existing(beside .. name, 0) or nil
  for index = (after or 0) + 1, #folders do
    found = found or existing(folders[index] .. name, index)
  end
  return found
end

return headers
