-- The control plane's side of a machine: table entries, default actions and value sets.

local handles = require "p4spectec.base.handles"
local number = require "p4spectec.base.number"
local values = require "p4spectec.arch.values"

local entries = {}

---One of `value`, `value` with `mask` or `prefix`, `low` with `high`, or nothing for any value.
---@alias p4spectec.Match { value: any, mask: any, prefix: integer?, low: any, high: any }

---@class p4spectec.Entry
---@field keys p4spectec.Match[]
---@field priority integer?
---@field action integer its index among the table's actions
---@field arguments any[]
---@field id integer?
---@field constant boolean?

---A member of an enum or of `error`, given by name or by position from 0.
local function member_like(machine, blank, data)
  local type_name = values.kind(blank) == "error" and "error" or blank[1]
  local members = machine:call("enum_members", machine.instance.store, type_name)
  for i = 1, #members do
    if data == members[i] or data == i - 1 then return values.like(blank, members[i]) end
  end
  error(("%s has no member `%s`"):format(type_name, data), 0)
end

local function value_like(machine, blank, data)
  local kind = values.kind(blank)
  if (kind == "enum" or kind == "error") and not values.is(data) then
    return member_like(machine, blank, data)
  end
  return values.like(blank, data)
end

local function prefix_keyset(machine, value, prefix)
  local width = values.width(value)
  if math.type(prefix) ~= "integer" or prefix < 0 or prefix > width then
    error(("a prefix of this key has 0 to %d bits, not %s"):format(width, prefix), 0)
  end
  return machine:call("prefix_keyset", value, prefix)
end

local function to_keyset(machine, blank, match)
  if match.low ~= nil then
    return { "RANGE", values.like(blank, match.low), values.like(blank, match.high) }
  end
  if match.value == nil or match.mask == 0 or match.prefix == 0 then return "ANY" end
  local value, kind = value_like(machine, blank, match.value), values.kind(blank)
  if kind == "bit" or kind == "int" then
    if match.prefix then return prefix_keyset(machine, value, match.prefix) end
    if match.mask then return { "MASK", value, values.like(blank, match.mask) } end
  end
  return { "ONLY", value }
end

local function expect_count(what, given, expected)
  if #given ~= #expected then
    error(("expected %d %s, got %d"):format(#expected, what, #given), 0)
  end
end

local function to_keysets(machine, table, matches)
  expect_count("keys", matches, table.keys)
  return handles.map(table.keys, function(key, i)
    return key.match_kind == "selector" and "ANY" or to_keyset(machine, key.blank, matches[i])
  end)
end

local function to_action_data(machine, table, entry)
  local action = table.actions[entry.action]
  if not action then error(("%s has no action %s"):format(table.name, entry.action), 0) end
  local arguments = entry.arguments or {}
  expect_count("arguments", arguments, action.parameters)
  local data = handles.map(action.parameters, function(parameter, i)
    return value_like(machine, parameter.blank, arguments[i])
  end)
  return { ACTION = entry.action - 1, VALUES = data, DEFERRED = {} }
end

local function from_keyset(keyset)
  local shape = keyset:shape()
  if shape == "ANY" then return {} end
  local first = values.to_lua(keyset[1])
  if shape == "ONLY _" then return { value = first } end
  if shape == "MASK _ _" then return { value = first, mask = values.natural(keyset[2]) } end
  return { low = first, high = values.natural(keyset[2]) }
end

local function with_prefix(match, blank)
  local width, kind = values.width(blank), values.kind(blank)
  if (kind ~= "bit" and kind ~= "int") or match.low then return match end
  match.mask = match.mask or values.natural(values.like(blank, match.value and -1 or 0))
  match.value, match.prefix = match.value or 0, number.count_ones(match.mask, width)
  return match
end

local function from_action_data(data)
  return { action = data.ACTION + 1, arguments = handles.map(data.VALUES, values.to_lua) }
end

---@param table p4spectec.Object
---@param handle userdata
---@return p4spectec.Entry
function entries.describe(table, handle)
  local entry = from_action_data(handle.DATA)
  entry.keys = handles.map(handle.KEYSETS, function(keyset, i)
    local key = table.keys[i]
    local match = from_keyset(keyset)
    return key.match_kind == "lpm" and with_prefix(match, key.blank) or match
  end)
  entry.priority = table.prioritized and handles.number(handle.PRIORITY) or nil
  entry.id, entry.constant = handle.SERIAL, handle.CONSTANT
  return entry
end

---The new store and the entry's id, or nil and "duplicate", "missing" or "constant".
local function read_outcome(outcome)
  if #outcome == 0 then return nil, outcome:shape():lower() end
  return outcome:unpack()
end

local function change(machine, store, table, how, entry, data)
  local keysets, priority = to_keysets(machine, table, entry.keys), entry.priority or 0
  return read_outcome(machine:call("change_entry", store, table.id, how, keysets, priority, data))
end

---Methods of a machine.
---@class p4spectec.ControlPlane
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
  return handles.map(self:call("table_entries", store, table.id), function(handle)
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
  local changed, refusal = read_outcome(self:call("change_default", store, table.id, data))
  return changed, not changed and refusal or nil
end

---@param store userdata
---@param table p4spectec.Object
---@return { action: integer, arguments: any[] }?
function ControlPlane:default(store, table)
  local data = handles.present(self:call("table_contents", store, table.id).DEFAULT)
  return data and from_action_data(data)
end

---@param store userdata
---@param value_set p4spectec.Object
---@param members p4spectec.Match[][]
---@return userdata store
function ControlPlane:set_members(store, value_set, members)
  local keysets = handles.map(members, function(matches)
    expect_count("components", matches, value_set.blanks)
    return handles.map(value_set.blanks, function(blank, i)
      return to_keyset(self, blank, matches[i])
    end)
  end)
  return self:call("change_value_set", store, value_set.id, keysets)
end

---@param store userdata
---@param value_set p4spectec.Object
---@return p4spectec.Match[][]
function ControlPlane:members(store, value_set)
  return handles.map(self:call("value_set_members", store, value_set.id), function(keysets)
    return handles.map(keysets, from_keyset)
  end)
end

return entries
