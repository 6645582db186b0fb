-- The arguments that an architecture passes for `packet_in` and `packet_out` parameters.
--
-- The rules keep one input and one output in the store. `enter` puts a packet there before a block
-- runs, and `leave` keeps the block's last store, from which the bytes are read only on demand.

local misuse = require "p4spectec.base.misuse"

local packet = {}

---@class p4spectec.PacketIn
local PacketIn = { __name = "p4spectec.packet_in" }
PacketIn.__index = PacketIn

---@class p4spectec.PacketOut
local PacketOut = { __name = "p4spectec.packet_out" }
PacketOut.__index = PacketOut

---@param bytes string
---@return p4spectec.PacketIn
function packet.input(bytes)
  return setmetatable({ _bytes = misuse.expect(bytes, "string", "a packet") }, PacketIn)
end

---@return p4spectec.PacketOut
function packet.output()
  return setmetatable({}, PacketOut)
end

---The P4 type that `x` stands for, if it is a packet.
---@return "packet_in"|"packet_out"|nil
function packet.type(x)
  local class = getmetatable(x)
  return class == PacketIn and "packet_in" or class == PacketOut and "packet_out" or nil
end

---@return userdata store
function packet.enter(self, machine, store)
  if getmetatable(self) == PacketOut then return machine:clear_output(store) end
  return machine:receive(store, (self:rest()))
end

---@param device p4spectec.Device
---@param before userdata the store on which the block began
function packet.leave(self, device, block, arguments, before)
  ---@type p4spectec.Application
  local application = {
    device = device,
    block = block,
    arguments = arguments,
    before = before,
    after = device.store,
    journal = device.journal,
  }
  if getmetatable(self) == PacketOut then
    self[#self + 1] = application
  else
    self._parsed, self._bytes = application, nil
  end
end

---The bytes that no parser has consumed, and their size in bits.
---@return string, integer
function PacketIn:rest()
  if not self._bytes then
    self._bytes, self._size = self._parsed.device.machine:rest(self._parsed.after)
  end
  return self._bytes, self._size or #self._bytes * 8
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

---The emitted headers, and their size in bits.
---@return string, integer
function PacketOut:bytes()
  local bytes, size = "", 0
  for _, application in ipairs(self) do
    bytes, size = packet.join(bytes, size, application.device.machine:emitted(application.after))
  end
  return bytes, size
end

---The emitted headers and then the rest of an input, even if they meet inside a byte.
---@param input p4spectec.PacketIn
---@return string bytes, integer size in bits
function PacketOut:followed_by(input)
  local bytes, size = self:bytes()
  return packet.join(bytes, size, input:rest())
end

---The size in bits of each emitted header. Stores are values, so the deparser can simply run again
---with the trace on, and other packets pay nothing for this.
---@return integer[]
function PacketOut:header_sizes()
  local sizes = {}
  for _, application in ipairs(self) do
    for _, event in ipairs(application.device:replay(application)) do
      if event.kind == "emit" then
        sizes[#sizes + 1] = application.device.machine:size(event.value)
      end
    end
  end
  return sizes
end

return packet
