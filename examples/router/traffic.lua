-- Writes h1.pcap and h2.pcap: a few UDP packets that two subnets send to the router.

local csum16 = require("p4spectec.arch").hash.csum16
local pcap = require "p4spectec.pcap"

local ROUTER, SENDER = "\2\0\0\0\0\xfe", "\2\0\0\0\0\1"
local NEW_YEAR_2024, MILLISECOND = 1704067200 * 1000000000, 1000000

local function ipv4(text)
  return string.char(text:match "(%d+)%.(%d+)%.(%d+)%.(%d+)")
end

local function datagram(milliseconds, from, to, text)
  local udp = (">I2 I2 I2 I2"):pack(4000, 4001, 8 + #text, 0) .. text
  local function header(checksum)
    return (">B x I2 xxxx B B I2 c4 c4"):pack(
      0x45,
      20 + #udp,
      64,
      17,
      checksum,
      ipv4(from),
      ipv4(to)
    )
  end
  local bytes = ROUTER .. SENDER .. "\8\0" .. header(csum16(header(0))) .. udp
  return { time = NEW_YEAR_2024 + milliseconds * MILLISECOND, bytes = bytes }
end

local h1 <close> = assert(pcap.create "h1.pcap")
assert(h1:write(datagram(0, "10.0.1.1", "10.0.2.1", "hello")))
assert(h1:write(datagram(20, "10.0.1.7", "10.0.2.1", "let me in")))
assert(h1:write(datagram(30, "10.0.1.1", "192.0.2.1", "anyone there?")))
assert(h1:write(datagram(40, "10.0.1.1", "10.0.2.1", "goodbye")))

local h2 <close> = assert(pcap.create "h2.pcap")
assert(h2:write(datagram(10, "10.0.2.1", "10.0.1.1", "hello yourself")))
