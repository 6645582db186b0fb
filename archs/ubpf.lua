-- The user-space BPF pipeline (ubpf_model.p4), as p4c's test runtime runs it.

local arch = require "p4spectec.arch"

---The deparser works in place on a packet that is already cut, and stops at the first header that
---does not fit. That header's place keeps the bytes of the input.
---@return string bytes, boolean complete whether all the headers fit
local function truncated(bytes, input, output, length)
  local headers, whole = output:bytes(), output:followed_by(input)
  if length >= #headers then return whole:sub(1, length), true end
  local written = 0
  for _, size in ipairs(output:header_sizes()) do
    if written + size > length * 8 then break end
    written = written + size
  end
  local in_place = (("\0"):rep(#whole - #bytes) .. bytes):sub(-#whole)
  return headers:sub(1, written // 8) .. in_place:sub(written // 8 + 1, length), false
end

---Before version 20200515 of the header, the blocks have no standard metadata.
local function standard_metadata(switch, port, bytes)
  if switch:arity "p" == 2 then return end
  return switch:variable("p", "std", { input_port = port, packet_length = #bytes })
end

local function run(switch, bytes, ...)
  local headers, meta = switch:variable("prs", "headers"), switch:variable("prs", "meta")
  local input, output = arch.packet_in(bytes), arch.packet_out()
  if not switch:apply("prs", input, headers, meta, ...) then return bytes end
  switch:apply("p", headers, meta, ...)
  switch:apply("dprs", output, headers)
  local sent, complete, length = output:followed_by(input), true, switch.packet.truncate or 0
  if length > 0 then
    sent, complete = truncated(bytes, input, output, length)
  end
  return not (complete and switch.packet.drop) and sent or nil
end

local function process(switch, port, bytes)
  local std = { standard_metadata(switch, port, bytes) }
  local sent = run(switch, bytes, table.unpack(std))
  if not sent then return switch:drop "mark_to_drop() was called" end
  switch:emit(std[1] and std[1].output_port or 0, sent)
end

local externs = {}

function externs.mark_to_drop(call)
  call.packet.drop = true
end

function externs.mark_to_pass(call)
  call.packet.drop = false
end

function externs.truncate(call, length)
  call.packet.truncate = length
end

function externs.ubpf_time_get_ns(call)
  return call.switch:now() * 1000
end

function externs.hash(call)
  call:set("result", arch.hash.lookup3(call:bytes "data"))
end

function externs.csum_replace2(_, checksum, old, new)
  return arch.hash.csum16((">I2I2I2"):pack(checksum ~ 0xffff, old ~ 0xffff, new))
end

function externs.csum_replace4(_, checksum, old, new)
  return arch.hash.csum16((">I2I4I4"):pack(checksum ~ 0xffff, old ~ 0xffffffff, new))
end

-- A register is a map, so an index of any size is in range.
externs.Register = arch.register({}, {
  read = function(call, index)
    return (call.object:read(index))
  end,
  write = function(call, index, value)
    call.object:write(index, value)
  end,
})

return arch.define {
  package = "ubpf",
  process = process,
  reuse_variables = true,
  externs = externs,
  ignore_table_size = true,
  stf = "ebpf",
}
