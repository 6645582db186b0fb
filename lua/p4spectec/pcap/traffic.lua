-- What became of the packets of a replay: counts for each port, and the reasons for drops.

local json = require "p4spectec.base.json"

---@class p4spectec.Traffic
---@field ports table<integer, table<"port"|"in"|"out"|"dropped", integer>>
---@field reasons table<string, integer>
local Traffic = {}
Traffic.__index = Traffic

local COLUMNS = { "in", "out", "dropped" }
local UNEXPLAINED = { "the architecture sent nothing out" }

---@return p4spectec.Traffic
function Traffic.new()
  return setmetatable({ ports = {}, reasons = {} }, Traffic)
end

---Adds to one count of a port.
---@param port integer
---@param column "in"|"out"|"dropped"
---@param count integer
function Traffic:add(port, column, count)
  local counts = self.ports[port] or { port = port, ["in"] = 0, out = 0, dropped = 0 }
  self.ports[port], counts[column] = counts, counts[column] + count
end

---Counts one packet. A copy that is dropped counts at the port on which its packet came in.
---@param port integer
---@param outputs p4spectec.Output[]
---@param drops string[]
function Traffic:count(port, outputs, drops)
  if not (outputs[1] or drops[1]) then drops = UNEXPLAINED end
  self:add(port, "in", 1)
  for _, output in ipairs(outputs) do
    self:add(output.port, "out", 1)
  end
  for _, reason in ipairs(drops) do
    self:add(port, "dropped", 1)
    self.reasons[reason] = (self.reasons[reason] or 0) + 1
  end
end

---@return { ports: table[], drops: { reason: string, count: integer }[] } the commonest drop first
function Traffic:summary()
  local ports, drops = {}, {}
  for index, port in ipairs(json.sorted_keys(self.ports)) do
    ports[index] = self.ports[port]
  end
  for reason, count in pairs(self.reasons) do
    drops[#drops + 1] = { reason = reason, count = count }
  end
  table.sort(drops, function(a, b)
    return a.count > b.count or a.count == b.count and a.reason < b.reason
  end)
  return { ports = ports, drops = drops }
end

local ROW = "%5s %9s %9s %9s"

local function row(counts)
  return ROW:format(counts.port, counts["in"], counts.out, counts.dropped)
end

---@return string
function Traffic:format()
  local summary, all = self:summary(), { port = "all" }
  local lines = { ROW:format("port", table.unpack(COLUMNS)) }
  for _, counts in ipairs(summary.ports) do
    lines[#lines + 1] = row(counts)
    for _, column in ipairs(COLUMNS) do
      all[column] = (all[column] or 0) + counts[column]
    end
  end
  lines[#lines + 1] = row(all)
  for _, drop in ipairs(summary.drops) do
    lines[#lines + 1] = ("%d dropped: %s"):format(drop.count, drop.reason)
  end
  return table.concat(lines, "\n")
end

return Traffic
