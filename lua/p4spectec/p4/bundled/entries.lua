-- The control plane's side of a machine: table entries, default actions and value sets.

local boxes = require("p4spectec.core").boxes
local handles = require "p4spectec.base.handles"
local keysets = require "p4spectec.arch.keysets"
local values = require "p4spectec.arch.values"

local entries = {}

local SHAPES = { any = "ANY", only = "ONLY _", mask = "MASK _ _", range = "RANGE _ _" }
local FORMS = {}
for form, shape in pairs(SHAPES) do
  FORMS[shape] = form
end

local function to_keyset(form, ...)
  return { SHAPES[form], ... }
end

local function from_keyset(keyset, key)
  return keysets.to_match(key, FORMS[keyset:shape()], keyset:unpack())
end

local function to_action_data(machine, table, entry)
  if entry.action then
    local arguments = keysets.arguments(machine, table, entry)
    return { ACTION = entry.action - 1, VALUES = arguments, DEFERRED = {} }
  end
  local indirection = { entry.member and "MEMBER _" or "GROUP _", entry.member or entry.group }
  return { ACTION = 0, VALUES = {}, DEFERRED = {}, INDIRECT = indirection }
end

entries.to_action_data = to_action_data

---@param indirection userdata
---@return p4spectec.ActionData
function entries.from_indirection(indirection)
  return { [indirection:shape() == "MEMBER _" and "member" or "group"] = indirection[1] }
end

local function from_action_data(data)
  local indirection = handles.present(data.INDIRECT)
  if indirection then return entries.from_indirection(indirection) end
  return { action = data.ACTION + 1, arguments = handles.map(data.VALUES, values.to_lua) }
end

---@param table p4spectec.Object
---@param handle userdata
---@return p4spectec.Entry
function entries.describe(table, handle)
  local entry = from_action_data(handle.DATA)
  entry.keys = handles.map(handle.KEYSETS, function(keyset, i)
    return from_keyset(keyset, table.keys[i])
  end)
  entry.priority = table.prioritized and handles.number(handle.PRIORITY) or nil
  entry.id, entry.constant = handle.SERIAL, handle.CONSTANT
  return entry
end

---The new store and the entry's id, or nil and "duplicate", "missing" or "constant".
local function read_outcome(outcome, box)
  if #outcome == 0 then return nil, outcome:shape():lower() end
  return boxes.part(outcome, 1, box), boxes.part(outcome, 2)
end

local function change(machine, store, table, how, entry, data)
  local keys, priority =
    keysets.of_entry(machine, table, entry.keys, to_keyset), entry.priority or 0
  local literal = entry.literal or false
  local outer = machine.switchboard:attach(machine) -- for the code that is specialised to the table
  local outcome, problem = machine.callables["$change_entry"](
    machine.spec,
    store,
    table.id,
    how,
    keys,
    priority,
    data,
    literal
  )
  machine.switchboard:attach(outer)
  return read_outcome(outcome or error(problem, 0))
end

---Methods of a machine.
---@type p4spectec.ControlPlane
local ControlPlane = {}
entries.methods = ControlPlane

---@param store userdata
---@param table p4spectec.Object
---@param entry p4spectec.Entry
---@return userdata? store
---@return integer|string id_or_refusal
function ControlPlane:add_entry(store, table, entry)
  return change(self, store, table, "ADD", entry, to_action_data(self, table, entry))
end

---@param form p4spectec.KeysetForm
---@return userdata
function ControlPlane:keyset(form, ...)
  return self.spec:_from_lua("keyset", to_keyset(form, ...))
end

---@param array userdata[]
---@return userdata
function ControlPlane:keysets(array)
  return self.spec:_from_lua("keysets", array)
end

---@param table p4spectec.Object
---@return function
function ControlPlane:adder(table)
  local spec, spare, switchboard = self.spec, self.spare, self.switchboard
  local run, id, how = spec:_entry "$change_entry", table.id, spec:_from_lua("entryChange", "ADD")
  local blanks = handles.map(table.actions, function(_, position)
    return spec:_from_lua("actionData", { ACTION = position - 1, VALUES = {}, DEFERRED = {} })
  end)
  return function(store, keys, priority, action, arguments, literal, box)
    local data = boxes.exchange(blanks[action], "VALUES", arguments, spare)
    local outer = switchboard:attach(self)
    local outcome = run(spec, store, id, how, keys, priority, data, literal or false, spare)
    switchboard:attach(outer)
    if outcome then return read_outcome(outcome, box) end
  end
end

---Gives a new action to the entry that has the same keys and priority.
---@param store userdata
---@param table p4spectec.Object
---@param entry p4spectec.Entry
---@return userdata? store
---@return integer|string id_or_refusal
function ControlPlane:change_entry(store, table, entry)
  return change(self, store, table, "MODIFY", entry, to_action_data(self, table, entry))
end

---@param store userdata
---@param table p4spectec.Object
---@param entry p4spectec.Entry only its keys and priority are read
---@return userdata? store
---@return integer|string id_or_refusal
function ControlPlane:delete_entry(store, table, entry)
  return change(self, store, table, "DELETE", entry, { ACTION = 0, VALUES = {}, DEFERRED = {} })
end

---@param store userdata
---@param table p4spectec.Object
---@return p4spectec.Entry[] entries oldest first
function ControlPlane:entries(store, table)
  return handles.map(self:call("$table_entries", store, table.id), function(handle)
    return entries.describe(table, handle)
  end)
end

---@param store userdata
---@param table p4spectec.Object
---@param default { action: integer, arguments: any[] }? nil for a miss that does nothing
---@return userdata? store
---@return string? refusal
function ControlPlane:set_default(store, table, default)
  local data = default and to_action_data(self, table, default)
  local changed, refusal = read_outcome(self:call("$change_default", store, table.id, data))
  return changed, not changed and refusal or nil
end

---@param store userdata
---@param table p4spectec.Object
---@return { action: integer, arguments: any[] }?
function ControlPlane:default(store, table)
  local data = handles.present(self:call("$table_contents", store, table.id).DEFAULT)
  return data and from_action_data(data)
end

---@param store userdata
---@param value_set p4spectec.Object
---@param members p4spectec.Match[][]
---@return userdata store
function ControlPlane:set_members(store, value_set, members)
  local converted = handles.map(members, function(matches)
    return keysets.of_member(self, value_set, matches, to_keyset)
  end)
  return self:call("$change_value_set", store, value_set.id, converted)
end

---@param store userdata
---@param value_set p4spectec.Object
---@return p4spectec.Match[][]
function ControlPlane:members(store, value_set)
  return handles.map(self:call("$value_set_members", store, value_set.id), function(member)
    return handles.map(member, function(keyset)
      return from_keyset(keyset)
    end)
  end)
end

return entries
