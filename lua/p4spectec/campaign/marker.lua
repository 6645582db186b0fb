-- The comment on the first line of a program that must be rejected, wherever the file lies.

local lfs = require "lfs"
local source = require "p4spectec.base.source"

local marker = {}

marker.TEXT = "must be rejected:"

---@param path string
---@return boolean
function marker.is_in(path)
  local file = lfs.attributes(path, "mode") == "file" and source.read(path)
  return file and file.text:find("^%p+ *" .. marker.TEXT) ~= nil or false
end

return marker
