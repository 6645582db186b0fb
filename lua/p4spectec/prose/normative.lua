-- The normative reading of a specification: its rules without what serves only the tool.
--
-- Two hints say what that is. A call of a definition with `hint(reads_as e)` is replaced by `e`,
-- and the conditions and rules that this decides go too. A slot of a relation whose type has
-- `hint(informative)` is left out, and so is a field or a case with that hint. The result is a
-- specification again: it is type-checked, and it can be run against the original.

local copy = require "p4spectec.base.copy"
local hint_of = require("p4spectec.meta").hint_of

local normative = {}

---@class prose.Reading
---@field meanings table<string, meta.Node> what calls are read as; a function has its `$`
---@field informative table<string, true> types
---@field fields? table<string|meta.Node, true> informative ones by name, and such cases
---@field notations table<string, meta.Node> of each relation
---@field clauses table<string, meta.Definition[]> of each function

---A copy of a node or a list with each part changed. A part that becomes nil is left out.
local function rebuilt(node, change, ...)
  local made = table.move({}, 1, #node, 1, copy(node))
  for _, part in ipairs(node) do
    made[#made + 1] = change(part, ...)
  end
  return made
end

-- Informative slots

---The positions in a row of the informative slots, and of the atom that goes with each: the one
---before it, or at the start of the row the one after it. A row is never left empty.
local function omitted_in(notation, reading)
  local omitted = {}
  for index, item in ipairs(notation.kind == "sequence" and notation or {}) do
    if item.kind == "type" and reading.informative[item.text] then
      local neighbour = index == 1 and 2 or index - 1
      omitted[index], omitted[neighbour] = true, notation[neighbour].kind == "atom" or nil
    end
  end
  for index = 1, #notation do
    if not omitted[index] then return omitted end
  end
  return {}
end

local AROUND_SLOTS = { sequence = true, infix = true, prefix = true, bracket = true }

---A judgement, or the notation itself, without those slots and their atoms.
local function without_slots(judgement, notation, reading)
  if not AROUND_SLOTS[notation.kind] or #judgement ~= #notation then return judgement end
  local omitted, index = omitted_in(notation, reading), 0
  local made = rebuilt(judgement, function(part)
    index = index + 1
    return not omitted[index] and without_slots(part, notation[index], reading) or nil
  end)
  return made.kind == "sequence" and not made[2] and made[1] or made
end

---For each slot in turn, whether it stays.
local function staying(notation, reading, slots)
  for index, part in ipairs(notation) do
    if AROUND_SLOTS[part.kind] then
      staying(part, reading, slots)
    elseif part.kind ~= "atom" then
      table.insert(slots, not omitted_in(notation, reading)[index])
    end
  end
  return slots
end

local function hole_number(node)
  return node.kind == "hole" and tonumber(node.text:sub(2)) or nil
end

---@param filler? meta.Node for the hole of a slot that is left out
local function renumbered(template, stays, filler)
  local old, new = hole_number(template), 0
  if not old then return rebuilt(template, renumbered, stays, filler) end
  if stays[old + 1] == false then return filler end
  for index = 1, old do
    new = new + (stays[index] == false and 0 or 1)
  end
  return { kind = "hole", at = template.at, text = "%" .. new }
end

---The holes of these two hints count all slots, and those of the others the inputs.
local COUNTS_SLOTS = { input = true, prose_out = true }

local function renumbered_hints(relation, reading)
  local slots, input = staying(relation.body, reading, {}), hint_of(relation, "input")
  local inputs = input
    and input[1]
    and input[1][1]
    and rebuilt(input[1], function(hole)
      return slots[hole_number(hole) + 1]
    end)
  return rebuilt(relation.hints, function(hint)
    local filler = hint.text ~= "input" and { kind = "text", text = "", at = hint.at } or nil
    return renumbered(hint, not COUNTS_SLOTS[hint.text] and inputs or slots, filler)
  end)
end

-- Expressions

---The truth value of an expression that a meaning has decided, or nil.
local function decided(node)
  if node.is_decided and node.kind == "boolean" then return node.text == "true" end
end

local function truth(value, node)
  return { kind = "boolean", text = tostring(value), at = node.at, is_decided = true }
end

local function negation(node)
  if decided(node) ~= nil then return truth(not decided(node), node) end
  return { kind = "unary", text = "~", at = node.at, node }
end

---The template with values for its holes or variables. It stands at the place of the call, as its
---own may be in another file.
local function instance(template, values, call)
  local value = values[hole_number(template) or template.kind == "variable" and template.text]
  if value then return value end
  local made = rebuilt(template, instance, values, call)
  made.at, made.is_decided = call.at, true
  return made
end

local function base_of(variable)
  return variable.text:match "^[^_']*"
end

---Only a variable of a type parameter is sure to match anything.
local function is_generic(pattern, clause)
  for _, parameter in ipairs(pattern.kind == "variable" and clause.type_parameters or {}) do
    if parameter.text == base_of(pattern) then return true end
  end
end

---The body of the clause that a decided argument selects, as in `$choose(false, a, b)`.
local function selected(call, clauses)
  for _, clause in ipairs(clauses) do
    local values, matches, is_selected = {}, true, false
    for index, pattern in ipairs(clause.arguments) do
      local argument = call[index + 1]
      if pattern.kind == "boolean" and decided(argument) ~= nil then
        matches, is_selected = matches and pattern.text == argument.text, true
      elseif is_generic(pattern, clause) and not values[pattern.text] then
        values[pattern.text] = argument
      else
        return nil
      end
    end
    if matches then
      return is_selected and not clause.premises[1] and instance(clause.body, values, call)
    end
  end
end

local FOLD = {}

function FOLD.call(call, reading)
  local meaning = reading.meanings["$" .. call.text]
  if meaning then return instance(meaning, table.move(call, 2, #call, 0, {}), call) end
  return selected(call, reading.clauses[call.text] or {})
end

function FOLD.group(node)
  return decided(node[1]) ~= nil and node[1]
end

function FOLD.unary(node)
  return node.text == "~" and decided(node[1]) ~= nil and negation(node[1])
end

function FOLD.binary(node)
  for side, part in ipairs(node) do
    local value, other = decided(part), node[3 - side]
    if node.text == "++" and part.is_decided and part.kind == "eps" then return other end
    if value ~= nil and node.text == "/\\" then return value and other or part end
    if value ~= nil and node.text == "\\/" then return value and part or other end
    if value ~= nil and node.text == "=>" then
      if side == 1 then return value and other or truth(true, node) end
      return value and part or negation(other)
    end
  end
end

---Parentheses keep an argument one item of the notation that it moves into.
function FOLD.sequence(node)
  return rebuilt(node, function(item)
    return item.kind == "sequence" and { kind = "group", at = item.at, item } or item
  end)
end

function FOLD.record(record, reading)
  return rebuilt(record, function(field)
    return not (reading.fields and reading.fields[field.text]) and field or nil
  end)
end

function FOLD.update(update, reading)
  return reading.fields and reading.fields[update[2].text] and update[1]
end

function FOLD.holds(premise, reading)
  local meaning = reading.meanings[premise.text]
  if meaning then
    local condition = instance(meaning, {}, premise)
    if premise.kind == "fails" then condition = negation(condition) end
    return { kind = "if", at = premise.at, condition }
  end
  premise[1] = without_slots(premise[1], reading.notations[premise.text], reading)
end

FOLD.fails = FOLD.holds

local function folded(node, reading)
  local made = rebuilt(node, folded, reading)
  return FOLD[made.kind] and FOLD[made.kind](made, reading) or made
end

-- Definitions

---Whether a premise always holds, never does, or neither. A false one holds for no elements.
local function verdict(premise)
  if premise.kind == "iteration" then return verdict(premise[1]) or nil end
  if premise.kind == "if" then return decided(premise[1]) end
end

---Gives the new names with the old, if the two differ only in the names of variables.
local function renaming(new, old, names)
  if new.kind ~= old.kind or #new ~= #old then return nil end
  if new.kind == "variable" then
    names[new.text] = old.text
    return base_of(new) == base_of(old) and names or nil
  end
  for index, part in ipairs(new) do
    names = names and renaming(part, old[index], names)
  end
  return (new.kind == "tuple" or new.kind == "iteration") and names or nil
end

---The names in `x' = x`, if that is what is left of a premise `x' = $f(x)`.
local function aliases_in(premise, original)
  while premise[1] and not premise[2] and original[1] do
    premise, original = premise[1], original[1]
  end
  if premise.text ~= "=" or not original[2] or original[2].kind ~= "call" then return nil end
  return renaming(premise[1], premise[2], {})
end

local function renamed(node, aliases)
  local made = rebuilt(node, renamed, aliases)
  made.text = node.kind == "variable" and aliases[node.text] or node.text
  return made
end

---Gives nil for a rule or a clause that can no longer apply.
local function read_rule(rule, reading)
  local made, premises, aliases = copy(rule), {}, {}
  for _, original in ipairs(rule.premises or {}) do
    local premise = folded(original, reading)
    local names = aliases_in(premise, original)
    if verdict(premise) == false then return nil end
    for new, old in pairs(names or {}) do
      aliases[new] = aliases[old] or old
    end
    premises[#premises + 1] = not (names or verdict(premise)) and premise or nil
  end
  local body = rule.kind == "rule"
    and without_slots(rule.body, reading.notations[rule.name], reading)
  made.body = renamed(folded(body or rule.body, reading), aliases)
  made.arguments = rule.arguments and renamed(rule.arguments, aliases)
  made.premises = rule.premises and renamed(premises, aliases)
  return made
end

local function read(definition, reading)
  local made, kind = copy(definition), definition.kind
  local is_replaced = kind == "def" and reading.meanings["$" .. (definition.name or "")]
  if is_replaced and reading.fields then
    return nil -- Nothing calls it any more, and it may read those fields.
  elseif kind == "rule" or kind == "def" then
    return read_rule(definition, reading)
  elseif kind == "syntax" and reading.fields and definition.body then
    made.body = rebuilt(definition.body, function(part)
      return not hint_of(part, "informative") and part or nil
    end)
  elseif kind == "relation" then
    made.body = without_slots(definition.body, definition.body, reading)
    made.hints = renumbered_hints(definition, reading)
  elseif definition.members and definition.members[1] then
    made.members = rebuilt(definition.members, read, reading)
    if not made.members[1] then return nil end
  end
  return made
end

local function note(definition, reading)
  local kind, name, meaning = definition.kind, definition.name, hint_of(definition, "reads_as")
  if kind == "syntax" then
    reading.informative[name] = hint_of(definition, "informative") and true
    for _, part in ipairs(reading.fields and definition.body or {}) do
      if hint_of(part, "informative") then reading.fields[part.text or part] = true end
    end
  elseif kind == "relation" then
    reading.notations[name], reading.meanings[name] = definition.body, meaning and meaning[1]
  elseif kind == "dec" then
    reading.clauses[name], reading.meanings["$" .. name] = {}, meaning and meaning[1]
  elseif kind == "def" then
    table.insert(reading.clauses[name], definition)
  end
end

---@param definitions meta.Definition[] which stay as they are
---@param keeps_data? boolean whether informative fields and cases stay, for a host that sets them
---@return meta.Definition[]? definitions nil if nothing is marked
---@return table<string, any> replaced the relations and functions that are read as something else
function normative.read(definitions, keeps_data)
  local reading = { meanings = {}, informative = {}, notations = {}, clauses = {} }
  reading.fields = not keeps_data and {} or nil
  for _, definition in ipairs(definitions) do
    note(definition, reading)
  end
  local is_marked = next(reading.meanings)
    or next(reading.informative)
    or next(reading.fields or {})
  return is_marked and rebuilt(definitions, read, reading) or nil, reading.meanings
end

return normative
