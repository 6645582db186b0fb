-- Makes an extern run exactly once each time that the program calls it.
--
-- The engine may answer from memory when it sees the same inputs again, and it repeats calls when
-- it backtracks or explains a failure. So each packet and each call of an extern leaves a new stamp
-- in the store, and no two calls of the program look alike. A call that does come again with the
-- same stamp is a repetition, and gets the answer that the packet's journal has kept.

---@class p4spectec.Journal
---@field first integer the stamp with which the packet came in
---@field replaying? boolean whether the packet, or a block of it, is running again for its trace
---@field [integer] p4spectec.Site the last call that was answered under that stamp
local journal = {}

local stamps = 0

local function new_stamp()
  stamps = stamps + 1
  return stamps
end

---Begins a packet.
---@param device p4spectec.Device
---@param earlier? p4spectec.Journal of the same packet, if it is only sent again for its trace
function journal.open(device, earlier)
  device.journal = earlier or { first = new_stamp() }
  device.journal.replaying = earlier ~= nil
  device.store = device.machine:with_stamp(device.store, device.journal.first)
end

local function same_call(a, b)
  if a.name ~= b.name or a.object ~= b.object or a.count ~= b.count then return false end
  for position = 1, a.count do
    if a.arguments[position] ~= b.arguments[position] then return false end
  end
  return true
end

local function answer_as(earlier, site, replaying)
  site.store = replaying and site.machine:carry_trace(site.store, earlier.store) or earlier.store
  site.written, site.returned = earlier.written, earlier.returned
  site.rejection, site.requests = earlier.rejection, earlier.requests
end

---Has `answer` work on the store of a call, unless the call is a repetition.
---@param device p4spectec.Device
---@param site p4spectec.Site
---@param answer fun(device: p4spectec.Device, site: p4spectec.Site)
function journal.once(device, site, answer)
  local calls, machine, before = device.journal, site.machine, site.store
  local stamp = machine:stamp(before)
  local earlier = calls[stamp]
  while earlier do
    if same_call(earlier, site) and (calls.replaying or earlier.before == before) then
      return answer_as(earlier, site, calls.replaying)
    end
    earlier = earlier.alternative
  end
  device:take(machine:with_stamp(before, new_stamp()))
  answer(device, site)
  site.store, site.before = device:hand_over(), before
  calls[stamp], site.alternative = site, calls[stamp]
end

return journal
