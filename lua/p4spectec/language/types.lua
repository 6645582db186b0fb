-- The types of a specification as a grammar, for walking and rebuilding the values of programs.

local none = require("p4spectec.core").none

---A case as `engine:syntax` gives it, with more fields.
---@class p4spectec.Case
---@field name string its shape, as Lua data has it
---@field key string the same in each variant that includes the case
---@field origin integer
---@field slots integer[]

---A type that is no alias. Its array holds its cases, or else the types that it is made of.
---@class p4spectec.Type
---@field name string
---@field kind string
---@field cases table<string, p4spectec.Case> by name

---Indexed by the engine's number of a type.
---@class p4spectec.Types
---@field [integer] p4spectec.Type
---@field private engine userdata
local Types = {}

function Types:__index(number)
  if math.type(number) ~= "integer" then return Types[number] end
  local type = self.engine:syntax(number)
  type.cases = {}
  for _, case in ipairs(type.kind == "variant" and type or {}) do
    case.name, case.slots = self.engine:shape_name(case.shape), {}
    case.key, type.cases[case.name] = case.origin .. " " .. case.name, case
    for _, item in ipairs(case) do
      case.slots[#case.slots + 1] = math.type(item) and item or nil
    end
  end
  self[number] = type.kind == "alias" and self[type[1]] or type
  return self[number]
end

local NO_PARTS = {}

---The parts of a value. An option that is present has one; a record counts as having none.
---@param type p4spectec.Type
---@param value p4spectec.Value
---@return p4spectec.Value[] parts
---@return integer[] types of them all; a list has just that of its elements
---@return p4spectec.Case? case
function Types.parts(type, value)
  local kind = type.kind
  if kind == "variant" then
    local case = type.cases[value:shape()]
    return { value:unpack() }, case.slots, case
  elseif kind == "list" or kind == "tuple" then
    return { value:unpack() }, type
  end
  return kind == "option" and value ~= none and { value } or NO_PARTS, type
end

---A value with another part in the place of one that `parts` gave.
---@param type p4spectec.Type
---@param value p4spectec.Value
---@param index integer
---@param part any a value, or Lua data
---@return any
function Types.with(type, value, index, part)
  if type.kind == "option" then return part end
  return value:with(index, part)
end

local known = setmetatable({}, { __mode = "k" })

---@param spec p4spectec.Spec
---@return p4spectec.Types
function Types.of(spec)
  known[spec] = known[spec] or setmetatable({ engine = spec._engine }, Types)
  return known[spec]
end

return Types
