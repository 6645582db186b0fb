-- The messages between a campaign and its workers: plain data, and a list of counters beside it.
-- A frame is its length, then the data as JSON, then four bytes for each counter.

local json = require "p4spectec.base.json"

local wire = {}

---The worker's descriptors. Its standard streams are left to whatever externs print.
wire.REQUESTS, wire.REPLIES = 3, 4

---The signal with which a worker that has outgrown its memory ends itself.
wire.OUT_OF_MEMORY = "sigusr2"

---@param message table
---@param counters? integer[]
---@return string
function wire.encode(message, counters)
  local parts = { ("<s4"):pack(json.encode(message)) }
  for index, counter in ipairs(counters or {}) do
    parts[index + 1] = ("<I4"):pack(counter)
  end
  return ("<s4"):pack(table.concat(parts))
end

---Takes the first message from the bytes received so far, if they hold all of it.
---@param bytes string
---@return string rest
---@return table? message
---@return integer[]? counters
function wire.decode(bytes)
  if #bytes < 4 or #bytes < 4 + ("<I4"):unpack(bytes) then return bytes end
  local frame, after = ("<s4"):unpack(bytes)
  local text, start = ("<s4"):unpack(frame)
  local counters = {}
  for position = start, #frame, 4 do
    counters[#counters + 1] = ("<I4"):unpack(frame, position)
  end
  return bytes:sub(after), json.decode(text), counters
end

return wire
