-- The two formats of captures, after the IETF's drafts draft-ietf-opsawg-pcap and -pcapng.
--
-- Each is a function that reads the rest of the file's header, and gives a function that reads the
-- next packet, or nothing at the end.

---What a format reads from. Its methods raise errors.
---@class p4spectec.CaptureInput
---@field take fun(self, size: integer, may_end: boolean?): string? so many bytes
---@field damaged fun(self, format: string, ...)

local formats = {}

local SECOND = 1000000000

-- A larger record is taken for damage, as in libpcap.
local LARGEST_RECORD = 1 << 24

formats.SNAP_LENGTH = 1 << 18

local function packet(input, interface, time, bytes, length)
  if time < 0 or time // SECOND >> 32 > 0 then input:damaged "a time is not from 1970 to 2106" end
  length = math.max(length, #bytes)
  return { time = time, bytes = bytes, length = length, link_type = interface.link_type }
end

-- pcap

local function pcap(order, tick)
  return function(input)
    local major, minor, snap_length, link = (order .. "I2 I2 xxxxxxxx I4 I4"):unpack(input:take(20))
    if major ~= 2 then input:damaged("it has the unknown version %d.%d", major, minor) end
    local interface, layout = { link_type = link & 0xffff }, order .. "I4 I4 I4 I4"
    local largest = math.min(math.max(snap_length, formats.SNAP_LENGTH), LARGEST_RECORD)
    return function()
      local header = input:take(16, true)
      if not header then return nil end
      local seconds, ticks, size, length = layout:unpack(header)
      if size > largest then input:damaged("a packet is said to have %d bytes", size) end
      return packet(input, interface, seconds * SECOND + ticks * tick, input:take(size), length)
    end
  end
end

-- pcapng: blocks, each with its type and size before it, and its size again after it

local SECTION_MAGIC = "\n\r\r\n"
local BYTE_ORDERS = { ["\x4d\x3c\x2b\x1a"] = "<", ["\x1a\x2b\x3c\x4d"] = ">" }
local RESOLUTION, TIME_OFFSET = 9, 14

---@class p4spectec.CaptureSection
---@field input p4spectec.CaptureInput
---@field order "<"|">"
---@field interfaces table[]
---@field time integer of the last packet

---Unpacks the fields at the start of a block's body, and gives the position after them too.
local function fields(section, layout, body)
  if #body < layout:packsize() then section.input:damaged "a block is too short for its type" end
  return (section.order .. layout):unpack(body)
end

local function options(section, body, position)
  local found = {}
  while position + 3 <= #body do
    local code, size = (section.order .. "I2 I2"):unpack(body, position)
    if code == 0 then break end
    found[code] = body:sub(position + 4, position + 3 + size)
    position = position + 4 + size + -size % 4
  end
  return found
end

local function interface_description(section, body)
  local link_type, snap_length, position = fields(section, "I2 xx I4", body)
  local given = options(section, body, position)
  local resolution = fields(section, "B", given[RESOLUTION] or "\6")
  local base, exponent = resolution >> 7 == 1 and 2 or 10, resolution & 0x7f
  table.insert(section.interfaces, {
    link_type = link_type,
    snap_length = snap_length > 0 and snap_length or math.huge,
    offset = given[TIME_OFFSET] and fields(section, "i8", given[TIME_OFFSET]) or 0,
    ticks_per_second = math.tointeger(base ^ exponent)
      or section.input:damaged "an interface's clock is too fine",
  })
end

---The nanoseconds for an unsigned count of an interface's ticks; negative if they are out of range.
local function time_of(interface, ticks)
  local unit = interface.ticks_per_second
  local seconds = (ticks >> 1) // unit << 1
  local rest = ticks - seconds * unit
  if not math.ult(rest, unit) then
    seconds, rest = seconds + 1, rest - unit
  end
  seconds = seconds + interface.offset
  if seconds >> 32 ~= 0 then return -1 end
  local fraction = unit <= SECOND and rest * SECOND // unit
    or unit % SECOND == 0 and rest // (unit // SECOND)
    or math.floor(rest / unit * SECOND)
  return seconds * SECOND + fraction
end

local function interface_of(section, id)
  return section.interfaces[id + 1] or section.input:damaged("interface %d is not described", id)
end

local function packet_in(section, interface, body, position, size, length)
  if size > #body - position + 1 then section.input:damaged "a packet is longer than its block" end
  return packet(
    section.input,
    interface,
    section.time,
    body:sub(position, position + size - 1),
    length
  )
end

local function timed_packet(layout)
  return function(section, body)
    local id, high, low, size, length, position = fields(section, layout, body)
    local interface = interface_of(section, id)
    section.time = time_of(interface, high << 32 | low)
    return packet_in(section, interface, body, position, size, length)
  end
end

local function simple_packet(section, body)
  local interface, length, position = interface_of(section, 0), fields(section, "I4", body)
  return packet_in(
    section,
    interface,
    body,
    position,
    math.min(length, interface.snap_length),
    length
  )
end

local function section_header(section, body)
  local major, minor = fields(section, "xxxx I2 I2", body)
  if major ~= 1 then section.input:damaged("it has the unknown version %d.%d", major, minor) end
  section.interfaces = {}
end

-- Blocks of other types say nothing about packets.
local BLOCKS = {
  [0x0a0d0d0a] = section_header,
  [1] = interface_description,
  [2] = timed_packet "I2 xx I4 I4 I4 I4",
  [3] = simple_packet,
  [6] = timed_packet "I4 I4 I4 I4 I4",
}

---Reads the rest of a block, and gives its packet if it has one.
local function block(section, type_bytes)
  local input = section.input
  local start = type_bytes .. input:take(8)
  if type_bytes == SECTION_MAGIC then
    section.order = BYTE_ORDERS[start:sub(9)] or input:damaged "a section has no byte order"
  end
  local block_type, size = fields(section, "I4 I4", start)
  if size < 12 or size % 4 ~= 0 or size > LARGEST_RECORD then
    input:damaged("a block is said to have %d bytes", size)
  end
  local rest = start:sub(9) .. input:take(size - 12)
  if rest:sub(-4) ~= start:sub(5, 8) then input:damaged "the two sizes of a block differ" end
  return BLOCKS[block_type] and BLOCKS[block_type](section, rest:sub(1, -5))
end

local function pcapng(input)
  local section = { input = input, time = 0 }
  block(section, SECTION_MAGIC)
  return function()
    while true do
      local type_bytes = input:take(4, true)
      local found = type_bytes and block(section, type_bytes)
      if found or not type_bytes then return found end
    end
  end
end

---The formats by the first four bytes of their files.
---@type table<string, fun(input: p4spectec.CaptureInput): fun(): p4spectec.CapturedPacket?>
formats.BY_MAGIC = { [SECTION_MAGIC] = pcapng }

formats.MICROSECONDS, formats.NANOSECONDS = 0xa1b2c3d4, 0xa1b23c4d

for order in ("<>"):gmatch "." do
  local layout = order .. "I4"
  formats.BY_MAGIC[layout:pack(formats.MICROSECONDS)] = pcap(order, 1000)
  formats.BY_MAGIC[layout:pack(formats.NANOSECONDS)] = pcap(order, 1)
end

return formats
