-- BMv2's commands for multicast and cloning, which STF has too.
--
-- To BMv2 a group is a list of nodes, and a node is a replication id with ports and link
-- aggregations (LAGs). The switch knows only the replicas that result. The rest is kept in its
-- store and its dumps, so that one file can go on where another ended.

local failure = require "p4spectec.base.failure"
local lines = require "p4spectec.arch.entries.lines"
local lpeg = require "lpeg"

local field, integer = lines.field, lines.integer

---@type table<string, p4spectec.CommandKind>
local commands = {}

-- BMv2 picks the port of a LAG with this in place of a hash.
local LAG_HASH = 0xff

---@param kind "group"|"node"|"lag"|"free"
---@return table proxy of the records of that kind, by their ids
local function records(switch, kind)
  return switch._device:proxy("multicast " .. kind)
end

local function unknown(kind, id)
  return failure.refusal("missing", "there is no multicast %s %d", kind, id)
end

local function as_set(numbers)
  local distinct = {}
  table.sort(numbers)
  for _, n in ipairs(numbers) do
    if n ~= distinct[#distinct] then distinct[#distinct + 1] = n end
  end
  return distinct
end

local function ports_of(switch, node)
  local ports = table.move(node.ports, 1, #node.ports, 1, {})
  for _, lag in ipairs(node.lags) do
    local members = records(switch, "lag")[lag] or {}
    ports[#ports + 1] = members[1] and members[LAG_HASH % #members + 1]
  end
  return ports
end

---Gives a group its nodes, and the switch their replicas.
local function publish(switch, group, handles)
  local replicas, nodes = {}, records(switch, "node")
  for _, handle in ipairs(handles) do
    local node = nodes[handle]
    for _, port in ipairs(ports_of(switch, node)) do
      replicas[#replicas + 1] = { port = port, instance = node.id }
    end
  end
  records(switch, "group")[group] = handles
  return switch:set_multicast_group(group, replicas)
end

local function leave_group(switch, node, handle)
  local others = {}
  for _, other in ipairs(records(switch, "group")[node.group]) do
    others[#others + 1] = other ~= handle and other or nil
  end
  publish(switch, node.group, others)
  node.group = nil
end

local group = field("group", integer, "a multicast group")
local handle = field("node", integer, "a node's handle")
local set = lpeg.Ct(integer ^ 0) / as_set
local members = lpeg.Cg(set, "ports") * lines.symbol "|" ^ -1 * lpeg.Cg(set, "lags")

-- Groups

commands.mc_mgrp_create = {
  syntax = group,
  run = function(self, command)
    local groups = records(self.switch, "group")
    if groups[command.group] then
      return failure.refusal("redundant", "multicast group %d already exists", command.group)
    end
    groups[command.group] = {}
    return true
  end,
}

commands.mc_mgrp_destroy = {
  syntax = group,
  run = function(self, command)
    local groups, nodes = records(self.switch, "group"), records(self.switch, "node")
    for _, member in ipairs(groups[command.group] or {}) do
      local node = nodes[member]
      node.group = nil
      nodes[member] = node
    end
    groups[command.group] = nil
    return self.switch:set_multicast_group(command.group, nil)
  end,
}

commands.mc_set_lag_membership = {
  syntax = field("lag", integer, "a LAG") * lpeg.Cg(set, "ports"),
  run = function(self, command)
    records(self.switch, "lag")[command.lag] = command.ports
    for id, handles in pairs(records(self.switch, "group")) do
      publish(self.switch, id, handles)
    end
    return true
  end,
}

-- Nodes. A new one gets the lowest free handle, and none below the record "free" is free.

commands.mc_node_create = {
  syntax = field("id", integer, "a replication id") * members,
  run = function(self, command)
    local nodes, lowest = records(self.switch, "node"), records(self.switch, "free")
    local free = lowest.node or 0
    while nodes[free] do
      free = free + 1
    end
    nodes[free] = { id = command.id, ports = command.ports, lags = command.lags }
    lowest.node = free + 1
    return true
  end,
}

---A command on one node. `change` returns as a command does, and may alter the node.
local function on_node(syntax, change)
  local function run(self, command)
    local nodes = records(self.switch, "node")
    local node = nodes[command.node]
    if not node then return unknown("node", command.node) end
    return change(self.switch, command, node, nodes)
  end
  return { syntax = syntax, run = run }
end

commands.mc_node_update = on_node(handle * members, function(switch, command, node, nodes)
  node.ports, node.lags = command.ports, command.lags
  nodes[command.node] = node
  return not node.group or publish(switch, node.group, records(switch, "group")[node.group])
end)

commands.mc_node_associate = on_node(group * handle, function(switch, command, node, nodes)
  local handles = records(switch, "group")[command.group]
  if not handles then return unknown("group", command.group) end
  if node.group then
    return failure.refusal("duplicate", "node %d is already in group %d", command.node, node.group)
  end
  node.group, handles[#handles + 1] = command.group, command.node
  nodes[command.node] = node
  return publish(switch, command.group, handles)
end)

commands.mc_node_dissociate = on_node(group * handle, function(switch, command, node, nodes)
  if node.group ~= command.group then
    return failure.refusal("missing", "node %d is not in group %d", command.node, command.group)
  end
  leave_group(switch, node, command.node)
  nodes[command.node] = node
  return true
end)

commands.mc_node_destroy = on_node(handle, function(switch, command, node, nodes)
  if node.group then leave_group(switch, node, command.node) end
  local lowest = records(switch, "free")
  nodes[command.node], lowest.node = nil, math.min(lowest.node or 0, command.node)
  return true
end)

-- Clone sessions

local session = field("session", integer, "a clone session")

local function set_session(self, command)
  local target = (command.port or command.group) and { port = command.port, group = command.group }
  return self.switch:set_clone_session(command.session, target)
end

commands.mirroring_add = { syntax = session * field("port", integer, "a port"), run = set_session }
commands.mirroring_add_mc = { syntax = session * group, run = set_session }
commands.mirroring_delete = { syntax = session, run = set_session }

return commands
