-- A parser's value sets, as the control plane sees them.

local boxes = require("p4spectec.core").boxes
local datum = require "p4spectec.arch.datum"
local failure = require "p4spectec.base.failure"
local match = require "p4spectec.arch.match"
local misuse = require "p4spectec.base.misuse"

local value_sets = {}

---@class p4spectec.ValueSet
---@field name string
---@field size integer
local ValueSet = { __name = "p4spectec.value_set" }
ValueSet.__index = ValueSet

---A member has one match for each component; a single component needs no array around it.
local function member_of(self, given)
  local is_array = type(given) == "table" and (#self._keys > 1 or given[1] ~= nil)
  if (is_array and #given or 1) ~= #self._keys then
    misuse.raise("a member of `%s` has %d components", self.name, #self._keys)
  end
  self._read = self._read or match.reader(self._device.machine, self._keys, self.name)
  local member, refusal = self._read(is_array and table.move(given, 1, #given, 1, {}) or { given })
  return member and boxes.copy(member), refusal
end

---Replaces the members.
---@param members (p4spectec.KeyMatch|p4spectec.KeyMatch[])[]
---@return true?, p4spectec.SwitchFailure?
function ValueSet:set(members)
  if #misuse.expect(members, "table", "the members") > self.size then
    return failure.refusal("full", "value set `%s` is full: its size is %d", self.name, self.size)
  end
  local device, converted = self._device, {}
  for index, given in ipairs(members) do
    local member, refusal = member_of(self, given)
    if refusal then return nil, refusal end
    converted[index] = member
  end
  device.store = device.machine:set_members(device.store, self._object, converted)
  return true
end

---@return (p4spectec.KeyMatch|p4spectec.KeyMatch[])[]
function ValueSet:members()
  local members = {}
  for index, stored in ipairs(self._device.machine:members(self._device.store, self._object)) do
    local member = {}
    for position, key in ipairs(self._keys) do
      member[position] = match.public(self._device.machine, key, stored[position])
      if member[position] == nil then member[position] = {} end
    end
    members[index] = #member > 1 and member or member[1]
  end
  return members
end

misuse.require_colon(ValueSet)

---@param device p4spectec.Device
---@param item { name: string, object: table } from the listing of value sets
---@return p4spectec.ValueSet
function value_sets.face(device, item)
  local name, object, keys = item.name, item.object, {}
  for position, blank in ipairs(object.blanks) do
    keys[position] = datum.slot(name, blank)
    keys[position]._position = position
  end
  local self = { name = name, size = object.size, _device = device, _object = object, _keys = keys }
  return setmetatable(self, ValueSet)
end

return value_sets
