-- The arguments that an architecture passes for `packet_in` and `packet_out` parameters.
--
-- The rules keep one input and one output in the store. `_enter` puts a packet there before a block
-- runs, and `_leave` takes what the block has made of it.

local journal = require "p4spectec.arch.journal"
local misuse = require "p4spectec.base.misuse"
local values = require "p4spectec.arch.values"
local variables = require("p4spectec.core").variables

local packet = {}

---@class p4spectec.PacketIn
local PacketIn = { __name = "p4spectec.packet_in" }
PacketIn.__index = PacketIn

---@class p4spectec.PacketOut
local PacketOut = { __name = "p4spectec.packet_out" }
PacketOut.__index = PacketOut

---The classes, by the P4 types that they stand for.
packet.TYPES = { packet_in = PacketIn, packet_out = PacketOut }

---@param bytes string
---@return p4spectec.PacketIn
function packet.input(bytes)
  misuse.expect(bytes, "string", "a packet")
  return setmetatable({ _bytes = bytes, _size = 8 * #bytes }, PacketIn)
end

---@return p4spectec.PacketOut
function packet.output()
  return setmetatable({ _bytes = "", _size = 0, _last = false }, PacketOut)
end

---The P4 type that `x` stands for, if it is a packet.
---@return "packet_in"|"packet_out"|nil
function packet.type(x)
  local class = getmetatable(x)
  return class == PacketIn and "packet_in" or class == PacketOut and "packet_out" or nil
end

---@param device p4spectec.Device
function PacketIn:_enter(device)
  device.store = device.machine:receive(device.store, self._bytes, device.box)
end

---@param device p4spectec.Device
function PacketIn:_leave(device)
  self._bytes, self._size = device.machine:rest(device.store)
end

---The bytes that no parser has consumed, and their size in bits.
---@return string, integer
function PacketIn:rest()
  return self._bytes, self._size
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

---@param device p4spectec.Device
---@param block table as `pipeline.lua` has prepared it
function PacketOut:_enter(device, block, ...)
  device.store = device.machine:clear_output(device.store, device.box)
  ---@type p4spectec.Application
  self._last = {
    device = device,
    block = block.object,
    arguments = variables.list_of(block.models, block.fixed, ...),
    before = device:save(),
    journal = device.journal,
    stamp = device.unused_stamp,
    previous = self._last,
  }
end

---@param device p4spectec.Device
function PacketOut:_leave(device)
  -- If the block called externs, `header_sizes` needs their answers, perhaps after later packets.
  if device.unused_stamp ~= self._last.stamp then journal.keep(device) end
  self._bytes, self._size =
    packet.join(self._bytes, self._size, device.machine:emitted(device.store))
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

local function sizes_up_to(application)
  if not application then return {} end
  local sizes = sizes_up_to(application.previous)
  for _, event in ipairs(application.device:replay(application)) do
    if event.kind == "emit" then sizes[#sizes + 1] = values.size(event.value) end
  end
  return sizes
end

---The size in bits of each emitted header. Stores are values, so the deparser can simply run again
---with the trace on, and other packets pay nothing for this.
---@return integer[]
function PacketOut:header_sizes()
  return sizes_up_to(self._last)
end

return packet
