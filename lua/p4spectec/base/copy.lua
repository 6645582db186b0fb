---A shallow copy of a table, perhaps with some fields changed.
---@param original table
---@param changes? table which becomes the copy
---@return table
return function(original, changes)
  changes = changes or {}
  for key, value in pairs(original) do
    if changes[key] == nil then changes[key] = value end
  end
  return changes
end
