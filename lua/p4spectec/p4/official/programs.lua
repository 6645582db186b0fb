-- Takes a `p4program` of the official rules apart, and puts one together. That type is a
-- left-recursive list: it is empty, or a program and then a declaration or a semicolon.

local failure = require "p4spectec.base.failure"

local programs = {}

---@return string empty, string longer the shapes
local function shapes_of(spec)
  local by_slots = {}
  for _, case in
    ipairs(require("p4spectec.language.types").of(spec)[spec._engine:type_named "p4program"])
  do
    if type(case) == "table" then by_slots[#case.slots] = case.name end
  end
  if by_slots[0] and by_slots[2] then return by_slots[0], by_slots[2] end
  failure.give_up "`p4program` is not a left-recursive list of declarations"
end

---@param spec p4spectec.Spec
---@param parsed p4spectec.Parsed
---@return p4spectec.Value[][] declarations of each unit
function programs.declarations(spec, parsed)
  local units, before, _, longer = {}, 0, shapes_of(spec)
  for index, unit in ipairs(parsed.units) do
    local backwards, program = {}, unit.phrase.value
    while #program > 0 do
      backwards[#backwards + 1] = program:shape() == longer and program[2] or nil
      program = program[1]
    end
    units[index] = {}
    for position = #backwards - before, 1, -1 do
      table.insert(units[index], backwards[position])
    end
    before = #backwards
  end
  return units
end

---@param spec p4spectec.Spec
---@param program p4spectec.Value?
---@param declarations p4spectec.Value[]
---@return p4spectec.Value
function programs.extend(spec, program, declarations)
  local empty, longer = shapes_of(spec)
  program = program or spec:value("p4program", { empty })
  for _, declaration in ipairs(declarations) do
    program = spec:value("p4program", { longer, program, declaration })
  end
  return program
end

---@param program p4spectec.Value
---@return string
function programs.write(_, program)
  return require "p4spectec.p4.layout"(require("p4spectec.base.wording").source(program), program)
end

return programs
