-- The hover of a phrase in a program, from the relations and functions with `hint(hover ...)`. The
-- program is checked by a copy of the spec, in which each of them tells the host of its judgements:
--
--   rule R: x_1 |- x_2 : x_3
--     -- R.itself: x_1 |- x_2 : x_3
--     -- R.seen: x_1 |- x_2 : x_3      an extern
--
-- An inner phrase is judged before the one around it, so the first that has the cursor is the one.

local Documents = require "p4spectec.lsp.documents"
local copy = require "p4spectec.base.copy"
local hint_of = require("p4spectec.meta").hint_of
local is_plain_type = require("p4spectec.meta.tree").is_plain_type
local is_handle = require("p4spectec.core").is_handle
local specs = require "p4spectec.spec"
local wording = require "p4spectec.base.wording"

local phrases = {}

-- A call that tells the host cannot be remembered, so rules that backtrack may take far longer.
local MOST_SECONDS = 2

local UNFIT = "%s:%s: `hint(hover ...)` is not for a function with type or function parameters"
local ITSELF, SEEN, PLACE = ".itself", ".seen", "%s:%d:%d"

---The slot that a template shows first, counted from 1.
local function first_slot(node)
  if node.kind == "hole" then return (tonumber(node.text:sub(2)) or 0) + 1 end
  for _, part in ipairs(node) do
    local slot = first_slot(part)
    if slot then return slot end
  end
end

---A notation with a variable of its own in each slot. Their declarations join `added`.
local function with_variables(node, added)
  if is_plain_type(node) then
    local name = ("slot.%d.%d"):format(added[1].file, node.at)
    table.insert(added, { kind = "var", name = name, body = node, hints = {} })
    return { kind = "variable", at = node.at, text = name }
  end
  local result = copy(node)
  for index, part in ipairs(node) do
    result[index] = with_variables(part, added)
  end
  return result
end

local function watching_relation(relation, added)
  local name, judgement = relation.name, with_variables(relation.body, added)
  local rule = { kind = "rule", name = name, label = "", body = judgement, premises = {} }
  for index, suffix in ipairs { ITSELF, SEEN } do
    rule.premises[index] = { kind = "holds", at = relation.at, text = name .. suffix, judgement }
  end
  local seen = copy(relation, { name = name .. SEEN, modifier = "extern", hints = {} })
  return copy(relation, { name = name .. ITSELF }), seen, rule
end

---A function tells of its arguments.
local function watching_function(dec, added)
  local name, at = dec.name, dec.at
  local arguments = { table.unpack(with_variables(dec.body[2], added)) }
  local function call(suffix)
    local types = { kind = "list", at = at }
    return { kind = "call", at = at, text = name .. suffix, types, table.unpack(arguments) }
  end
  local function declaration(suffix, changes, result)
    changes.name = name .. suffix
    changes.body = copy(dec.body, { text = changes.name, [3] = result })
    return copy(dec, changes)
  end
  local clause = { kind = "def", name = name, type_parameters = {}, arguments = arguments }
  clause.body, clause.premises = call(ITSELF), { { kind = "if", at = at, call(SEEN) } }
  local boolean = { kind = "type", at = at, text = "bool" }
  return declaration(ITSELF, {}), declaration(SEEN, { modifier = "extern" }, boolean), clause
end

local function watching(definition)
  local added = { definition }
  local wrap = definition.kind == "dec" and watching_function or watching_relation
  local wrapping = { wrap(definition, added) }
  table.move(wrapping, 1, #wrapping, #added + 1, added)
  for _, part in ipairs(added) do
    part.file, part.at = definition.file, definition.at
  end
  return added
end

local function renamed(rules)
  local members = {}
  for index, rule in ipairs(rules.members or {}) do
    members[index] = renamed(rule)
  end
  return copy(rules, { name = rules.name .. ITSELF, members = rules.members and members })
end

local SIGILS = { relation = "", rule = "", rulegroup = "", dec = "$", def = "$" }

---@class lsp.Watched
---@field spec? p4spectec.Spec
---@field problem? p4spectec.Failure why there is no spec
---@field seen { relation: string, phrase: any, slots: table }[]
---@field deadline number

---@return lsp.Watched
local function watched_copy(spec, options)
  local _, unit = specs.internals(spec)
  local definitions, slots, watched = {}, {}, {}
  for _, definition in ipairs(unit.definitions) do
    local sigil, parts = not definition.modifier and SIGILS[definition.kind], { definition }
    local hint = sigil and hint_of(definition, "hover")
    if hint then
      slots[sigil .. definition.name], parts = first_slot(hint) or 1, watching(definition)
    elseif sigil and slots[sigil .. definition.name] then
      parts = { renamed(definition) }
    end
    table.move(parts, 1, #parts, #definitions + 1, definitions)
  end
  if not next(slots) then return watched end
  watched.spec, watched.problem =
    specs.from_unit(copy(unit, { definitions = definitions }), spec._paths, options)
  for name, slot in pairs(watched.spec and slots or {}) do
    watched.spec:extern(name .. SEEN, function(...)
      if os.clock() > watched.deadline then error("out of time", 0) end
      local judgement = { relation = name, phrase = (select(slot, ...)), slots = { ... } }
      table.insert(watched.seen, judgement)
      return true
    end)
  end
  return watched
end

---The judgements of one check, by the place of each token.
local function by_place(seen, place)
  local found, visited, paths = {}, {}, {}
  for _, judgement in ipairs(seen) do
    local pending = { judgement.phrase }
    for _, value in ipairs(pending) do
      local is_whole = is_handle(value) and value:kind() ~= "number"
      local position = is_whole and value:position()
      local at = position and not visited[position] and place(position)
      if at and at.column then
        paths[at.file] = paths[at.file] or Documents.resolved(at.file)
        found[PLACE:format(paths[at.file], at.line, at.column)] = judgement
      end
      if position then visited[position] = true end
      for index = 1, is_whole and #value or 0 do
        pending[#pending + 1] = value[index]
      end
    end
  end
  return found
end

---Checks a program, as far as its errors allow.
---@param rules lsp.Rules with a spec
---@param options? p4spectec.LoadOptions
---@param check fun(spec: p4spectec.Spec): table?, table?
---@return fun(path: string, line: integer, column: integer): string? describe the token there
function phrases.of(rules, options, check)
  rules.watched = rules.watched or watched_copy(rules.spec, options)
  local watched, judgements = rules.watched, {}
  if watched.spec then
    watched.seen, watched.deadline = {}, os.clock() + MOST_SECONDS
    local program, problem = check(watched.spec)
    -- Looking for the other errors judges the phrases after the first.
    local _ = problem and problem.diagnostics
    judgements = by_place(watched.seen, function(position)
      if program then return program:place(position) end
      return problem.place_of and problem.place_of { position = position }
    end)
  end
  return function(path, line, column)
    if watched.problem then return UNFIT:format(watched.problem.file, watched.problem.line) end
    local judgement, items = judgements[PLACE:format(path, line, column)], {}
    for index, value in ipairs(judgement and judgement.slots or {}) do
      items[index] = wording.printed(value)
    end
    return judgement and rules.spec:_hint_text(judgement.relation, "hover", items)
  end
end

return phrases
