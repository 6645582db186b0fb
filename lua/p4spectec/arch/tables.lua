-- Tables, as the control plane sees them.

local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local match = require "p4spectec.arch.match"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local values = require "p4spectec.arch.values"

local tables = {}

---@class p4spectec.Key: p4spectec.Slot
---@field match_kind string

---@class p4spectec.Action
---@field name string
---@field parameters p4spectec.Slot[] those that the control plane supplies

---@class p4spectec.TableEntry
---@field match table<string|integer, p4spectec.KeyMatch> by the keys' names or positions
---@field priority? integer
---@field action string
---@field args? table<string|integer, any> by the parameters' names or positions
---@field id? integer given by the switch
---@field constant? boolean

---@class p4spectec.Table
---@field name string
---@field keys p4spectec.Key[]
---@field actions p4spectec.Action[]
---@field size? integer
local Table = { __name = "p4spectec.table" }
Table.__index = Table

local ENTRY_FIELDS =
  { match = true, priority = true, action = true, args = true, id = true, constant = true }

local REFUSALS = {
  duplicate = "table `%s` already has an entry with this match",
  missing = "table `%s` has no entry with this match",
  constant = "the program has made this part of table `%s` constant",
}

local function find(items, name, what, owner)
  local item, problem =
    names.find(items, misuse.expect(name, "string", "the " .. what), what, owner)
  return item or misuse.raise("%s", problem)
end

---Puts fields that are given by name or by position into the order of the slots.
local function in_order(slots, given, what, owner)
  local ordered = {}
  for key, data in pairs(given) do
    local slot = slots[key] or find(slots, tostring(key), what, owner)
    if ordered[slot._position] ~= nil then
      misuse.raise("%s `%s` is given twice", what, slot.name)
    end
    ordered[slot._position] = data
  end
  return ordered
end

local function with_keys(self, entry, converted)
  local given =
    in_order(self.keys, misuse.expect(entry.match, "table", "`match`"), "key", self._title)
  converted.keys = {}
  converted.priority = entry.priority and misuse.expect(entry.priority, "count", "`priority`")
  for position, key in ipairs(self.keys) do
    local checked, refusal = match.check(key, given[position])
    if refusal then return nil, refusal end
    converted.keys[position] = checked
  end
  return converted
end

---@param excluded "default_only"|"table_only"
local function action_of(self, entry, excluded)
  local action = find(self.actions, entry.action, "action", self._title)
  if action._declared[excluded] then
    local message = "action `%s` of table `%s` is annotated @%s"
    return failure.refusal("action", message, action.name, self.name, (excluded:gsub("_", "")))
  end
  local args = misuse.expect(entry.args or {}, "table", "`args`")
  local given, arguments = in_order(action.parameters, args, "parameter", action._title), {}
  for position, parameter in ipairs(action.parameters) do
    if given[position] == nil then
      misuse.raise("%s needs the argument `%s`", action._title, parameter.name)
    end
    local checked, refusal = datum.check(parameter, given[position])
    if refusal then return nil, refusal end
    arguments[position] = checked
  end
  return { action = action._position, arguments = arguments }
end

local function whole_entry(self, entry)
  local converted, refusal =
    action_of(self, misuse.expect_fields(entry, ENTRY_FIELDS, "an entry"), "default_only")
  if refusal then return nil, refusal end
  return with_keys(self, entry, converted)
end

---Applies one of the machine's operations, and gives its second result or else true.
local function change(self, operation, converted, refusal)
  if refusal then return nil, refusal end
  local device = self._device
  local store, result =
    device.machine[operation](device.machine, device.store, self._object, converted)
  if not store then return failure.refusal(result, REFUSALS[result], self.name) end
  device.store = store
  return result or true
end

---Only a table with a size counts its entries.
local function count_of(self)
  return self.size and (self._device:read("sizes", self.name) or #self:entries())
end

---@param entry p4spectec.TableEntry
---@return integer? id, p4spectec.SwitchFailure?
function Table:add(entry)
  local count, before = count_of(self), self._device.store
  local id, refusal = change(self, "add_entry", whole_entry(self, entry))
  if not (id and count) then return id, refusal end
  if count >= self.size then
    self._device.store = before
    return failure.refusal("full", "table `%s` is full: its size is %d", self.name, self.size)
  end
  self._device:write("sizes", self.name, count + 1)
  return id
end

---Gives the entry with this match and priority another action.
---@param entry p4spectec.TableEntry
---@return true?, p4spectec.SwitchFailure?
function Table:change(entry)
  return change(self, "change_entry", whole_entry(self, entry))
end

---@param entry p4spectec.TableEntry only its match and priority count
---@return true?, p4spectec.SwitchFailure?
function Table:delete(entry)
  misuse.expect_fields(entry, ENTRY_FIELDS, "an entry")
  local count = count_of(self)
  local deleted, refusal = change(self, "delete_entry", with_keys(self, entry, {}))
  if deleted and count then self._device:write("sizes", self.name, count - 1) end
  return deleted, refusal
end

---@param self p4spectec.Table
---@param spared table<integer, any> by the ids of the entries that stay, beside the constant ones
---@return true
function tables.delete_all_but(self, spared)
  local device = self._device
  for _, stored in ipairs(device.machine:entries(device.store, self._object)) do
    if not (stored.constant or spared[stored.id]) then change(self, "delete_entry", stored) end
  end
  device:write("sizes", self.name, nil)
  return true
end

---Deletes every entry that is not constant.
---@return true
function Table:clear()
  return tables.delete_all_but(self, {})
end

local function public_action(self, stored)
  local action, args = self.actions[stored.action], {}
  for position, parameter in ipairs(action.parameters) do
    local data = stored.arguments[position]
    args[parameter.name] = values.is(data) and values.to_lua(data) or data
  end
  return { action = action.name, args = args }
end

---Converts an entry from the binding's form.
---@param self p4spectec.Table
---@return p4spectec.TableEntry
function tables.public_entry(self, stored)
  local entry = public_action(self, stored)
  entry.id, entry.constant, entry.match = stored.id, stored.constant or nil, {}
  entry.priority = self._object.prioritized and stored.priority or nil
  for position, key in ipairs(self.keys) do
    entry.match[key.name] = match.public(key, stored.keys[position])
  end
  return entry
end

---@return p4spectec.TableEntry[] entries in the order in which they were added
function Table:entries()
  local entries = {}
  for index, stored in ipairs(self._device.machine:entries(self._device.store, self._object)) do
    entries[index] = tables.public_entry(self, stored)
  end
  return entries
end

---@param default { action: string, args: table? }
---@return true?, p4spectec.SwitchFailure?
function Table:set_default(default)
  misuse.expect_fields(default, { action = true, args = true }, "a default action")
  return change(self, "set_default", action_of(self, default, "table_only"))
end

---@return { action: string, args: table }? default nil if a miss does nothing
function Table:default()
  local stored = self._device.machine:default(self._device.store, self._object)
  return stored and self.actions[stored.action] and public_action(self, stored)
end

local function slots_of(declared)
  local slots, distinct = {}, names.distinguisher()
  for position, item in ipairs(declared) do
    slots[position] = datum.slot(distinct(item.name), item.blank)
    slots[position].match_kind, slots[position]._position = item.match_kind, position
  end
  return slots
end

local function new_table(device, name, object)
  local self = { name = name, keys = slots_of(object.keys), actions = {} }
  self._device, self._object, self._title = device, object, ("table `%s`"):format(name)
  self.size = object.properties.size and math.tointeger(values.natural(object.properties.size))
  local distinct = names.distinguisher()
  for position, action in ipairs(object.actions) do
    self.actions[position] = {
      name = distinct(action.name),
      parameters = slots_of(action.parameters),
      _title = ("action `%s`"):format(action.name),
      _position = position,
      _declared = action,
    }
  end
  return setmetatable(self, Table)
end

---@param device p4spectec.Device
---@param item { name: string, object: table } from the listing of tables
---@return p4spectec.Table
function tables.face(device, item)
  device.faces[item.object] = device.faces[item.object] or new_table(device, item.name, item.object)
  return device.faces[item.object]
end

misuse.require_colon(Table)

return tables
