-- The arguments that an architecture passes for `packet_in` and `packet_out` parameters.
--
-- The rules keep one input and one output in the store. `_around` wraps what runs a block, so that
-- it puts a packet there first, and then takes what the block has made of it.

local misuse = require "p4spectec.base.misuse"
local spares = require "p4spectec.arch.spares"
local values = require "p4spectec.arch.values"

local math_type = math.type

local packet = {}

---@class p4spectec.PacketIn
local PacketIn = { __name = "p4spectec.packet_in" }
PacketIn.__index = PacketIn

---@class p4spectec.PacketOut
---@field private _recording userdata|false the trace, just after the last block that emitted to it
---@field private _earlier userdata? the trace just before that block, unless it was empty
---@field private _sizes integer[]? of the headers that earlier blocks emitted
local PacketOut = { __name = "p4spectec.packet_out" }
PacketOut.__index = PacketOut

---The classes, by the P4 types that they stand for.
packet.TYPES = { packet_in = PacketIn, packet_out = PacketOut }

---Raises unless these are a port and a packet.
---@param port any
---@param bytes any
function packet.expect(port, bytes)
  if math_type(port) == "integer" and port >= 0 and type(bytes) == "string" then return end
  misuse.expect(port, "count", "a port")
  misuse.expect(bytes, "string", "a packet")
end

---@param bytes string
---@return p4spectec.PacketIn
function packet.input(bytes)
  if type(bytes) ~= "string" then misuse.expect(bytes, "string", "a packet") end
  return setmetatable({ _bytes = bytes, _size = 8 * #bytes }, PacketIn)
end

---@return p4spectec.PacketOut
function packet.output()
  return setmetatable({ _bytes = "", _size = 0, _machine = false, _recording = false }, PacketOut)
end

---The P4 type that `x` stands for, if it is a packet.
---@return "packet_in"|"packet_out"|nil
function packet.type(x)
  local class = getmetatable(x)
  return class == PacketIn and "packet_in" or class == PacketOut and "packet_out" or nil
end

---Joins two runs of bits, each padded with zeros at its end.
---@return string bytes, integer size in bits
function packet.join(head, head_size, tail, tail_size)
  local used, size = head_size % 8, head_size + tail_size
  if used == 0 then return head .. tail, size end
  local parts, carry = { head:sub(1, -2) }, head:byte(-1)
  for index = 1, #tail + 1 do
    local byte = tail:byte(index) or 0
    parts[index + 1], carry = string.char(carry | byte >> used), byte << (8 - used) & 0xff
  end
  return table.concat(parts):sub(1, (size + 7) // 8), size
end

---Some bytes without their first bits, padded at the end.
---@param bytes string
---@param count integer
---@return string bytes, integer size in bits
function packet.skip(bytes, count)
  local whole, size = bytes:sub(count // 8 + 1), 8 * #bytes - count
  if count % 8 == 0 then return whole, size end
  return packet.join("\0", -count % 8, whole, 8 * #whole):sub(2, 1 + (size + 7) // 8), size
end

---@param run p4spectec.Procedure
---@param position integer of the packet among the arguments
---@param device p4spectec.Device
---@return p4spectec.Procedure
function PacketIn._around(run, position, device)
  local machine = device.machine
  return function(before, box, ...)
    local self = select(position, ...)
    if getmetatable(self) ~= PacketIn then return nil end
    local store, ending = run(machine:receive(before, self._bytes, box), box, ...)
    if store then
      self._bytes, self._size = packet.skip(self._bytes, machine:consumed(store))
    end
    return store, ending
  end
end

---The bytes that no parser has consumed, and their size in bits.
---@return string, integer
function PacketIn:rest()
  return self._bytes, self._size
end

---The block runs with the trace on, as only that tells which headers it has emitted.
---@param run p4spectec.Procedure
---@param position integer
---@param device p4spectec.Device
---@return p4spectec.Procedure
function PacketOut._around(run, position, device)
  local machine = device.machine
  local place = { spare = spares.takers[device.architecture.process] and device:save() }
  return function(before, box, ...)
    local self, tracing = select(position, ...), device.tracing
    if getmetatable(self) ~= PacketOut then return nil end
    local earlier = tracing and machine:recording(before)
    before = machine:clear_output(tracing and before or machine:trace(before, true, box), box)
    local store, ending = run(before, box, ...)
    if not store then return nil, ending end
    if self._recording or earlier then
      self._sizes, self._earlier = self:header_sizes(), earlier
    end
    self._bytes, self._size = packet.join(self._bytes, self._size, machine:emitted(store))
    self._machine, self._recording = machine, machine:recording(store, spares.take(place, device))
    return tracing and store or machine:trace(store, false, box), ending
  end
end

---The emitted headers, and their size in bits.
---@return string, integer
function PacketOut:bytes()
  return self._bytes, self._size
end

---The emitted headers and then the rest of an input, even if they meet inside a byte.
---@param input p4spectec.PacketIn
---@return string bytes, integer size in bits
function PacketOut:followed_by(input)
  return packet.join(self._bytes, self._size, input:rest())
end

local function events_of(machine, recording)
  return recording and require("p4spectec.arch.trace").recorded(machine, recording) or {}
end

---The size in bits of each emitted header.
---@return integer[]
function PacketOut:header_sizes()
  local before, events = self._sizes or {}, events_of(self._machine, self._recording)
  local sizes = table.move(before, 1, #before, 1, {})
  for index = #events_of(self._machine, self._earlier) + 1, #events do
    if events[index].kind == "emit" then sizes[#sizes + 1] = values.size(events[index].value) end
  end
  return sizes
end

return packet
