-- The Portable NIC Architecture (pna.p4), in its version 0.7 and in the earlier draft that some of
-- p4c's back ends have. The two differ in their blocks and in the fields of their metadata.
--
-- docs/pna.md says what the control plane sets in `switch:state`.

local arch = require "p4spectec.arch"

local CPU_PORT, SESSION_TO_CPU = 0xfffffffd, 0

-- The specification's example: these are network ports, and the others lead to hosts.
local NETWORK_PORTS = { 0, 1, 2, 3 }

-- The expire time profiles from 0 up, in seconds, as p4c's DPDK back end sets them.
local EXPIRE_TIMES = { 10, 30, 60, 120, 300, 43200, 120, 120 }

local function start(switch)
  switch:set_clone_session(SESSION_TO_CPU, { port = CPU_PORT })
  for _, port in ipairs(NETWORK_PORTS) do
    switch:state("network_ports")[port] = true
  end
  for index, seconds in ipairs(EXPIRE_TIMES) do
    switch:state("expire_times")[index - 1] = seconds * 1000000
  end
end

local function is_net_port(switch, port)
  return switch:state("network_ports")[port] == true
end

-- The pipeline

---A block's `istd`, with those of the facts that this version of the header has fields for.
local function input_metadata(switch, block, facts)
  local istd, known = switch:variable(block, "istd"), {}
  for field in pairs(istd) do
    known[field] = facts[field]
  end
  arch.assign(istd, known)
  return istd
end

local function mirror(switch, original, modified)
  local slots, sessions = {}, switch.packet.mirrors or {}
  for slot in pairs(sessions) do
    slots[#slots + 1] = slot
  end
  table.sort(slots)
  for _, slot in ipairs(slots) do
    local replicas = switch:clone_session(sessions[slot])
    switch:note("mirror to session %d; copies: %d", sessions[slot], #replicas)
    for _, replica in ipairs(replicas) do
      switch:emit(
        replica.port,
        (replica.pre_modify and original or modified):sub(1, replica.truncate)
      )
    end
  end
end

---Runs the blocks once, and gives the deparsed packet and its size in bits.
local function run_blocks(switch, bytes, facts)
  local input, output = arch.packet_in(bytes), arch.packet_out()
  local hdr = switch:variable("main_parser", "main_hdr")
  local meta = switch:variable("main_parser", "main_user_meta")
  local ostd = switch:variable("main_control", "ostd")
  local istd = input_metadata(switch, "main_parser", facts)
  facts.parser_error = select(2, switch:apply("main_parser", input, hdr, meta, istd))
  if switch:has "pre_control" then
    switch:apply("pre_control", hdr, meta, input_metadata(switch, "pre_control", facts))
  end
  switch:apply("main_control", hdr, meta, input_metadata(switch, "main_control", facts), ostd)
  switch:apply("main_deparser", output, hdr, meta, ostd)
  return output:followed_by(input)
end

local function process(switch, port, bytes)
  local direction = is_net_port(switch, port) and "NET_TO_HOST" or "HOST_TO_NET"
  for pass = 0, math.maxinteger do
    local facts = { input_port = port, direction = direction, timestamp = switch:now() }
    facts.pass, facts.recirculated = pass, pass > 0
    switch:begin_packet { length = #bytes, port = 0 }
    local sent, size = run_blocks(switch, bytes, facts)
    mirror(switch, bytes, sent)
    local fate = switch.packet
    if not fate.port then return switch:drop "drop_packet() was called" end
    if fate.ipsec then return switch:drop "the IPsec accelerator has no security associations" end
    if not fate.recirculate then return switch:emit(fate.port, sent, size) end
    switch:note "recirculate"
    bytes = sent
  end
end

-- The packet's path

local externs = {}

function externs.drop_packet(call)
  call.packet.port = nil
end

function externs.send_to_port(call, port)
  call.packet.port = port
end

function externs.recirculate(call)
  call.packet.recirculate = true
end

function externs.mirror_packet(call, slot, session)
  local sessions = call.packet.mirrors or {}
  sessions[slot] = session
  call.packet.mirrors = sessions
end

function externs.is_net_port(call, port)
  return is_net_port(call.switch, port)
end

function externs.is_host_port(call, port)
  return not is_net_port(call.switch, port)
end

function externs.SelectByDirection(_, direction, from_net, from_host)
  if direction == true or direction == "NET_TO_HOST" then return from_net end
  return from_host
end

externs.ipsec_accelerator = {
  set_sa_index = arch.nothing,
  set_ip_header_offset = arch.nothing,
  enable = function(call)
    call.packet.ipsec = true
  end,
  disable = function(call)
    call.packet.ipsec = nil
  end,
  from_ipsec = function()
    return false
  end,
}

-- Tables that learn and forget

---What becomes of a table's entries when their time is up, if anything.
local function idle_timeout(table)
  local properties = table.properties
  if properties.idle_timeout_with_auto_delete then return "AUTO_DELETE" end -- the draft's spelling
  return properties.pna_idle_timeout ~= "NO_TIMEOUT" and properties.pna_idle_timeout or nil
end

local function expired(switch, table, entry)
  local fate = idle_timeout(table)
  if fate == "AUTO_DELETE" then return table:delete(entry) end
  if fate then switch:report { kind = "timeout", table = table.name, entry = entry } end
end

---The functions below act on the lookup that led to the action which calls them.
local function applied(switch, table, keys, id)
  local is_wanted = table.properties.add_on_miss or idle_timeout(table)
  switch.packet.lookup = is_wanted and { table = table.name, keys = keys, id = id } or nil
end

local function expire_time(call, profile)
  return call.switch:state("expire_times")[profile]
    or error(("there is no expire time profile %d"):format(profile), 0)
end

---The arguments of an action, from a struct or tuple of them, or from the only one.
local function arguments_in(parameters)
  local kind, arguments = type(parameters) == "table" and arch.kind(parameters), {}
  if kind ~= "struct" and kind ~= "tuple" then return { parameters } end
  for _, argument in pairs(parameters) do
    arguments[#arguments + 1] = argument
  end
  return arguments
end

local function learn(call, action, parameters, profile)
  local lookup = call.packet.lookup
  local table = lookup and not lookup.id and call.switch:table(lookup.table)
  if not (table and table.properties.add_on_miss) then
    return nil, "no table with `add_on_miss` has missed"
  end
  local entry = { match = {}, action = action, args = arguments_in(parameters) }
  for position, key in ipairs(table.keys) do
    if key.match_kind ~= "selector" then entry.match[position] = lookup.keys[position] end
  end
  entry.timeout = idle_timeout(table) and expire_time(call, profile)
  local id, refusal = table:add(entry)
  return id, refusal and refusal.message or ("entry %d of %s"):format(id, table.name)
end

---The draft's result is true for success, and that of version 0.7 is 0.
function externs.add_entry_if(call, condition, ...)
  local id, outcome
  if condition then
    id, outcome = learn(call, ...)
    call.switch:note("%s: %s", id and "added" or "not added", outcome)
  end
  if call.returns == "bool" then return id ~= nil end
  return id and 0 or 1
end

function externs.add_entry(call, ...)
  return externs.add_entry_if(call, true, ...)
end

---Does nothing after a miss, or in a table whose entries do not expire.
function externs.update_expire_info(call, restart, change_profile, profile)
  local lookup = call.packet.lookup
  local table = restart and lookup and lookup.id and call.switch:table(lookup.table)
  if table and idle_timeout(table) then
    table:restart_timer(lookup.id, change_profile and expire_time(call, profile) or nil)
  end
end

function externs.restart_expire_timer(call)
  externs.update_expire_info(call, true, false)
end

function externs.set_entry_expire_time_if(call, condition, profile)
  externs.update_expire_info(call, condition, true, profile)
end

function externs.set_entry_expire_time(call, profile)
  externs.update_expire_info(call, true, true, profile)
end

function externs.allocate_flow_id(call)
  local id = call.state.next or 0
  call.state.next = id + 1
  return id
end

return arch.define {
  package = { "PNA_NIC", "PNA_DRAFT_NIC" },
  process = process,
  reuse_variables = true,
  inherits = "psa",
  externs = externs,
  start = start,
  applied = applied,
  expired = expired,
}
