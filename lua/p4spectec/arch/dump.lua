-- A switch's state as JSON, and back. docs/switch.md describes the format, which every later
-- release must read. It names things as the control plane does, and is loaded through it.

local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local json = require "p4spectec.base.json"
local load_meter = require("p4spectec.arch.cells").load_meter
local misuse = require "p4spectec.base.misuse"
local objects = require "p4spectec.arch.objects"
local source = require "p4spectec.base.source"
local tables = require "p4spectec.arch.tables"

local dump = {}

local FORMAT, VERSION = "p4spectec-switch", 2

-- Writing

---The cells of a space as a list of records.
local function cells_of(device, space, key_name, value_name)
  local cells, list = device:cells(space), {}
  for index, key in ipairs(json.sorted_keys(cells)) do
    list[index] = { [key_name] = key, [value_name] = cells[key] }
  end
  return list
end

local function named(switch, kind, describe)
  local list = {}
  for index, object in ipairs(switch:list(kind)) do
    list[index] = describe(object)
    list[index].name = object.name
  end
  return list
end

local function with_cells(object)
  return { cells = cells_of(object._device, object._space, "index", "value") }
end

local function extern_state(device)
  local list, spaces = {}, device.machine:spaces(device.store)
  table.sort(spaces)
  for _, space in ipairs(spaces) do
    local name = space:match "^state:(.*)$"
    local cells = name and cells_of(device, space, "key", "value")
    if cells and cells[1] then list[#list + 1] = { name = name, cells = cells } end
  end
  return list
end

---@param switch p4spectec.Switch
---@return string
function dump.write(switch)
  local device = switch._device
  return json.encode {
    format = FORMAT,
    version = VERSION,
    package = device.instance.main.type,
    time = switch:now(),
    random = device:read("switch", "random") or 0,
    tables = named(switch, "table", function(object)
      local handles = device:read("entry handles", object.name)
      return { entries = object:entries(), default = object:default(), handles = handles }
    end),
    action_profiles = named(switch, "action_profile", function(object)
      return { members = object:members(), groups = object:groups() }
    end),
    value_sets = named(switch, "value_set", function(object)
      return { members = object:members() }
    end),
    registers = named(switch, "register", with_cells),
    counters = named(switch, "counter", with_cells),
    meters = named(switch, "meter", with_cells),
    crcs = cells_of(device, "crcs", "name", "parameters"),
    multicast_groups = cells_of(device, "multicast", "id", "replicas"),
    nodes = cells_of(device, "multicast node", "handle", "node"),
    node_groups = cells_of(device, "multicast group", "id", "nodes"),
    lags = cells_of(device, "multicast lag", "id", "ports"),
    clone_sessions = cells_of(device, "clone", "id", "target"),
    state = extern_state(device),
  }
end

-- Reading

local function must(result, refusal)
  return result or error(refusal.message, 0)
end

local function items(list, what)
  misuse.expect(list, "table", ("`%s`"):format(what))
  if next(list) and not list[1] then misuse.raise("`%s` must be an array", what) end
  for _, item in ipairs(list) do
    misuse.expect(item, "table", ("each item of `%s`"):format(what))
  end
  return ipairs(list)
end

local function count(n, what)
  return misuse.expect(n, "count", ("`%s`"):format(what))
end

local function counts(list, what)
  local checked = {}
  for index, n in ipairs(misuse.expect(list, "table", ("`%s`"):format(what))) do
    checked[index] = misuse.expect(n, "count", ("each item of `%s`"):format(what))
  end
  return checked
end

local function same(a, b)
  return json.encode(a) == json.encode(b)
end

---The entries that the program itself made and the dump still has, by their ids.
local function survivors(object, saved_entries)
  local initial, found = {}, {}
  for _, entry in ipairs(object:entries()) do
    initial[entry.id] = entry
  end
  for _, entry in items(saved_entries, "entries") do
    local own = initial[entry.id]
    if own and same(own.match, entry.match) and own.priority == entry.priority then
      found[entry.id] = own
    end
  end
  return found
end

---The program's entries stay in place, as age breaks ties. Gives the new id of each entry.
---They are added literally: in version 1, two could differ only in bits that a key's mask hides.
local function load_entries(object, saved_entries)
  local kept, ids = survivors(object, saved_entries), {}
  tables.delete_all_but(object, kept)
  for _, entry in ipairs(saved_entries) do
    local own = kept[entry.id]
    if own and not same(own, entry) then must(object:change(entry)) end
    local id = own and own.id or must(tables.add(object, entry, true))
    if entry.id then ids[entry.id] = id end
  end
  return ids
end

---The slot of an entry that was deleted from Lua keeps an id, but one that no entry has.
local function load_handles(object, saved_slots, ids)
  local slots = {}
  for index, slot in items(saved_slots, "handles") do
    slots[index] =
      { id = slot.id and (ids[slot.id] or -1), version = count(slot.version, "version") }
  end
  object._device:write("entry handles", object.name, slots)
end

---Loads a table, and notes the new ids that its direct counters and meters must follow.
local function load_table(object, saved, new_ids)
  local ids = load_entries(object, saved.entries)
  if saved.handles then load_handles(object, saved.handles, ids) end
  if saved.default and not same(object:default() or {}, saved.default) then
    must(object:set_default(saved.default))
  end
  for _, extern in ipairs(objects.owned_by(object._device, object._object)) do
    local face = objects.face(object._device, extern)
    if not face.size then new_ids[face] = ids end
  end
end

local function load_cells(object, saved, ids)
  for _, cell in items(saved.cells, "cells") do
    local index = cell.index
    if ids and type(index) ~= "string" then index = ids[index] end
    -- The cell of a deleted entry is out of every packet's reach.
    if index ~= nil or not ids then
      must((object.write or load_meter)(object, index, cell.value))
    end
  end
end

local function load_profile(profile, saved)
  for _, member in items(saved.members, "members") do
    must(profile:add_member(member))
  end
  for _, group in items(saved.groups, "groups") do
    must(profile:add_group(group))
  end
end

local function load_objects(switch, state)
  local new_ids = {}
  for _, saved in items(state.action_profiles, "action_profiles") do
    load_profile(switch:action_profile(saved.name), saved)
  end
  for _, saved in items(state.crcs, "crcs") do
    must(switch:crc(saved.name):set(saved.parameters))
  end
  for _, saved in items(state.tables, "tables") do
    load_table(switch:table(saved.name), saved, new_ids)
  end
  for _, saved in items(state.value_sets, "value_sets") do
    must(switch:value_set(saved.name):set(saved.members))
  end
  for _, kind in ipairs { "register", "counter", "meter" } do
    for _, saved in items(state[kind .. "s"], kind .. "s") do
      local object = switch[kind](switch, saved.name)
      load_cells(object, saved, new_ids[object])
    end
  end
end

---What BMv2's commands have built the multicast groups from.
local function load_nodes(device, state)
  local nodes = device:proxy "multicast node"
  for _, saved in items(state.nodes or {}, "nodes") do
    local node = misuse.expect(saved.node, "table", "`node`")
    nodes[count(saved.handle, "handle")] = {
      id = count(node.id, "id"),
      ports = counts(node.ports, "ports"),
      lags = counts(node.lags, "lags"),
    }
  end
  for _, group in items(state.node_groups or {}, "node_groups") do
    local handles = counts(group.nodes, "nodes")
    device:write("multicast group", count(group.id, "id"), handles)
    for _, handle in ipairs(handles) do
      local node = nodes[handle]
      if not node or node.group then
        misuse.raise("node %d is missing, or in two groups", handle)
      end
      node.group = group.id
      nodes[handle] = node
    end
  end
  for _, lag in items(state.lags or {}, "lags") do
    device:write("multicast lag", count(lag.id, "id"), counts(lag.ports, "ports"))
  end
end

local function load_switch(switch, state)
  -- Version 1 is from before an architecture could set up a fresh switch, so there that stays.
  local device = switch._device
  for _, space in ipairs(state.version > 1 and device.machine:spaces(device.store) or {}) do
    device:clear(space)
  end
  switch:advance(state.time)
  local random = math.tointeger(state.random) or error("`random` must be an integer", 0)
  device:write("switch", "random", random)
  for _, group in items(state.multicast_groups, "multicast_groups") do
    switch:set_multicast_group(group.id, misuse.expect(group.replicas, "table", "`replicas`"))
  end
  load_nodes(device, state)
  for _, session in items(state.clone_sessions, "clone_sessions") do
    switch:set_clone_session(session.id, misuse.expect(session.target, "table", "`target`"))
  end
  for _, saved in items(state.state, "state") do
    local proxy = switch:state(saved.name)
    for _, cell in items(saved.cells, "cells") do
      proxy[cell.key] = cell.value
    end
  end
end

local function parse(text, package)
  local file, unreadable = source.decode("it", text)
  local state = json.decode(file and file.text or error(unreadable, 0))
  if type(state) ~= "table" or state.format ~= FORMAT then error("it is not a switch's dump", 0) end
  if misuse.expect(state.version, "positive", "`version`") > VERSION then
    local message = "it has version %s, and this release reads up to version %d"
    error(message:format(state.version, VERSION), 0)
  end
  if state.version == 1 then
    state.action_profiles, state.crcs = {}, {}
  end
  if misuse.expect(state.package, "string", "`package`") ~= package then
    error(("it is of a `%s`, and this switch is a `%s`"):format(state.package, package), 0)
  end
  return state
end

---@param switch p4spectec.Switch
---@param text string
---@return true?, p4spectec.SwitchFailure?
function dump.read(switch, text)
  local device = switch._device
  local before = device:save()
  device.store = device.initial
  local loaded, problem = pcall(function()
    local state = parse(text, device.instance.main.type)
    load_switch(switch, state)
    load_objects(switch, state)
  end)
  if loaded then return true end
  device.store = before
  interruption.pass(problem)
  return failure.refusal("dump", "cannot load the dump: %s", misuse.words(problem))
end

return dump
