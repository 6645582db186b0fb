-- P4 values as mutable Lua objects. A variable holds one immutable value and replaces it at each
-- assignment. A composite member is a variable too, which reads and writes through its owner.

local misuse = require "p4spectec.base.misuse"
local values = require "p4spectec.arch.values"

local variable = {}

---@class p4spectec.Variable
---@field [string|integer] any a field, an element from 1, "$valid", or `value` of a scalar

-- Private keys, which no field's name can collide with. A member's VALUE is false.
local VALUE, OWNER, MEMBER = {}, {}, {}

local Variable = { __name = "p4spectec.variable" }

local SCALAR = {
  bool = true,
  bit = true,
  int = true,
  integer = true,
  varbit = true,
  string = true,
  error = true,
  enum = true,
  match_kind = true,
  object = true,
  void = true,
}

local function load(self)
  return self[VALUE] or values.member(load(self[OWNER]), self[MEMBER])
end

local function store(self, value)
  if self[VALUE] then
    self[VALUE] = value
  else
    store(self[OWNER], values.set(load(self[OWNER]), self[MEMBER], value))
  end
end

variable.load, variable.store = load, store

---@param value userdata
---@return p4spectec.Variable
function variable.new(value)
  return setmetatable({ [VALUE] = value }, Variable)
end

---@param x any
---@return boolean
function variable.is(x)
  return getmetatable(x) == Variable
end

---A scalar as a Lua number, boolean or string, and a composite as a new variable.
---@param value userdata
function variable.natural(value)
  local natural = values.natural(value)
  return type(natural) == "userdata" and variable.new(natural) or natural
end

---Copies a table, with `convert` applied to the value of each variable in it.
local function without_variables(data, convert)
  if getmetatable(data) == Variable then return convert(load(data)) end
  local copy = {}
  for key, member in next, data do
    copy[key] = type(member) == "table" and without_variables(member, convert) or member
  end
  return copy
end

local function unchanged(value)
  return value
end

---Data in the form that the binding converts.
---@param data any
---@return any
function variable.unwrap(data)
  if type(data) ~= "table" then return data end
  return without_variables(data, unchanged)
end

---Data as nested plain tables.
---@param data any
---@return any
function variable.plain(data)
  if type(data) ~= "table" then return data end
  return without_variables(data, values.to_lua)
end

---@param self p4spectec.Variable
---@param data any members that it leaves out keep their values
function variable.assign(self, data)
  store(self, values.like(load(self), variable.unwrap(data)))
end

local function member_of(key)
  return math.type(key) == "integer" and key - 1 or key
end

local function no_member(value, key)
  local _, fields = values.members(value)
  local known = fields and "; it has " .. table.concat(fields, ", ") or ""
  misuse.raise("this %s has no member `%s`%s", values.kind(value), key, known)
end

function Variable:__index(key)
  local value = load(self)
  if key == "value" and SCALAR[values.kind(value)] then return values.natural(value) end
  if key == "$valid" then return values.valid(value) end
  local member = values.member(value, member_of(key))
  if member == nil then
    return math.type(key) ~= "integer" and no_member(value, key) or nil -- nil ends `ipairs`
  end
  local natural = values.natural(member)
  if type(natural) ~= "userdata" then return natural end
  return setmetatable({ [VALUE] = false, [OWNER] = self, [MEMBER] = member_of(key) }, Variable)
end

function Variable:__newindex(key, data)
  local value = load(self)
  if key == "value" and SCALAR[values.kind(value)] then return variable.assign(self, data) end
  if key == "$valid" then return variable.assign(self, { [key] = data }) end
  if values.member(value, member_of(key)) == nil then no_member(value, key) end
  store(self, values.set(value, member_of(key), variable.unwrap(data)))
end

function Variable:__len()
  return #values.members(load(self))
end

function Variable:__pairs()
  local members, fields = values.members(load(self))
  local index = 0
  return function()
    index = index + 1
    local key = members[index] and (fields and fields[index] or index)
    if key then return key, self[key] end
  end
end

function Variable:__eq(other)
  return variable.is(self) and variable.is(other) and load(self) == load(other)
end

function Variable:__tostring()
  return values.format(load(self))
end

return variable
