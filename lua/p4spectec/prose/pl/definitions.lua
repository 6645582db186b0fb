-- The titles, headings and tables of PL: one node for each function, relation or rule group.

local conditions = require "p4spectec.prose.pl.conditions"
local expressions = require "p4spectec.prose.pl.expressions"
local hints = require "p4spectec.prose.pl.hints"
local listings = require "p4spectec.prose.pl.listings"
local sl = require "p4spectec.prose.pl.sl"
local steps = require "p4spectec.prose.pl.steps"

local WORDS, LINKED_WORDS = expressions.WORDS, expressions.LINKED_WORDS
local CODE, LINKED_CODE = expressions.CODE, expressions.LINKED_CODE
local link = expressions.link

local definitions = {}

local function sentence(hint, exps, setting)
  return hints.capitalized(expressions.phrase(hint, exps, setting))
end

local function formula(content)
  return { kind = "formula", content = content }
end

local function own_link(category, name)
  return link(category, name, { kind = "text", text = name })
end

---Variables that are named after their types.
---@param types sl.Type[]
---@param taken table<string, true>
local function variables_for(types, taken)
  return sl.map(types, function(type)
    local var = { name = sl.new_name(type.name, taken), dimensions = type.dimensions }
    return { kind = "var", var = var }
  end)
end

-- Functions

local function function_heading(callable, parameters)
  local hint, name = hints.of_function(callable), callable.name
  local content = hint and sentence(hint, parameters, LINKED_WORDS)
    or formula(expressions.call(name, callable.type_parameters, parameters, LINKED_CODE))
  return link("function", name, content)
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.function_title(catalog, entry)
  local algorithm = catalog:algorithm(entry.name)
  local callable, name = algorithm.callable, own_link("function", entry.name)
  local hint = hints.of_function(callable)
  if hint then
    return { kind = "title", title = name, description = sentence(hint, algorithm.inputs, WORDS) }
  end
  return formula(expressions.call(name, callable.type_parameters, algorithm.inputs, CODE))
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.function_steps(catalog, entry)
  local algorithm = catalog:algorithm(entry.name)
  local heading = function_heading(algorithm.callable, algorithm.inputs)
  return { kind = "function", heading = heading, body = steps(algorithm, catalog.locate) }
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.table(catalog, entry)
  local found = catalog:rows(entry.name)
  local parameters = variables_for(found.callable.inputs, {})
  local function cell(exp)
    return formula(expressions.convert(exp, CODE))
  end
  return {
    kind = "table",
    heading = function_heading(found.callable, parameters),
    parameters = sl.map(parameters, expressions.convert, WORDS),
    rows = sl.map(found.rows, function(row)
      local patterns, result = sl.map(row.inputs, cell), cell(row.outputs[1])
      return { kind = "row", patterns = patterns, result = result, place = catalog.locate(row) }
    end),
  }
end

-- Relations

local function notation_with_holes(relation, inputs)
  local slots = conditions.slots(relation, inputs, {})
  return { kind = "code", content = expressions.notation(relation.notation, slots, LINKED_CODE) }
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.relation_title(catalog, entry)
  local algorithm = catalog:algorithm(entry.name)
  local relation, name = algorithm.callable, own_link("relation", entry.name)
  local found = relation.hints
  if relation.outputs[1] and found.prose_in and found.prose_out then
    local taken = {}
    local inputs = variables_for(relation.inputs, taken)
    return {
      kind = "relation_title",
      title = name,
      inputs = sentence(found.prose_in, inputs, WORDS),
      outputs = conditions.outputs(relation, inputs, variables_for(relation.outputs, taken)),
    }
  elseif not relation.outputs[1] and found.prose_true and found.prose_false then
    local description = sentence(found.prose_true, algorithm.inputs, WORDS)
    return { kind = "title", title = name, description = description }
  end
  local notation = notation_with_holes(relation, algorithm.inputs)
  local signature = { kind = "signature", title = entry.name, notation = notation }
  local hint = not relation.outputs[1] and found.prose_true
  return {
    kind = "notation_title",
    title = name,
    signature = link("relation", entry.name, signature),
    description = hint and sentence(hint, algorithm.inputs, WORDS) or nil,
  }
end

local function group_heading(relation, inputs)
  local hint = relation.hints[relation.outputs[1] and "prose_in" or "prose_true"]
  if not hint then return notation_with_holes(relation, inputs) end
  local phrase = sentence(hint, inputs, LINKED_WORDS)
  return relation.outputs[1] and phrase or { kind = "when", condition = phrase }
end

---A variable that all rules repeat in their inputs belongs to the heading, and is not a step.
local function restore_repeated_variables(algorithm)
  local bound = sl.usage(algorithm.inputs).binds
  while #algorithm.body == 1 do
    local arms = algorithm.body[1].arms
    local equation = arms and #arms == 1 and arms[1].repeats and arms[1].written
    if not (equation and bound[equation[1].var] and bound[equation[2].var]) then return end
    local name, copy_name = equation[1].var.name, equation[2].var.name
    for var in pairs(bound) do
      if var.name == copy_name then var.name = name end
    end
    algorithm.body = arms[1].block
  end
end

---@param catalog prose.Catalog
---@param entry prose.Entry
function definitions.group(catalog, entry)
  local algorithm = catalog:algorithm(entry.name, entry.key)
  local is_fallback = algorithm.otherwise[1] ~= nil
  if is_fallback then
    algorithm.body, algorithm.otherwise = algorithm.otherwise, {}
  end
  restore_repeated_variables(algorithm)
  return {
    kind = is_fallback and "fallback_group" or "rule_group",
    name = entry.key,
    heading = link("relation", entry.name, group_heading(algorithm.callable, algorithm.inputs)),
    body = steps(algorithm, catalog.locate),
    rules = listings.rules(entry),
  }
end

return definitions
