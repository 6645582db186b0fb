-- Type-checks a parsed program by the rules of the mechanization.

local departures = require "p4spectec.p4.bundled.departures"
local failure = require "p4spectec.base.failure"
local parser = require "p4spectec.p4.parser"
local syntax = require "p4spectec.p4.bundled.syntax"

-- For each spec, the values of each shared unit. Given the very same declarations again, the
-- engine remembers how it checked them.
local shared_values = setmetatable({}, { __mode = "k" })

local function convert(spec, unit, parsed)
  local values = {}
  for i, declaration in ipairs(unit.declarations) do
    local too_deep
    values[i], too_deep = syntax.declaration(spec, declaration, unit.base)
    if too_deep then failure.give_up(parser.nesting_message(), parsed:place(too_deep)) end
    -- The trees of a long program take much room, and only those of headers are read again.
    if not unit.shared then unit.declarations[i] = nil end
  end
  return values
end

local function values_of(spec, unit, parsed)
  if not unit.shared then return convert(spec, unit, parsed) end
  shared_values[spec] = shared_values[spec] or setmetatable({}, { __mode = "k" })
  local known = shared_values[spec]
  known[unit] = known[unit] or convert(spec, unit, parsed)
  return known[unit]
end

local typing = {}

---Whether a spec has the relation that types programs.
---@param spec p4spectec.Spec
---@return boolean
function typing.applies(spec)
  return spec:_hints("Program_ok").input ~= nil
end

---Raises a failure (see `failure.catch`) if the program is nested too deeply.
---@param spec p4spectec.Spec
---@param parsed p4spectec.Parsed
---@return p4spectec.Value[][] declarations of each unit
function typing.declarations(spec, parsed)
  local units = {}
  for index, unit in ipairs(parsed.units) do
    units[index] = values_of(spec, unit, parsed)
  end
  return units
end

---@param program p4spectec.Value[]?
---@param more p4spectec.Value[]
---@return p4spectec.Value[]
function typing.extend(_, program, more)
  program = program or {}
  return table.move(more, 1, #more, #program + 1, table.move(program, 1, #program, 1, {}))
end

---The program as the rules take it. It raises what `declarations` does.
---@param spec p4spectec.Spec
---@param parsed p4spectec.Parsed
---@return p4spectec.Value[]
function typing.program(spec, parsed)
  local declarations = {}
  for _, values in ipairs(typing.declarations(spec, parsed)) do
    table.move(values, 1, #values, #declarations + 1, declarations)
  end
  return declarations
end

---@param spec p4spectec.Spec
---@param declarations p4spectec.Value[]
---@param choice? table<string, boolean> of departures; by default the usual ones
---@param relation? string
---@return p4spectec.Value? ir the typed program
---@return p4spectec.Failure? failure the engine's
function typing.check(spec, declarations, choice, relation)
  if relation or not choice then return spec:run(relation or "Program_ok", declarations) end
  return spec:run("Program_departing_ok", departures.value(choice), declarations)
end

return typing
