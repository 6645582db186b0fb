-- Keeps parsed specifications between runs. An entry is named by the content of the specification,
-- the parser and the engine, so it is never stale; and it starts with a checksum, so damage shows.
-- Whatever goes wrong here, loading goes on without the cache.

local core = require "p4spectec.core"
local lfs = require "lfs"
local location = require "p4spectec.base.location"

local cache = {}

-- A smaller specification parses as fast as it would be fetched.
local LEAST_BYTES = 32 * 1024
local MOST_ENTRIES = 16
local CHECKSUM_LENGTH = #core.hash ""
local ENTRY = "^" .. ("%x"):rep(CHECKSUM_LENGTH) .. "%.spec"

local function folder()
  local chosen = os.getenv "P4SPECTEC_CACHE"
  if chosen then return chosen ~= "" and chosen or nil end
  local base, home = os.getenv "XDG_CACHE_HOME", os.getenv "HOME"
  if base and base:find "^/" then return base .. "/p4spectec" end
  return home and home .. "/.cache/p4spectec"
end

---@return string? head
---@return string? rest
local function read(path, head_length)
  local attributes = lfs.attributes(path)
  local stream <close> = attributes and attributes.mode == "file" and io.open(path, "rb")
  if stream then return stream:read(head_length, attributes.size) end
end

local build

---A hash of the parser's code and the engine's; false if those are not files.
---@return string|false
local function this_build()
  local engine = package.searchpath("p4spectec.core", package.cpath)
  local grammar = package.searchpath("p4spectec.meta.grammar", package.path)
  local attributes = engine and grammar and lfs.attributes(engine)
  if not attributes then return false end
  local parts = { attributes.ino, attributes.size, attributes.modification, attributes.change }
  local parser = location.folder_prefix(grammar)
  for _, name in ipairs(location.names_in(parser) or {}) do
    table.insert(parts, ({ read(parser .. name, 0) })[2])
  end
  return core.hash(table.concat(parts, "\0"))
end

---The path of the entry for these files; nil if they are not to be cached.
---@param files p4spectec.File[]
---@return string?
function cache.entry_for(files)
  local hashes, size = {}, 0
  for index, file in ipairs(files) do
    hashes[index], size = core.hash(file.text), size + #file.text
  end
  if size < LEAST_BYTES or not folder() then return nil end
  build = build or this_build()
  return build and ("%s/%s.spec"):format(folder(), core.hash(build .. table.concat(hashes))) or nil
end

local function checksum(entry, content)
  return core.hash(entry:match "[^/]*$" .. core.hash(content))
end

---@param entry string
---@return string? content
function cache.fetch(entry)
  local sum, content = read(entry, CHECKSUM_LENGTH)
  return content and sum == checksum(entry, content) and content or nil
end

local function remove_oldest(path)
  local entries = {}
  for _, name in ipairs(location.names_in(path) or {}) do
    local time = name:find(ENTRY) and lfs.attributes(path .. "/" .. name, "modification")
    if time then table.insert(entries, { path = path .. "/" .. name, time = time }) end
  end
  table.sort(entries, function(a, b)
    return a.time > b.time
  end)
  for index = MOST_ENTRIES, #entries do
    os.remove(entries[index].path)
  end
end

---@param entry string
---@param content string
function cache.store(entry, content)
  local files = require "p4spectec.base.files"
  if not files.make_folder(folder()) then return end
  remove_oldest(folder())
  files.replace(entry, checksum(entry, content) .. content)
end

return cache
