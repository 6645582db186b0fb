-- V1Model (v1model.p4), as BMv2's simple_switch runs it.
--
-- A packet and its copies wait in one queue as jobs for ingress or for egress. Externs only leave
-- requests in `call.packet`; the end of each control carries them out.

local arch = require "p4spectec.arch"

local DROP_PORT = 511
local SESSION_MASK = 0x7fff

-- The values of `standard_metadata.instance_type`.
local NORMAL, INGRESS_CLONE, EGRESS_CLONE, RECIRCULATED, MULTICAST, RESUBMITTED = 0, 1, 2, 4, 5, 6

-- The pipeline

---A packet on its way through ingress or egress.
---@class v1model.Job
---@field stage function `ingress` or `egress`
---@field hdr? p4spectec.Variable
---@field meta p4spectec.Variable
---@field std p4spectec.Variable
---@field input p4spectec.PacketIn
---@field arrived integer its length on arrival, which counters and meters see
---@field length? integer its length for `packet_length` in egress

local ingress, egress

local function copy_field(from, to, path)
  for depth = 1, #path - 1 do
    from, to = from[path[depth]], to[path[depth]]
  end
  to[path[#path]] = from[path[#path]]
end

---Fresh user metadata, but for the fields of one field list.
local function preserved(switch, meta, field_list)
  local fresh = switch:variable("p", "meta")
  for _, field in ipairs(field_list and switch:annotated("p", "meta", "field_list") or {}) do
    for _, index in ipairs(field.arguments) do
      if index == field_list then copy_field(meta, fresh, field.path) end
    end
  end
  return fresh
end

---A new value for a field, or nil if it has that value already: writing one is not free.
local function changed(old, new)
  return new ~= old and new or nil
end

local function arrival(switch, port, bytes, instance_type, meta)
  local std = switch:variable("p", "standard_metadata", {
    ingress_port = changed(0, port),
    instance_type = changed(0, instance_type),
    packet_length = #bytes,
    ingress_global_timestamp = changed(0, switch:now()),
  })
  return { stage = ingress, port = port, bytes = bytes, arrived = #bytes, meta = meta, std = std }
end

---Errors never drop a packet, and BMv2 reports none for a `select` without a matching case.
local function parse(switch, bytes, meta, std)
  local input, hdr = arch.packet_in(bytes), switch:variable("p", "parsedHdr")
  local _, problem = switch:apply("p", input, hdr, meta, std)
  problem = problem ~= "NoMatch" and problem or "NoError"
  if problem ~= std.parser_error then std.parser_error = problem end
  return input, hdr
end

---Queues one copy of a packet for egress on each replica's port.
local function replicate(queue, job, replicas, instance_type)
  for _, replica in ipairs(replicas) do
    queue:push {
      stage = egress,
      port = replica.port,
      instance = replica.instance,
      truncate = replica.truncate,
      instance_type = instance_type,
      length = job.length,
      arrived = job.arrived,
      input = job.input,
      hdr = arch.copy(job.hdr),
      meta = arch.copy(job.meta),
      std = arch.copy(job.std),
    }
  end
end

local function clone(switch, queue, request, copy, instance_type)
  local replicas = switch:clone_session(request.session & SESSION_MASK)
  switch:note("clone to session %d; copies: %d", request.session & SESSION_MASK, #replicas)
  copy.meta = preserved(switch, copy.meta, request.field_list)
  copy.std = switch:variable("p", "standard_metadata")
  replicate(queue, copy, replicas, instance_type)
end

---An ingress clone shows none of the changes that ingress made, so its bytes are parsed again.
local function clone_from_ingress(switch, queue, job, request)
  local fresh = arrival(switch, job.port, job.bytes, NORMAL, switch:variable("p", "meta"))
  local input, hdr = parse(switch, job.bytes, fresh.meta, fresh.std)
  local copy = { input = input, hdr = hdr, meta = job.meta, length = job.arrived }
  copy.arrived = job.arrived
  clone(switch, queue, request, copy, INGRESS_CLONE)
end

local function leave_ingress(switch, queue, job)
  local requests, std = switch.packet, job.std
  if requests.clone then clone_from_ingress(switch, queue, job, requests.clone) end
  if requests.resubmit then
    switch:note "resubmit"
    local meta = preserved(switch, job.meta, requests.resubmit.field_list)
    return queue:push(arrival(switch, 0, job.bytes, RESUBMITTED, meta))
  end
  local group, port = std.mcast_grp, std.egress_spec
  if requests.marked_to_drop then return switch:drop "ingress called mark_to_drop()" end
  if group == 0 and port == DROP_PORT then return switch:drop "egress_spec is 511 after ingress" end
  if std.priority ~= 0 then return switch:drop "priority is not 0, and there is only one queue" end
  if group ~= 0 then
    local replicas = switch:multicast_group(group)
    if #replicas == 0 then return switch:drop(("multicast group %d is empty"):format(group)) end
    switch:note("multicast to group %d; copies: %d", group, #replicas)
    return replicate(queue, job, replicas, MULTICAST)
  end
  job.stage, job.port, job.instance_type, job.truncate = egress, port, NORMAL, requests.truncate
  queue:push(job)
end

function ingress(switch, queue, job)
  local length, meta, std = #job.bytes, job.meta, job.std
  switch:begin_packet { length = length }
  local input, hdr = parse(switch, job.bytes, meta, std)
  local parsed_size = switch:size(hdr)
  switch.packet.payload = input:rest()
  switch:apply("vr", hdr, meta)
  if switch.packet.checksum_error then std.checksum_error = 1 end
  switch:apply("ig", hdr, meta, std)
  job.input, job.hdr, job.length = input, hdr, length + (switch:size(hdr) - parsed_size) // 8
  leave_ingress(switch, queue, job)
end

local function leave_egress(switch, queue, job)
  local requests, output, port = switch.packet, arch.packet_out(), job.std.egress_spec
  if requests.marked_to_drop then return switch:drop "egress called mark_to_drop()" end
  if port == DROP_PORT then return switch:drop "egress_spec is 511 after egress" end
  switch:apply("ck", job.hdr, job.meta)
  switch:apply("dep", output, job.hdr)
  local bytes, size = output:followed_by(job.input)
  if requests.recirculate then
    switch:note "recirculate"
    local meta = preserved(switch, job.meta, requests.recirculate.field_list)
    return queue:push(arrival(switch, 0, bytes, RECIRCULATED, meta))
  end
  -- BMv2 ignores a port that egress writes to `egress_spec`, but P4Testgen's tests rely on it.
  switch:emit(port ~= 0 and port or job.port, bytes:sub(1, requests.truncate), size)
end

function egress(switch, queue, job)
  local hdr, std, now = job.hdr, job.std, changed(0, switch:now())
  switch:note("to egress for port %d", job.port)
  switch:begin_packet { length = job.arrived, payload = job.input:rest(), truncate = job.truncate }
  arch.assign(std, {
    egress_port = job.port,
    egress_spec = 0,
    egress_rid = job.instance,
    instance_type = changed(std.instance_type, job.instance_type),
    packet_length = changed(std.packet_length, job.length),
    enq_timestamp = now,
    egress_global_timestamp = now,
  })
  local before = arch.copy(hdr)
  switch:apply("eg", hdr, job.meta, std)
  local request = switch.packet.clone
  if request then
    local length = job.length + (switch:size(hdr) - switch:size(before)) // 8
    local copy =
      { input = job.input, hdr = hdr, meta = job.meta, length = length, arrived = length }
    clone(switch, queue, request, copy, EGRESS_CLONE)
  end
  leave_egress(switch, queue, job)
end

local function process(switch, port, bytes)
  local queue, job =
    arch.queue(), arrival(switch, port, bytes, NORMAL, switch:variable("p", "meta"))
  repeat
    job.stage(switch, queue, job)
    job = queue:pop()
  until not job
end

-- Externs that decide the packet's fate

local externs = {}

function externs.mark_to_drop(call, std)
  if std then return arch.assign(std, { egress_spec = DROP_PORT, mcast_grp = 0 }) end
  call.packet.marked_to_drop = true -- The deprecated form cannot reach the metadata.
end

function externs.clone_preserving_field_list(call, _, session, field_list)
  call.packet.clone = { session = session, field_list = field_list }
end

function externs.resubmit_preserving_field_list(call, field_list)
  call.packet.resubmit = { field_list = field_list }
end

function externs.recirculate_preserving_field_list(call, field_list)
  call.packet.recirculate = { field_list = field_list }
end

function externs.clone(call, _, session)
  call.packet.clone = { session = session }
end

-- The deprecated forms take values, which cannot say what fields to keep; they keep none.
externs.clone3 = externs.clone

function externs.resubmit(call)
  call.packet.resubmit = {}
end

function externs.recirculate(call)
  call.packet.recirculate = {}
end

function externs.truncate(call, length)
  call.packet.truncate = math.min(length, call.packet.truncate or length)
end

-- Hashes and checksums

local ALGORITHMS = {
  crc16 = arch.hash.crc16,
  crc16_custom = arch.hash.crc16,
  crc32 = arch.hash.crc32,
  crc32_custom = arch.hash.crc32,
  csum16 = arch.hash.csum16,
  xor16 = arch.hash.xor16,
  identity = arch.hash.identity,
}

local function hash_of(call, algorithm, payload)
  if algorithm == "random" then return call.switch:random(0, 0xffffffff) end
  return ALGORITHMS[algorithm](call:valid_bytes "data" .. (payload or ""))
end

function externs.hash(call, _, algorithm, base, _, max)
  call:set("result", arch.hash.into_range(hash_of(call, algorithm), base, max))
end

for suffix, with_payload in pairs { [""] = false, _with_payload = true } do
  externs["verify_checksum" .. suffix] = function(call, condition, _, checksum, algorithm)
    local payload = with_payload and call.packet.payload
    local is_wrong = condition and checksum ~= hash_of(call, algorithm, payload)
    if is_wrong and call:valid_bytes "checksum" ~= "" then call.packet.checksum_error = true end
  end
  externs["update_checksum" .. suffix] = function(call, condition, _, _, algorithm)
    if not condition then return end
    call:set("checksum", hash_of(call, algorithm, with_payload and call.packet.payload))
  end
end

externs.Checksum16 = {
  get = function(call)
    return hash_of(call, "csum16")
  end,
}

function externs.random(call, _, low, high)
  local drawn = call.switch:random(low, high)
  if drawn then call:set("result", drawn) end
end

-- State

externs.register = arch.register({ size = "size" }, {
  read = function(call, _, index)
    local value = call.object:read(index)
    if value ~= nil then call:set("result", value) end
  end,
  write = function(call, index, value)
    call.object:write(index, value)
  end,
})

externs.counter = arch.counter({ size = "size" }, {
  count = function(call, index)
    call.object:count(index, call.packet.length)
  end,
})

-- Direct counters and meters act on each hit of their table, whatever its action calls.
externs.direct_counter = arch.counter({}, {
  count = function() end,
  ["$hit"] = function(call)
    call.object:count(call.entry, call.packet.length)
  end,
})

local COLORS = { green = 0, yellow = 1, red = 2 }

local function execute_meter(call, index)
  local cost = call.object.arguments.type == "bytes" and call.packet.length or 1
  return COLORS[call.object:execute(index, cost)]
end

externs.meter = arch.meter({ size = "size" }, {
  execute_meter = function(call, index)
    local color = execute_meter(call, index)
    if color then call:set("result", color) end
  end,
})

externs.direct_meter = arch.meter({}, {
  ["$hit"] = function(call)
    call.packet["color of " .. call.object.name] = execute_meter(call, call.entry)
    return "read"
  end,
  read = function(call)
    if call.entry then call:set("result", call.packet["color of " .. call.object.name]) end
  end,
})

-- Messages

function externs.digest(call, receiver, data)
  call.switch:report { kind = "digest", receiver = receiver, data = data }
end

function externs.log_msg(call, message, data)
  local texts, used = {}, 0
  for _, value in pairs(type(data) == "table" and data or { data }) do
    texts[#texts + 1] = tostring(value)
  end
  local text = message:gsub("{}", function()
    used = used + 1
    return texts[used]
  end)
  call.switch:report { kind = "log", text = text }
end

function externs.assert(call, check)
  if not check then call:fail(("the argument of `%s` is false"):format(call.name)) end
end

externs.assume = externs.assert

return arch.define {
  package = "V1Switch",
  process = process,
  externs = externs,
  whole_bytes = true,
  invalidate_member_only = true,
}
