-- Writes files whole or not at all.

local lfs = require "lfs"
local location = require "p4spectec.base.location"

local files = {}

local MOST_LINKS = 40

---Makes a folder, and those above it.
---@param path string
---@return true? made
---@return string? message
function files.make_folder(path)
  if location.is_folder(path) then return true end
  local parent = path:match "^(.*[^/])/+[^/]+/*$"
  if parent then files.make_folder(parent) end
  local _, reason = lfs.mkdir(path)
  -- Another process may have made it meanwhile.
  if location.is_folder(path) then return true end
  return nil, ("cannot make the folder %s: %s"):format(path, reason)
end

local function without_links(path)
  for _ = 1, MOST_LINKS do
    local target = lfs.symlinkattributes(path, "target")
    if not target or lfs.symlinkattributes(path, "mode") ~= "link" then break end
    path = target:find "^/" and target or location.folder_prefix(path) .. target
  end
  return path
end

---@return true? written
---@return string? reason
local function write(path, bytes)
  local stream, problem = io.open(path, "wb")
  if not stream then return nil, problem:sub(#path + 3) end
  local written, reason = stream:write(bytes)
  local closed, late_reason = stream:close()
  return written and closed, reason or late_reason
end

local function write_to_stdout(bytes)
  local written, reason = io.stdout:write(bytes)
  if not written then return nil, reason end
  return io.stdout:flush()
end

-- An address differs between processes, without a use of the script's random numbers.
local function temporary_beside(path)
  return ("%s.%s-%d.tmp"):format(path, ("%p"):format {}, os.time())
end

local function replace_regular(path, bytes)
  local temporary = temporary_beside(path)
  local done, reason = write(temporary, bytes)
  if done then
    require("p4spectec.core").copy_permissions(path, temporary)
    done, reason = os.rename(temporary, path)
  end
  if not done then os.remove(temporary) end
  return done, reason
end

---Gives a file new content. If that fails, it keeps the old.
---@param path string
---@param bytes string
---@return true? done
---@return string? message which names the file
function files.replace(path, bytes)
  local mode = lfs.attributes(path, "mode")
  local done, reason
  -- By its name it would be opened anew, and a file that the shell appends to would be replaced.
  if path == "/dev/stdout" then
    done, reason = write_to_stdout(bytes)
  elseif mode and mode ~= "file" then
    done, reason = write(path, bytes)
  else
    done, reason = replace_regular(without_links(path), bytes)
  end
  if not done then return nil, ("cannot write %s: %s"):format(path, reason) end
  return true
end

return files
