-- Captures, built byte by byte.

local pcap = require "p4spectec.pcap"

local helper = {}

---Each record has seconds, ticks and bytes, and perhaps a `length`.
function helper.pcap(order, magic, records, link_type)
  local parts = { (order .. "I4 I2 I2 I4 I4 I4 I4"):pack(magic, 2, 4, 0, 0, 65535, link_type or 1) }
  for _, record in ipairs(records) do
    local seconds, ticks, bytes = table.unpack(record)
    local header = (order .. "I4 I4 I4 I4"):pack(seconds, ticks, #bytes, record.length or #bytes)
    parts[#parts + 1] = header .. bytes
  end
  return table.concat(parts)
end

---A block of pcapng, whose body is packed from the remaining arguments.
function helper.block(order, block_type, layout, ...)
  local body = (order .. layout):pack(...)
  body = body .. ("\0"):rep(-#body % 4)
  return (order .. "I4 I4"):pack(block_type, #body + 12) .. body .. (order .. "I4"):pack(#body + 12)
end

function helper.section(order)
  return helper.block(order, 0x0a0d0d0a, "I4 I2 I2 i8", 0x1a2b3c4d, 1, 0, -1)
end

---A pcapng file with the packets "abc", "de", "fgh" and "i".
function helper.every_block(order)
  local function block(...)
    return helper.block(order, ...)
  end
  return helper.section(order)
    .. block(1, "I2 xx I4", 1, 3)
    -- A name, ticks of 1/1024 s, and an offset of 100 s.
    .. block(
      1,
      "I2 xx I4 I2 I2 c4 I2 I2 B xxx I2 I2 i8 I4",
      101,
      0,
      2,
      3,
      "en0",
      9,
      1,
      0x8a,
      14,
      8,
      100,
      0
    )
    .. block(6, "I4 I4 I4 I4 I4 c3", 0, 1, 5, 3, 3, "abc")
    .. block(0xbad, "c5", "other")
    .. block(6, "I4 I4 I4 I4 I4 c4 I2 I2 c4", 1, 0, 1536, 2, 60, "de", 1, 4, "note")
    .. block(3, "I4 c3", 9, "fgh")
    .. block(2, "I2 I2 I4 I4 I4 I4 c1", 0, 7, 0, 8, 1, 1, "i")
end

---@return p4spectec.CapturedPacket[] packets, string? problem, string? warning
function helper.read(path)
  local packets, reader, problem = {}, pcap.open(path)
  while reader do
    local packet
    packet, problem = reader:read()
    if not packet then break end
    packets[#packets + 1] = packet
  end
  local warning = reader and reader.warnings[1]
  return packets, problem and problem.message, warning and warning.message
end

return helper
