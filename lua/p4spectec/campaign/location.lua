-- The parts of a path.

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

return location
