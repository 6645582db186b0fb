-- The comment on the first line of a program that must be rejected, wherever the file lies.

local lfs = require "lfs"

local marker = {}

marker.TEXT = "must be rejected:"

---@param path string
---@return boolean
function marker.is_in(path)
  local stream <close> = lfs.attributes(path, "mode") == "file" and io.open(path, "rb") or nil
  local start = stream and stream:read(64) or ""
  return start:find("^%p+ *" .. marker.TEXT) ~= nil
end

return marker
