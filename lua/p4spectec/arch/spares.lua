-- Spares: what one packet has made and the next overwrites, so that Lua has less to collect. Only
-- code that keeps no variable may get them, as an architecture's `reuse_variables` promises.

local spares = {}

---The functions that have promised. A script that wraps or replaces one has promised nothing.
---@type table<function, true>
spares.takers = setmetatable({}, { __mode = "k" })

---@param architecture p4spectec.Architecture
function spares.allow(architecture)
  spares.takers[architecture.process] = true
  for _, extern in pairs(architecture.externs or {}) do
    for _, implementation in pairs(type(extern) == "table" and extern or { extern }) do
      spares.takers[implementation] = true
    end
  end
end

---A place's spare, unless it has none or this packet has already taken it.
---@param place { spare: any, packet: table? }
---@param device p4spectec.Device
---@return any
function spares.take(place, device)
  local packet = device.outputs
  if not packet or place.packet == packet then return nil end
  place.packet = packet
  return place.spare
end

return spares
