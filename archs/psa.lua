-- The Portable Switch Architecture (psa.p4). Packets flow as in BMv2's psa_switch, and the
-- metadata of each path is carried as the PSA document says.
--
-- A packet and its copies wait in one queue as jobs for ingress or for egress.

local arch = require "p4spectec.arch"

local RECIRCULATION_PORT, CPU_PORT = 0xfffffffa, 0xfffffffd
local SESSION_TO_CPU = 0

-- The pipeline

---@class psa.Job
---@field stage function `ingress` or `egress`
---@field path string a member of PSA_PacketPath_t
---@field port integer
---@field bytes string
---@field instance? integer
---@field class_of_service? integer
---@field carried table<string, p4spectec.Variable> the metadata of its path, by parameter

local ingress, egress

---Errors never drop a packet, and BMv2 reports none for a `select` without a matching case.
local function parser_error(_, problem)
  return problem ~= "NoMatch" and problem or "NoError"
end

---Queues one copy of a job for egress on each replica's port.
local function replicate(queue, replicas, job)
  for _, replica in ipairs(replicas) do
    local copy = { stage = egress, port = replica.port, instance = replica.instance }
    copy.class_of_service, copy.bytes = replica.class_of_service, job.bytes:sub(1, replica.truncate)
    queue:push(setmetatable(copy, { __index = job }))
  end
end

local function clone(switch, queue, session, job)
  local replicas = switch:clone_session(session)
  switch:note("clone to session %d; copies: %d", session, #replicas)
  replicate(queue, replicas, job)
end

local function send_to_egress(switch, queue, ostd, job)
  local group = ostd.multicast_group
  job.class_of_service = ostd.class_of_service
  if group == 0 then
    job.stage, job.path, job.port = egress, "NORMAL_UNICAST", ostd.egress_port
    return queue:push(job)
  end
  local replicas = switch:multicast_group(group)
  if #replicas == 0 then return switch:drop(("multicast group %d is empty"):format(group)) end
  switch:note("multicast to group %d; copies: %d", group, #replicas)
  job.path = "NORMAL_MULTICAST"
  replicate(queue, replicas, job)
end

local function leave_ingress(switch, queue, job, input, hdr, meta, ostd)
  local output = arch.packet_out()
  local for_clone = switch:variable("ingress.id", "clone_i2e_meta")
  local for_resubmit = switch:variable("ingress.id", "resubmit_meta")
  local for_egress = switch:variable("ingress.id", "normal_meta")
  if ostd.clone or not ostd.drop then
    switch:apply("ingress.id", output, for_clone, for_resubmit, for_egress, hdr, meta, ostd)
  end
  if ostd.clone then
    local copy = { path = "CLONE_I2E", bytes = job.bytes, carried = { clone_i2e = for_clone } }
    clone(switch, queue, ostd.clone_session_id, copy)
  end
  if ostd.drop then return switch:drop "ostd.drop is true after ingress" end
  if ostd.resubmit then
    switch:note "resubmit"
    job.path, job.carried = "RESUBMIT", { resubmit = for_resubmit }
    return queue:push(job)
  end
  local sent = { bytes = output:followed_by(input), carried = { normal = for_egress } }
  send_to_egress(switch, queue, ostd, sent)
end

function ingress(switch, queue, job)
  local input, carried = arch.packet_in(job.bytes), job.carried
  local hdr = switch:variable("ingress.ip", "parsed_hdr")
  local meta = switch:variable("ingress.ip", "user_meta")
  local ostd = switch:variable("ingress.ig", "ostd", { drop = true })
  local istd = { ingress_port = job.port, packet_path = job.path }
  istd.parser_error = parser_error(
    switch:apply("ingress.ip", input, hdr, meta, istd, carried.resubmit, carried.recirculate)
  )
  istd.ingress_timestamp = switch:now()
  switch:apply("ingress.ig", hdr, meta, istd, ostd)
  leave_ingress(switch, queue, job, input, hdr, meta, ostd)
end

local function leave_egress(switch, queue, job, input, hdr, meta, ostd)
  local output, edstd = arch.packet_out(), { egress_port = job.port }
  local for_clone = switch:variable("egress.ed", "clone_e2e_meta")
  local for_ingress = switch:variable("egress.ed", "recirculate_meta")
  switch:apply("egress.ed", output, for_clone, for_ingress, hdr, meta, ostd, edstd)
  local bytes, size = output:followed_by(input)
  if ostd.clone then
    local copy = { path = "CLONE_E2E", bytes = bytes, carried = { clone_e2e = for_clone } }
    clone(switch, queue, ostd.clone_session_id, copy)
  end
  if ostd.drop then return switch:drop "ostd.drop is true after egress" end
  if job.port ~= RECIRCULATION_PORT then return switch:emit(job.port, bytes, size) end
  switch:note "recirculate"
  local carried = { recirculate = for_ingress }
  queue:push {
    stage = ingress,
    path = "RECIRCULATE",
    port = job.port,
    bytes = bytes,
    carried = carried,
  }
end

function egress(switch, queue, job)
  switch:note("to egress for port %d", job.port)
  local input, carried = arch.packet_in(job.bytes), job.carried
  local normal, i2e, e2e = carried.normal, carried.clone_i2e, carried.clone_e2e
  local hdr = switch:variable("egress.ep", "parsed_hdr")
  local meta = switch:variable("egress.ep", "user_meta")
  local ostd = switch:variable("egress.eg", "ostd")
  local istd = { egress_port = job.port, packet_path = job.path }
  istd.parser_error =
    parser_error(switch:apply("egress.ep", input, hdr, meta, istd, normal, i2e, e2e))
  istd.class_of_service, istd.instance = job.class_of_service, job.instance
  istd.egress_timestamp = switch:now()
  switch:apply("egress.eg", hdr, meta, istd, ostd)
  leave_egress(switch, queue, job, input, hdr, meta, ostd)
end

local function process(switch, port, bytes)
  local queue = arch.queue()
  local job = { stage = ingress, path = "NORMAL", port = port, bytes = bytes, carried = {} }
  repeat
    switch:begin_packet { length = #bytes } -- Counters and meters see the length on arrival.
    job.stage(switch, queue, job)
    job = queue:pop()
  until not job
end

local function start(switch)
  switch:set_clone_session(SESSION_TO_CPU, { port = CPU_PORT })
end

-- The packet's path

local externs = {}

function externs.psa_clone_i2e(_, ostd)
  return ostd.clone
end

externs.psa_clone_e2e = externs.psa_clone_i2e

function externs.psa_resubmit(_, ostd)
  return not ostd.drop and ostd.resubmit
end

function externs.psa_normal(_, ostd)
  return not ostd.drop and not ostd.resubmit
end

function externs.psa_recirculate(_, ostd, edstd)
  return not ostd.drop and edstd.egress_port == RECIRCULATION_PORT
end

-- Hashes and checksums. A running checksum is kept with the packet, so each begins afresh.

local ALGORITHMS = {
  IDENTITY = arch.hash.identity,
  CRC16 = arch.hash.crc16,
  CRC16_CUSTOM = arch.hash.crc16,
  CRC32 = arch.hash.crc32,
  CRC32_CUSTOM = arch.hash.crc32,
  ONES_COMPLEMENT16 = arch.hash.csum16,
  TARGET_DEFAULT = arch.hash.crc16,
  TOEPLITZ = arch.hash.toeplitz, -- Only DPDK's headers have it.
}

local CUSTOM_WIDTHS = { CRC16_CUSTOM = 16, CRC32_CUSTOM = 32 }

---The algorithm is the first argument of each constructor that has one.
local function hash_bytes(call, bytes)
  local algorithm = call.object.arguments[1]
  return (CUSTOM_WIDTHS[algorithm] and call:crc() or ALGORITHMS[algorithm])(bytes)
end

externs.Hash = {
  get_hash = function(call, base, _, max)
    local value = hash_bytes(call, call:bytes("data", "front"))
    return max and arch.hash.into_range(value, base, max) or value
  end,
}

local function running(call)
  return call.packet["sum of " .. call.object.name]
end

local function set_running(call, sum)
  call.packet["sum of " .. call.object.name] = sum
end

local function clear(call)
  set_running(call, nil)
end

externs.Checksum = {
  clear = clear,
  update = function(call)
    local data = running(call) or { "", 0 }
    set_running(call, { arch.join(data[1], data[2], call:bytes "data") })
  end,
  get = function(call)
    local bytes, size = table.unpack(running(call) or { "", 0 })
    if size % 8 ~= 0 then bytes = arch.join("\0", -size % 8, bytes, size) end
    return hash_bytes(call, bytes)
  end,
}

local function add_words(call, inversion)
  local bytes, sum = call:bytes "data" .. "\0", running(call) or 0
  for offset = 1, #bytes - 1, 2 do
    sum = sum + ((">I2"):unpack(bytes, offset) ~ inversion)
    sum = (sum & 0xffff) + (sum >> 16)
  end
  set_running(call, sum)
end

externs.InternetChecksum = {
  clear = clear,
  set_state = set_running,
  add = function(call)
    add_words(call, 0)
  end,
  subtract = function(call)
    add_words(call, 0xffff)
  end,
  get = function(call)
    return (running(call) or 0) ~ 0xffff
  end,
  get_state = function(call)
    return running(call) or 0
  end,
}

externs.Random = {
  read = function(call)
    return call.switch:random(call.object.arguments.min, call.object.arguments.max)
  end,
}

-- State

externs.Register = arch.register({ size = "size", initial = "initial_value" }, {
  read = function(call, index)
    return (call.object:read(index))
  end,
  write = function(call, index, value)
    call.object:write(index, value)
  end,
})

-- In DPDK's and PNA's headers, a counter or meter may be told the packet's length.

local function count(call, index, length)
  call.object:count(index, length or call.packet.length)
end

externs.Counter = arch.counter({ size = "n_counters" }, { count = count })

externs.DirectCounter = arch.counter({}, {
  count = function(call, length)
    count(call, call.entry or "default", length)
  end,
})

---Out of range, a meter is as one without rates.
local function execute_meter(call, index, color, length)
  if type(color) == "number" then
    color, length = nil, color
  end
  local meter, so_far = call.object, (color or "GREEN"):lower()
  local cost = meter.arguments.type == "BYTES" and (length or call.packet.length) or 1
  return (meter:execute(index, cost, so_far) or so_far):upper()
end

local function execute_direct(call, ...)
  return execute_meter(call, call.entry or "default", ...)
end

externs.Meter = arch.meter(
  { size = "n_meters" },
  { execute = execute_meter, dpdk_execute = execute_meter }
)
externs.DirectMeter = arch.meter({}, { execute = execute_direct, dpdk_execute = execute_direct })

externs.ActionProfile = arch.action_profile({ size = "size" }, {})
externs.ActionSelector = arch.action_profile({ size = "size" }, { ["$hash"] = hash_bytes })

-- Messages

externs.Digest = {
  pack = function(call, data)
    call.switch:report { kind = "digest", name = call.object.name, data = data }
  end,
}

function externs.assert(call, check)
  if not check then call:fail(("the argument of `%s` is false"):format(call.name)) end
end

externs.assume = externs.assert

return arch.define {
  package = "PSA_Switch",
  process = process,
  reuse_variables = true,
  start = start,
  externs = externs,
  custom_crcs = { widths = CUSTOM_WIDTHS },
  whole_bytes = true,
  invalidate_member_only = true,
}
