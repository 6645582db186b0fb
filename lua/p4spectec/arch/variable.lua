-- P4 values as mutable Lua objects. A variable holds one immutable value and replaces it at each
-- assignment. A composite member is a variable too, which reads and writes through its owner.
-- Members are read and written by `csrc/lua/variable.c`.

local misuse = require "p4spectec.base.misuse"
local values = require "p4spectec.arch.values"
local variables = require("p4spectec.core").variables

local variable = {}

---@class p4spectec.Variable
---@field [string|integer] any a field, an element from 1, "$valid", or `value` of a scalar

local Variable = { __name = "p4spectec.variable" }
variables.set_class(Variable)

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

local load = variables.load

---@type fun(self: p4spectec.Variable): p4spectec.P4Value
variable.load = load

---An independent variable with the same value, and then `data` assigned to it. A spare variable is
---used again for that.
---@type fun(value: p4spectec.P4Value|p4spectec.Variable, data: any, spare): p4spectec.Variable
variable.new = variables.new

---Members that the data leaves out keep their values.
---@type fun(self: p4spectec.Variable, data: any)
variable.assign = variables.assign

---@param x any
---@return boolean
function variable.is(x)
  return getmetatable(x) == Variable
end

---@param x any
---@return p4spectec.Variable x unless it is none, which is the caller's misuse
function variable.expect(x)
  return getmetatable(x) == Variable and x
    or misuse.raise("expected a P4 variable, not a %s", type(x))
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

local function no_member(value, key)
  local _, fields = values.members(value)
  local known = fields and "; it has " .. table.concat(fields, ", ") or ""
  misuse.raise("this %s has no member `%s`%s", values.kind(value), key, known)
end

-- These two are for the keys that are no members.

function values.helpers.get_other(self, key)
  local value = load(self)
  if key == "value" and SCALAR[values.kind(value)] then return values.natural(value) end
  if key == "$valid" then return values.valid(value) end
  return math.type(key) ~= "integer" and no_member(value, key) or nil -- nil ends `ipairs`
end

function values.helpers.set_other(self, key, data)
  local value = load(self)
  if key == "value" and SCALAR[values.kind(value)] then return variable.assign(self, data) end
  if key == "$valid" then return variable.assign(self, { [key] = data }) end
  no_member(value, key)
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
