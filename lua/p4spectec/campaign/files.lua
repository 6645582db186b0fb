-- Paths, and files that are replaced whole or not at all.

local files = {}

---@param path string
---@return string
function files.base_name(path)
  return path:match "([^/]*)/*$"
end

---The folder of a path, ready to have a name appended: empty, or with its last slash.
---@param path string
---@return string
function files.folder_prefix(path)
  return path:match "^.*/" or ""
end

---The words of libuv's "ENOENT: no such file or directory: PATH".
local function refusal(path, problem)
  return nil, ("cannot write %s: %s"):format(path, problem:match "^%u+: ([^:]*)" or problem)
end

local function write_to(path, mode, permissions, bytes)
  local uv = require "luv"
  local descriptor, problem = uv.fs_open(path, mode, tonumber("666", 8))
  if not descriptor then return problem end
  if permissions then uv.fs_fchmod(descriptor, permissions) end
  local done = 0
  while done < #bytes and not problem do
    local count
    count, problem = uv.fs_write(descriptor, bytes:sub(done + 1), -1)
    done = done + (count or 0)
  end
  local _, unclosed = uv.fs_close(descriptor)
  return problem or unclosed
end

---Where the new content goes first, and the file that it replaces. A device or pipe has neither.
local function draft_of(path)
  local uv = require "luv"
  local old = uv.fs_stat(path)
  if old and old.type ~= "file" then return nil end
  local target = uv.fs_realpath(path) or path
  local draft = ("%s.p4spectec-%d.tmp"):format(files.folder_prefix(target), uv.os_getpid())
  return draft, target, old and old.mode & tonumber("777", 8)
end

---@param path string
---@param bytes string
---@return true? written
---@return string? message
function files.replace(path, bytes)
  local draft, target, permissions = draft_of(path)
  local problem = write_to(draft or path, draft and "wx" or "w", permissions, bytes)
  if draft and not problem then problem = select(2, require("luv").fs_rename(draft, target)) end
  if not problem then return true end
  if draft then os.remove(draft) end
  return refusal(path, problem)
end

---Tries whether `replace` can work, before there is something to lose.
---@param path string
---@return true? can
---@return string? message
function files.can_replace(path)
  if path == "" then return nil, "the name of an output file is empty" end
  if require("lfs").attributes(path, "mode") == "directory" then
    return refusal(path, "it is a folder")
  end
  local draft = draft_of(path)
  if not draft then return true end
  local problem = write_to(draft, "wx", nil, "")
  os.remove(draft)
  if problem then return refusal(path, problem) end
  return true
end

return files
