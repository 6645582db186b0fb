-- Tables, as the control plane sees them.

local actions = require "p4spectec.arch.actions"
local boxes = require("p4spectec.core").boxes
local failure = require "p4spectec.base.failure"
local match = require "p4spectec.arch.match"
local misuse = require "p4spectec.base.misuse"
local objects = require "p4spectec.arch.objects"
local slots = require "p4spectec.arch.slots"
local timers = require "p4spectec.arch.timers"
local values = require "p4spectec.arch.values"

local tables = {}

---@class p4spectec.Key: p4spectec.Slot
---@field match_kind string

---@class p4spectec.TableEntry
---@field match table<string|integer, p4spectec.KeyMatch> by the keys' names or positions
---@field priority? integer
---@field action? string
---@field args? table<string|integer, any> by the parameters' names or positions
---@field member? integer of the table's action profile, in place of an action
---@field group? integer likewise
---@field timeout? integer in microseconds
---@field expires? integer the time at which that runs out
---@field id? integer given by the switch
---@field constant? boolean

---@class p4spectec.Table
---@field name string
---@field keys p4spectec.Key[]
---@field actions p4spectec.Action[]
---@field size? integer
---@field properties table<string, any> those with a scalar value
---@field profile? p4spectec.ActionProfile
local Table = { __name = "p4spectec.table" }
Table.__index = Table

local DEFAULT_FIELDS = { action = true, args = true, member = "count", group = "count" }
local ENTRY_FIELDS = {
  match = true,
  priority = true,
  timeout = "positive",
  expires = "count",
  id = true,
  constant = true,
}
for field, wanted in pairs(DEFAULT_FIELDS) do
  ENTRY_FIELDS[field] = wanted
end

local REFUSALS = {
  duplicate = "table `%s` already has an entry with this match",
  missing = "table `%s` has no entry with this match",
  constant = "the program has made this part of table `%s` constant",
}

---The keysets of an entry, which last until the next call for this table, and its priority.
---@return userdata?, integer|p4spectec.SwitchFailure|nil
local function keysets_of(self, entry)
  self._read = self._read or match.reader(self._device.machine, self.keys, self._title)
  local keysets, refusal = self._read(entry.match)
  return keysets, refusal or entry.priority and misuse.expect(entry.priority, "count", "`priority`")
end

---@param excluded "default_only"|"table_only"
local function action_of(self, entry, excluded)
  if not (entry.member or entry.group) then return actions.check(self, entry, excluded) end
  if not self.profile then misuse.raise("%s has no action profile or selector", self._title) end
  if entry.action or entry.args or entry.member and entry.group then
    misuse.raise "give only one of an `action`, a `member` and a `group`"
  end
  return require("p4spectec.arch.profiles").reference(self.profile, entry)
end

local function expect_timers(self)
  if self._device.architecture.expired then return end
  misuse.raise("the entries of %s cannot have a timeout on this architecture", self._title)
end

local function refuse(self, reason)
  return failure.refusal(reason, REFUSALS[reason], self.name)
end

---@param how "add"|"modify"|"delete"
local function change(self, how, keysets, priority, data, literal)
  local device, object = self._device, self._object
  local store, id = device.machine:change(
    device.store,
    object,
    how,
    keysets,
    priority or 0,
    data,
    literal or false,
    device.box
  )
  if not store then return refuse(self, id) end
  device.store = store
  return id
end

local function start_timer(self, id, timer, timeout, expires)
  local now = self._device.switch:now()
  timer.timeout, timer.expires = timeout, expires or now + math.min(timeout, math.maxinteger - now)
  timers.set(self._device, self.name, id, timer)
end

---Adds or changes an entry, and starts its timer.
local function put(self, how, entry, literal)
  misuse.expect_fields(entry, ENTRY_FIELDS, "an entry")
  local data, unfit = action_of(self, entry, "default_only")
  if entry.timeout then expect_timers(self) end
  if not data then return nil, unfit end
  local keysets, priority = keysets_of(self, entry)
  if not keysets then return nil, priority end
  local id, refusal = change(self, how, keysets, priority, data, literal)
  if id and entry.timeout then
    start_timer(self, id, { keys = keysets, priority = priority }, entry.timeout, entry.expires)
  end
  return id, refusal
end

local function remove(self, keysets, priority)
  local id, refusal = change(self, "delete", keysets, priority)
  if id and timers.get(self._device, self.name, id) then
    timers.set(self._device, self.name, id, nil)
  end
  return id, refusal
end

---Whether the entry that was just added is one too many. Ids count from 0 and are not used again,
---so a table counts its entries only once they have reached its size.
local function overflows(self)
  local counted = self._device:read("sizes", self.name)
  local count = counted and counted + 1
    or #self._device.machine:entries(self._device.store, self._object)
  self._device:write("sizes", self.name, count)
  return count > self.size
end

---@param self p4spectec.Table
---@param entry p4spectec.TableEntry
---@param literal? boolean whether its values keep their bits outside the mask of a key
---@return integer? id, p4spectec.SwitchFailure?
function tables.add(self, entry, literal)
  local device = self._device
  local before = boxes.copy(device.store, device.before_entry)
  local id, refusal = put(self, "add", entry, literal)
  if not id then return nil, refusal end
  if not (id >= self._limit and overflows(self)) then return id end
  device.store = boxes.copy(before)
  return failure.refusal("full", "table `%s` is full: its size is %d", self.name, self.size)
end

---Once an action has served an entry under some name, the engine may add the next such by itself.
local function allow(self, name)
  local machine, action = self._device.machine, self._known_actions[name]
  if not self._allow then
    self._add, self._allow = machine:adder(self._object, self._read, self._limit)
  end
  self._allow(name, action._position, action._read)
end

---@param entry p4spectec.TableEntry
---@return integer? id, p4spectec.SwitchFailure?
function Table:add(entry)
  local device = self._device
  local machine = device.machine
  if self._add and machine.switchboard:turn_to(machine) then
    local store, id = self._add(entry, device.store, device.box)
    if store then
      device.store = store
      return id
    end
  end
  local id, refusal = tables.add(self, entry)
  if not id then return nil, refusal end
  if id > 0 and entry.action and machine.adder then allow(self, entry.action) end
  return id
end

---Gives the entry with this match and priority another action.
---@param entry p4spectec.TableEntry
---@return true?, p4spectec.SwitchFailure?
function Table:change(entry)
  return put(self, "modify", entry)
end

---@param entry p4spectec.TableEntry only its match and priority count
---@return true?, p4spectec.SwitchFailure?
function Table:delete(entry)
  misuse.expect_fields(entry, ENTRY_FIELDS, "an entry")
  local keysets, priority = keysets_of(self, entry)
  if not keysets then return nil, priority end
  local count = self._device:read("sizes", self.name)
  local deleted, refusal = remove(self, keysets, priority)
  if deleted and count then self._device:write("sizes", self.name, count - 1) end
  return deleted, refusal
end

local function new_timer(self, id)
  for _, stored in ipairs(self._device.machine:entries(self._device.store, self._object)) do
    if stored.id == id then
      if stored.constant then return refuse(self, "constant") end
      return { keys = stored.keys, priority = stored.priority }
    end
  end
  return failure.refusal("missing", "%s has no entry %d", self._title, id)
end

---Lets an entry's time begin again.
---@param id integer
---@param timeout? integer a new one; without it, an entry that has none stays so
---@return true?, p4spectec.SwitchFailure?
function Table:restart_timer(id, timeout)
  expect_timers(self)
  local timer, refusal = timers.get(self._device, self.name, misuse.expect(id, "count", "an id"))
  if timeout and not timer then
    timer, refusal = new_timer(self, id)
  end
  if refusal then return nil, refusal end
  timeout = timeout and misuse.expect(timeout, "positive", "a timeout")
  if timer then start_timer(self, id, timer, timeout or timer.timeout) end
  return true
end

---@param self p4spectec.Table
---@param spared table<integer, any> by the ids of the entries that stay, beside the constant ones
---@return true
function tables.delete_all_but(self, spared)
  local device = self._device
  for _, stored in ipairs(device.machine:entries(device.store, self._object)) do
    if not (stored.constant or spared[stored.id]) then
      remove(self, stored.keys, stored.priority)
    end
  end
  device:write("sizes", self.name, nil)
  return true
end

---Deletes every entry that is not constant.
---@return true
function Table:clear()
  return tables.delete_all_but(self, {})
end

---The id, match and priority of an entry in the binding's form, added to `entry`.
---@param self p4spectec.Table
---@return p4spectec.TableEntry
function tables.with_match(self, id, stored, entry)
  entry.id, entry.match = id, {}
  entry.priority = self._object.prioritized and stored.priority or nil
  for position, key in ipairs(self.keys) do
    entry.match[key.name] = match.public(self._device.machine, key, stored.keys[position])
  end
  return entry
end

---Converts an entry from the binding's form.
---@param self p4spectec.Table
---@return p4spectec.TableEntry
function tables.public_entry(self, stored)
  local entry = tables.with_match(self, stored.id, stored, actions.public(self, stored))
  entry.constant = stored.constant or nil
  return entry
end

---@return p4spectec.TableEntry[] entries in the order in which they were added
function Table:entries()
  local entries = {}
  for index, stored in ipairs(self._device.machine:entries(self._device.store, self._object)) do
    local entry = tables.public_entry(self, stored)
    local timer = timers.get(self._device, self.name, stored.id) or {}
    entry.timeout, entry.expires = timer.timeout, timer.expires
    entries[index] = entry
  end
  return entries
end

---@alias p4spectec.Default { action: string?, args: table?, member: integer?, group: integer? }

local function set_default(self, data, refusal)
  if refusal then return nil, refusal end
  local store, reason = self._device.machine:set_default(self._device.store, self._object, data)
  if not store then return refuse(self, reason) end
  self._device.store = store
  return true
end

---@param default p4spectec.Default
---@return true?, p4spectec.SwitchFailure?
function Table:set_default(default)
  misuse.expect_fields(default, DEFAULT_FIELDS, "a default action")
  return set_default(self, action_of(self, default, "table_only"))
end

---Brings back the default action of the program.
---@return true?, p4spectec.SwitchFailure?
function Table:reset_default()
  local default = self._device.machine:default(self._device.initial, self._object)
  local action = default and self.actions[default.action]
  if action and #default.arguments < #action.parameters then
    local message = "the program computes the arguments of the default action of %s"
    return failure.refusal("action", message, self._title)
  end
  return set_default(self, default)
end

---@return p4spectec.Default? default nil if a miss does nothing
function Table:default()
  local stored = self._device.machine:default(self._device.store, self._object)
  if stored and (not stored.action or self.actions[stored.action]) then
    return actions.public(self, stored)
  end
  return nil
end

local function new_table(device, name, object)
  local self =
    { name = name, keys = slots.list(object.keys), actions = actions.list(object.actions) }
  self._device, self._object, self._title = device, object, ("table `%s`"):format(name)
  self.properties, self._known_actions = {}, {}
  for property, value in pairs(object.properties) do
    local natural = values.natural(value)
    if not values.is(natural) and values.kind(value) ~= "object" then
      self.properties[property] = natural
    end
  end
  self.size = math.tointeger(self.properties.size)
  local is_limited = self.size and self.size > 0 and not device.architecture.ignore_table_size
  self._limit = is_limited and self.size or math.maxinteger
  self.profile = objects.profile_of(device, object)
  if self.profile then require("p4spectec.arch.profiles").attach(self.profile, self) end
  return setmetatable(self, Table)
end

---All the tables, in an array and by their ids. They are made together, as they share profiles.
---@param device p4spectec.Device
---@return p4spectec.Table[]
function tables.all(device)
  if not device.tables then
    device.tables = {}
    for index, item in ipairs(device:listing "table") do
      device.tables[index] = new_table(device, item.name, item.object)
      device.tables[item.object.id] = device.tables[index]
    end
  end
  return device.tables
end

misuse.require_colon(Table)

return tables
