-- The extern functions that p4c's sample programs declare, and p4c supplies as C files:
--
--   p4spectec sim --externs examples/p4c-externs.lua PROGRAM.p4 TEST.stf
local arch = require "p4spectec.arch"

local externs = {}

function externs.extern_func(call, _, source)
  call:set(1, source)
end

function externs.verify_ipv4_checksum(call)
  return arch.hash.csum16(call:bytes(1):sub(1, 20)) == 0
end

function externs.incremental_checksum(_, checksum, old, new)
  return arch.hash.csum16((">I2I4I4"):pack(checksum ~ 0xffff, old ~ 0xffffffff, new))
end

local crc16_ccitt = arch.hash.crc { width = 16, polynomial = 0x1021, initial = 0xffff }

function externs.compute_hash(_, source, destination)
  return crc16_ccitt(("<I4I3"):pack(source, destination & 0xffffff))
end

---A connection's state after a packet: false once it is closed, nil if the packet is out of place.
local function next_state(state, from_server, tcp)
  local syn, ack, fin = tcp.syn == 1, tcp.ack == 1, tcp.fin == 1
  if not state then return syn and not ack and "syn sent" or nil end
  if state == "syn sent" then return from_server and syn and ack and "syn acked" or nil end
  if state == "syn acked" then return not from_server and not syn and ack and "open" or nil end
  if from_server then return "open" end
  if syn and not ack then return nil end
  return not (fin and ack) and "open"
end

---Passes the packets of TCP connections that began with a handshake. As in p4c's version, the
---smaller of the two addresses names a connection.
function externs.tcp_conntrack(call, headers)
  local source, destination = headers.ipv4.srcAddr, headers.ipv4.dstAddr
  local key = math.min(source, destination)
  local connection = call.state[key] or { server = destination }
  local state = next_state(connection.state, source == connection.server, headers.tcp)
  if state == nil then return false end
  call.state[key] = state and { state = state, server = connection.server } or nil
  return true
end

return externs
