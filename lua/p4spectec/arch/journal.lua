-- Makes an extern run exactly once each time that the program calls it.
--
-- The engine may answer from memory when it sees the same inputs again, and it repeats calls when
-- it backtracks or explains a failure. So each packet and each call of an extern leaves a new stamp
-- in the store, and no two calls of the program look alike. A call that does come again with the
-- same stamp is a repetition, and gets the answer that the packet's journal has kept.

local boxes = require("p4spectec.core").boxes

local stash = boxes.stash

---@class p4spectec.Journal
---@field first integer the stamp with which the packet came in
---@field rows userdata a stash of the calls, which Lua reads only when a stamp comes again
---@field calls? table<integer, table> those that it has read, by their stamps
---@field traced boolean whether the trace was on when the packet first ran
---@field replaying? boolean whether the packet is running again for its trace
---@field kept? boolean whether it must outlast the packet; else the next one takes it over
local journal = {}

local stamps = 0

---Begins a packet.
---@param device p4spectec.Device
---@param earlier? p4spectec.Journal of the same packet, if it is only sent again for its trace
function journal.open(device, earlier)
  local self = earlier or device.journal
  if not earlier then
    if not self or self.kept then self = {} end
    stamps = stamps + 1
    self.first, self.rows, self.calls = stamps, boxes.new_stash(device.store, self.rows), nil
    self.traced = device.tracing
  end
  self.replaying = earlier ~= nil
  device.journal, device.unused_stamp = self, not earlier and stamps
  device.store = device.machine:restamp(device.store, self.first, device.box)
end

---The journal of the last packet, for sending that again.
---@param device p4spectec.Device
---@return p4spectec.Journal
function journal.keep(device)
  device.journal.kept = true
  return device.journal
end

local function read_row(self, stamp, key, before, question, ...)
  if not stamp then return false end
  self.calls[stamp] =
    { key = key, before = before, question = question, alternative = self.calls[stamp], ... }
  return true
end

local function earlier_call(self, site, stamp)
  self.calls = self.calls or {}
  repeat
  until not read_row(self, boxes.unstash(self.rows))
  local earlier = self.calls[stamp]
  while earlier do
    local is_same = earlier.key == site.key and earlier.question == (site.question or false)
    if is_same and (self.replaying or earlier.before == site.store) then return earlier end
    earlier = earlier.alternative
  end
end

local function answer_as(earlier, device, site)
  local store, arguments, returned, rejection = table.unpack(earlier)
  site.store = device.journal.replaying and device.machine:carry_trace(site.store, store) or store
  site.arguments = arguments and boxes.copy(arguments)
  site.returned, site.rejection = returned, rejection
  device:doubt_packet()
end

---Has `answer` work on the store of a call, unless the call is a repetition.
---@param device p4spectec.Device
---@param site p4spectec.Site
---@param answer fun(device: p4spectec.Device, site: p4spectec.Site)
function journal.once(device, site, answer)
  local before, new_stamp = site.store, stamps + 1
  local store, stamp = device.machine:restamp(before, new_stamp, device.box)
  if stamp ~= device.unused_stamp then
    local earlier = earlier_call(device.journal, site, stamp)
    if earlier then return answer_as(earlier, device, site) end
  end
  stamps, device.unused_stamp, device.store = new_stamp, new_stamp, store
  -- Not set sooner, as `process` may catch an error in the block's arguments and go on.
  device.in_block = device.block_kind
  answer(device, site)
  local rows, after = device.journal.rows, device.store
  stash(
    rows,
    stamp,
    site.key,
    before,
    site.question,
    after,
    site.arguments,
    site.returned,
    site.rejection
  )
  site.store = after
end

return journal
