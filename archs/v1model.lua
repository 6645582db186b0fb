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
---@field hdr p4spectec.Variable
---@field meta p4spectec.Variable
---@field std p4spectec.Variable
---@field input p4spectec.PacketIn
---@field port integer on which it, or the packet that it stems from, came in
---@field egress_port? integer
---@field arrived integer its length on arrival, which counters and meters see
---@field unparsed? integer its bits outside the headers, for `packet_length` in egress

local ingress, egress

local function copy_fields(from, to, paths)
  for _, path in ipairs(paths or {}) do
    local source, target = from, to
    for depth = 1, #path - 1 do
      source, target = source[path[depth]], target[path[depth]]
    end
    local last = path[#path]
    if last then
      target[last] = source[last]
    else
      arch.assign(to, from)
    end
  end
  return to
end

---What a clone, resubmit or recirculation keeps: paths in the metadata and in the headers.
---@alias v1model.Request { session: integer?, meta: table?, std: table?, hdr: table? }

---Fresh metadata for a packet that a job asks for, but for the fields that it keeps.
---@param request v1model.Request
local function preserved(switch, job, request)
  return copy_fields(job.meta, switch:variable("p", "meta"), request.meta),
    copy_fields(job.std, switch:variable("p", "standard_metadata"), request.std)
end

local function for_ingress(switch, port, bytes, meta, std)
  return {
    stage = ingress,
    port = port,
    bytes = bytes,
    arrived = #bytes,
    instance_type = NORMAL,
    meta = meta,
    std = std,
    input = arch.packet_in(bytes),
    hdr = switch:variable("p", "parsedHdr"),
  }
end

local function arrival(switch, port, bytes)
  local std = switch:variable("p", "standard_metadata")
  std.ingress_port, std.packet_length, std.ingress_global_timestamp = port, #bytes, switch:now()
  return for_ingress(switch, port, bytes, switch:variable("p", "meta"), std)
end

---A packet that goes back to the parser.
local function return_of(switch, job, request, bytes, instance_type)
  local meta, std = preserved(switch, job, request)
  arch.assign(std, { instance_type = instance_type, packet_length = #bytes, checksum_error = 0 })
  return for_ingress(switch, job.port, bytes, meta, std)
end

---Errors never drop a packet, and BMv2 reports none for a `select` without a matching case.
local function parse(switch, job)
  local _, problem = switch:apply("p", job.input, job.hdr, job.meta, job.std)
  job.std.parser_error = problem ~= "NoMatch" and problem or "NoError"
  job.unparsed = 8 * job.arrived - switch:size(job.hdr)
end

---Queues one copy of a packet for egress on each replica's port.
local function replicate(queue, job, replicas, instance_type)
  for _, replica in ipairs(replicas) do
    queue:push {
      stage = egress,
      port = job.port,
      egress_port = replica.port,
      instance = replica.instance,
      truncate = replica.truncate,
      instance_type = instance_type,
      unparsed = job.unparsed,
      arrived = job.arrived,
      input = job.input,
      hdr = arch.copy(job.hdr),
      meta = arch.copy(job.meta),
      std = arch.copy(job.std),
    }
  end
end

local function clone(switch, queue, job, copy, instance_type)
  local request = switch.packet.clone
  local replicas = switch:clone_session(request.session & SESSION_MASK)
  switch:note("clone to session %d; copies: %d", request.session & SESSION_MASK, #replicas)
  copy.port, copy.arrived = job.port, job.arrived
  copy.meta, copy.std = preserved(switch, job, request)
  copy_fields(job.hdr, copy.hdr, request.hdr)
  replicate(queue, copy, replicas, instance_type)
end

---An ingress clone shows none of the changes that ingress made, so its bytes are parsed again.
local function clone_from_ingress(switch, queue, job)
  local fresh = arrival(switch, job.port, job.bytes)
  parse(switch, fresh)
  clone(switch, queue, job, fresh, INGRESS_CLONE)
end

local function leave_ingress(switch, queue, job)
  local requests, std = switch.packet, job.std
  if requests.clone then clone_from_ingress(switch, queue, job) end
  if requests.resubmit then
    switch:note "resubmit"
    return queue:push(return_of(switch, job, requests.resubmit, job.bytes, RESUBMITTED))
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
  job.stage, job.egress_port, job.truncate = egress, port, requests.truncate
  queue:push(job)
end

function ingress(switch, queue, job)
  local hdr, meta, std = job.hdr, job.meta, job.std
  parse(switch, job)
  switch.packet.payload = job.input:rest()
  switch:apply("vr", hdr, meta)
  if switch.packet.checksum_error then std.checksum_error = 1 end
  switch:apply("ig", hdr, meta, std)
  leave_ingress(switch, queue, job)
end

local function leave_egress(switch, queue, job)
  local requests, output = switch.packet, arch.packet_out()
  if requests.marked_to_drop then return switch:drop "egress called mark_to_drop()" end
  if job.std.egress_spec == DROP_PORT then return switch:drop "egress_spec is 511 after egress" end
  switch:apply("ck", job.hdr, job.meta)
  switch:apply("dep", output, job.hdr)
  local bytes, size = output:followed_by(job.input)
  if requests.recirculate then
    switch:note "recirculate"
    return queue:push(return_of(switch, job, requests.recirculate, bytes, RECIRCULATED))
  end
  local length = requests.truncate
  switch:emit(job.egress_port, length and bytes:sub(1, length) or bytes, size)
end

function egress(switch, queue, job)
  local hdr, std, now = job.hdr, job.std, switch:now()
  switch:note("to egress for port %d", job.egress_port)
  std.egress_port, std.egress_spec, std.instance_type = job.egress_port, 0, job.instance_type
  std.packet_length = (job.unparsed + switch:size(hdr)) // 8
  std.enq_timestamp, std.egress_global_timestamp = now, now
  if job.instance then std.egress_rid = job.instance end
  switch:apply("eg", hdr, job.meta, std)
  if switch.packet.clone then
    clone(
      switch,
      queue,
      job,
      { input = job.input, hdr = hdr, unparsed = job.unparsed },
      EGRESS_CLONE
    )
  end
  leave_egress(switch, queue, job)
end

local function process(switch, port, bytes)
  local queue = arch.queue()
  ingress(switch, queue, arrival(switch, port, bytes))
  for job in queue.pop, queue do
    local payload = job.input:rest()
    switch:begin_packet { length = job.arrived, payload = payload, truncate = job.truncate }
    job.stage(switch, queue, job)
  end
end

-- Externs that decide the packet's fate

local externs = {}

function externs.mark_to_drop(call, std)
  if std then return arch.assign(std, { egress_spec = DROP_PORT, mcast_grp = 0 }) end
  call.packet.marked_to_drop = true -- The deprecated form cannot reach the metadata.
end

---Keeps the fields of the user's metadata that are annotated with a field list.
---@return v1model.Request
local function by_annotation(call, field_list, session)
  local paths = {}
  for _, field in ipairs(call.switch:annotated("p", "meta", "field_list")) do
    for _, index in ipairs(field.arguments) do
      if index == field_list then paths[#paths + 1] = field.path end
    end
  end
  return { session = session, meta = paths }
end

---Keeps the fields that the argument `data` lists, as the deprecated forms do.
---@return v1model.Request
local function by_list(call, session)
  local function listed(parameter)
    return call:listed("data", call.switch:variable("p", parameter))
  end
  return {
    session = session,
    meta = listed "meta",
    std = listed "standard_metadata",
    hdr = listed "parsedHdr",
  }
end

function externs.clone(call, _, session)
  call.packet.clone = { session = session }
end

function externs.clone_preserving_field_list(call, _, session, field_list)
  call.packet.clone = by_annotation(call, field_list, session)
end

function externs.clone3(call, _, session)
  call.packet.clone = by_list(call, session)
end

for _, path in ipairs { "resubmit", "recirculate" } do
  externs[path .. "_preserving_field_list"] = function(call, field_list)
    call.packet[path] = by_annotation(call, field_list)
  end
  externs[path] = function(call)
    call.packet[path] = by_list(call)
  end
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

-- p4c names the calculations `calc`, `calc_0`, `calc_1` and so on, in the order of these ranks.
local CUSTOM_CRCS = {
  widths = { crc16_custom = 16, crc32_custom = 32 },
  calls = {
    hash = 1,
    update_checksum = 2,
    update_checksum_with_payload = 2,
    verify_checksum = 3,
    verify_checksum_with_payload = 3,
  },
}

local function hash_bytes(call, algorithm, bytes)
  if algorithm == "random" then return call.switch:random(0, 0xffffffff) end
  return (CUSTOM_CRCS.widths[algorithm] and call:crc() or ALGORITHMS[algorithm])(bytes)
end

---BMv2 cuts the payload to the length that `truncate` gave for the whole packet.
local function hash_of(call, algorithm, with_payload)
  local payload = with_payload and call.packet.payload:sub(1, call.packet.truncate) or ""
  return hash_bytes(call, algorithm, call:valid_bytes "data" .. payload)
end

function externs.hash(call, _, algorithm, base, _, max)
  call:set("result", arch.hash.into_range(hash_of(call, algorithm), base, max))
end

for suffix, with_payload in pairs { [""] = false, _with_payload = true } do
  externs["verify_checksum" .. suffix] = function(call, condition, _, checksum, algorithm)
    local is_wrong = condition and checksum ~= hash_of(call, algorithm, with_payload)
    if is_wrong and call:valid_bytes "checksum" ~= "" then call.packet.checksum_error = true end
  end
  externs["update_checksum" .. suffix] = function(call, condition, _, _, algorithm)
    if not condition then return end
    call:set("checksum", hash_of(call, algorithm, with_payload))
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
  count = arch.nothing,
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

-- BMv2 ignores a selector's `outputWidth`.
externs.action_profile = arch.action_profile({ size = "size" }, {})
externs.action_selector = arch.action_profile({ size = "size" }, {
  ["$hash"] = function(call, bytes)
    return hash_bytes(call, call.object.arguments.algorithm, bytes)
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
  reuse_variables = true,
  externs = externs,
  custom_crcs = CUSTOM_CRCS,
  whole_bytes = true,
  invalidate_member_only = true,
}
