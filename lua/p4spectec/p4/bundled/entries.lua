-- The control plane's side of a machine: table entries, default actions and value sets.

local boxes = require("p4spectec.core").boxes
local handles = require "p4spectec.base.handles"

local exchange, part = boxes.exchange, boxes.part

local entries = {}

---@param data p4spectec.ActionData
---@return table
function entries.to_action_data(data)
  if data.action then
    return { ACTION = data.action - 1, VALUES = data.arguments, DEFERRED = {} }
  end
  local indirection = { data.member and "MEMBER _" or "GROUP _", data.member or data.group }
  return { ACTION = 0, VALUES = {}, DEFERRED = {}, INDIRECT = indirection }
end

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
  return part(outcome, 1, box), id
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

---What many changes have in common is converted once: their kinds, and their actions by position.
local function constants_of(machine)
  local function convert(constants, key)
    local is_action = math.type(key)
    local data = is_action and entries.to_action_data { action = key, arguments = {} }
      or key:upper()
    constants[key] = machine.spec:_from_lua(is_action and "actionData" or "entryChange", data)
    return constants[key]
  end
  machine.constants = setmetatable({}, { __index = convert })
  return machine.constants
end

---@return userdata? store
---@return integer|string id_or_refusal
function ControlPlane:change(store, table, how, keysets, priority, data, literal, box)
  local spare, constants = self.spare, self.constants or constants_of(self)
  data = not data and constants[1]
    or data.action and exchange(constants[data.action], "VALUES", data.arguments, spare)
    or entries.to_action_data(data)
  local outer = self.switchboard:attach(self) -- for the code that is specialised to the table
  local outcome, problem = self.callables["$change_entry"](
    self.spec,
    store,
    table.id,
    constants[how],
    keysets,
    priority,
    data,
    literal or false,
    spare
  )
  self.switchboard:attach(outer)
  return read_outcome(outcome or error(problem, 0), box)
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
  local data = default and entries.to_action_data(default)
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
