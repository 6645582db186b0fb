-- Each format of entries has its own rule for priorities, whatever the table says.

local priority = {}

-- That of Thrift and P4Runtime, whose priorities have 32 bits and a sign.
local HIGHEST = 0x7fffffff

---@param object p4spectec.Table
---@return "largest"|"smallest"|nil winner nil if its entries have no priorities
function priority.winner(object)
  if not object._object.prioritized then return nil end
  return object.properties.largest_priority_wins == false and "smallest" or "largest"
end

---The priority that gives an entry the same rank in this table.
---@param object p4spectec.Table one with priorities
---@param given any
---@param winner "largest"|"smallest" in the format
---@return integer? priority
---@return string? problem
function priority.convert(object, given, winner)
  if math.type(given) ~= "integer" or given < 0 or given > HIGHEST then
    return nil, ("a priority is a whole number from 0 to %d"):format(HIGHEST)
  end
  return priority.winner(object) == winner and given or HIGHEST - given
end

return priority
