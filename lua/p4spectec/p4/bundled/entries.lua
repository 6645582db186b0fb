-- The control plane's side of a machine: table entries, default actions and value sets.

local boxes = require("p4spectec.core").boxes
local handles = require "p4spectec.base.handles"

local entries = {}

---@param data p4spectec.ActionData
---@return table
local function to_action_data(data)
  if data.action then
    return { ACTION = data.action - 1, VALUES = data.arguments, DEFERRED = {} }
  end
  local indirection = { data.member and "MEMBER _" or "GROUP _", data.member or data.group }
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
  return { action = data.ACTION + 1, arguments = data.VALUES }
end

---@param table p4spectec.Object
---@param handle userdata
---@return p4spectec.Entry
function entries.describe(table, handle)
  local entry = from_action_data(handle.DATA)
  entry.keys = handle.KEYSETS
  entry.priority = table.prioritized and handles.number(handle.PRIORITY) or nil
  entry.id, entry.constant = handle.SERIAL, handle.CONSTANT
  return entry
end

---The new store and the entry's id, or nil and "duplicate", "missing" or "constant".
local function read_outcome(outcome, box)
  local id = outcome[2]
  if not id then return nil, outcome:shape():lower() end
  return boxes.part(outcome, 1, box), id
end

---Methods of a machine.
---@type p4spectec.ControlPlane
local ControlPlane = { range_shape = "RANGE _ _" }
entries.methods = ControlPlane

---@return userdata
function ControlPlane:keysets()
  local x = self.no_bits
  local keysets = { "ANY", { "ONLY _", x }, { "MASK _ _", x, x }, { "RANGE _ _", x, x } }
  return self.spec:_from_lua("keysets", keysets)
end

---@param table p4spectec.Object
---@param how "add"|"modify"|"delete"
---@return userdata? store
---@return integer|string id_or_refusal
function ControlPlane:change(store, table, how, keysets, priority, data, literal, box)
  local run, id, kind = self.callables["$change_entry"], table.id, how:upper()
  data = to_action_data(data or { action = 1, arguments = {} })
  local outer = self.switchboard:attach(self) -- for the code that is specialised to the table
  local outcome, problem = run(self.spec, store, id, kind, keysets, priority, data, literal)
  self.switchboard:attach(outer)
  return read_outcome(outcome or error(problem, 0), box)
end

---@param table p4spectec.Object
---@return function? add, function allow
function ControlPlane:adder(table, matches, limit)
  local actions = {}
  local function allow(name, position, read_arguments)
    local blank = to_action_data { action = position, arguments = {} }
    actions[name] = actions[name] or { self.spec:_from_lua("actionData", blank), read_arguments }
  end
  local add = self.spec:_adder("$change_entry", table.id, "ADD", matches, actions, "VALUES", limit)
  return add, allow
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
---@param default p4spectec.ActionData? nil for a miss that does nothing
---@return userdata? store
---@return string? refusal
function ControlPlane:set_default(store, table, default)
  local data = default and to_action_data(default)
  local changed, refusal = read_outcome(self:call("$change_default", store, table.id, data))
  return changed, not changed and refusal or nil
end

---@param store userdata
---@param table p4spectec.Object
---@return p4spectec.ActionData?
function ControlPlane:default(store, table)
  local data = handles.present(self:call("$table_contents", store, table.id).DEFAULT)
  return data and from_action_data(data)
end

---@param store userdata
---@param value_set p4spectec.Object
---@param members userdata[][]
---@return userdata store
function ControlPlane:set_members(store, value_set, members)
  return self:call("$change_value_set", store, value_set.id, members)
end

---@param store userdata
---@param value_set p4spectec.Object
---@return userdata[][]
function ControlPlane:members(store, value_set)
  return self:call("$value_set_members", store, value_set.id)
end

return entries
