-- Runs PL as a reader does who knows only docs/prose.md: steps in order, no backtracking but under
-- Try, and a variable is new if no step before has named it.
--
-- A value is a number, a text, a boolean, NONE, or an array with a `shape`: that of its case,
-- "list" or "tuple". A hint must have its holes in order.

local prose = require "p4spectec.prose"

local interpreter = {}

local NONE, FAILURE = { shape = "none" }, {}

local function map(list, convert, ...)
  local converted = {}
  for index, item in ipairs(list) do
    converted[index] = convert(item, ...)
  end
  return converted
end

local function shaped(shape, parts)
  parts.shape = shape
  return parts
end

---A value of the engine.
function interpreter.import(value)
  if value == require("p4spectec").none then return NONE end
  if type(value) ~= "userdata" then return value end
  return shaped(value:shape() or value:kind(), map({ value:unpack() }, interpreter.import))
end

local function equal(a, b)
  if type(a) ~= "table" or type(b) ~= "table" then return a == b end
  for index = 1, math.max(#a, #b) do
    if not equal(a[index], b[index]) then return false end
  end
  return a.shape == b.shape
end

local function fail()
  error(FAILURE)
end

local function attempt(work, ...)
  local succeeded, result = pcall(work, ...)
  if not succeeded and result ~= FAILURE then error(result, 0) end
  return succeeded and result or nil
end

local function inside(scope)
  return setmetatable({}, { __index = scope })
end

-- Reading nodes

local function bare(node)
  local is_wrapper = node.kind == "code" or node.kind == "group" or node.kind == "formula"
  return (is_wrapper or node.kind == "capital") and bare(node.content) or node
end

---The key of a phrase's link, and what stands in its holes.
local function read_phrase(node)
  local key, items = node.key, {}
  for _, part in ipairs((node.content or node).parts or {}) do
    local is_own_link = part.kind == "phrase"
      and #part.parts <= 3
      and part.parts[#part.parts].kind == "text"
      and part.parts[#part.parts - 1].kind == "link"
      and part.parts[#part.parts - 1].content.kind == "text"
    if is_own_link then
      key = part.parts[#part.parts - 1].key
    elseif part.kind ~= "text" then
      table.insert(items, part)
    end
  end
  return key, items
end

local function read_notation(node, atoms, slots)
  for _, part in ipairs(node.parts) do
    if part.kind == "code" and part.content.kind == "notation" then
      read_notation(part.content, atoms, slots)
    else
      table.insert(atoms, part.kind == "atom" and part.text or "_")
      slots[#slots + 1] = part.kind ~= "atom" and part or nil
    end
  end
  return table.concat(atoms, " "), slots
end

---For each variable in a node, under how many iterators it stands.
local function depths_in(node, depth, found)
  if node.kind == "variable" then found[node.name] = depth end
  for field, part in pairs(node) do
    if type(part) == "table" and field ~= "demand" then
      depths_in(part, node.kind == "iteration" and depth + 1 or depth, found)
    end
  end
  return found
end

local function name_of(node)
  return next(depths_in(node, 0, {}))
end

-- A scope maps names to { value, depth }, and has the `reader` for calls.

local function elements_of(value, sign)
  return sign == "*" and value or value == NONE and {} or { value }
end

local function collected(values, sign)
  return sign == "*" and shaped("list", values) or values[1] == nil and NONE or values[1]
end

---A scope for each round over the variables with these names.
local function rounds(names, sign, scope)
  local scopes = {}
  for _, name in ipairs(names) do
    for index, element in ipairs(elements_of(scope[name].value, sign)) do
      scopes[index] = scopes[index] or inside(scope)
      scopes[index][name] = { value = element, depth = scope[name].depth - 1 }
    end
  end
  return scopes
end

local function rounds_of(ranges, scope)
  local names = map(ranges.items, function(range)
    return name_of(range.whole)
  end)
  return rounds(names, ranges.items[1].sign, scope), ranges.items[1].sign
end

---Gives the new variables of a node the values that they had in each round.
local function collect(node, scopes, sign, scope)
  for name, depth in pairs(depths_in(node, 0, {})) do
    if not scope[name] then
      local values = map(scopes, function(round)
        return round[name].value
      end)
      scope[name] = { value = collected(values, sign), depth = depth + 1 }
    end
  end
end

-- Values

local VALUES, CONDITIONS, STEPS = {}, {}, {}

local function value_of(node, scope)
  node = bare(node)
  return assert(VALUES[node.kind], node.kind)(node, scope)
end

local function holds(node, scope)
  node = bare(node)
  return assert(CONDITIONS[node.kind], node.kind)(node, scope)
end

function VALUES.variable(node, scope)
  return assert(scope[node.name], node.name .. " is not bound").value
end

function VALUES.literal(node)
  return tonumber(node.text) or node.text == "true"
end

function VALUES.absent()
  return NONE
end

function VALUES.list(node, scope)
  return shaped(node.kind == "tuple" and "tuple" or "list", map(node.items or {}, value_of, scope))
end

VALUES.tuple, VALUES.empty = VALUES.list, VALUES.list

function VALUES.notation(node, scope)
  local shape, slots = read_notation(node, {}, {})
  return shaped(shape, map(slots, value_of, scope))
end

local function joined(first, second)
  return table.move(
    second,
    1,
    #second,
    #first + 1,
    table.move(first, 1, #first, 1, { shape = "list" })
  )
end

function VALUES.concatenation(node, scope)
  return joined(value_of(node.left, scope), value_of(node.right, scope))
end

function VALUES.length(node, scope)
  return #value_of(node.operand, scope)
end

function VALUES.truth(node, scope)
  return holds(node.condition, scope)
end

function VALUES.unwrapped(node, scope)
  local value = value_of(node.operand, scope)
  return value == NONE and fail() or value
end

function VALUES.operation(node, scope)
  local operator, left, right =
    bare(node.operator).text, value_of(node.left, scope), value_of(node.right, scope)
  if operator == "::" then return joined({ left }, right) end
  return ({ ["+"] = left + right, ["-"] = left - right, ["*"] = left * right })[operator]
end

function VALUES.iteration(node, scope)
  local names = {}
  for name, depth in pairs(depths_in(node.body, 0, {})) do
    names[#names + 1] = scope[name].depth > depth and name or nil
  end
  return collected(
    map(rounds(names, node.sign, scope), function(round)
      return value_of(node.body, round)
    end),
    node.sign
  )
end

function VALUES.each(node, scope)
  local scopes, sign = rounds_of(node.ranges, scope)
  return collected(
    map(scopes, function(round)
      return value_of(node.body, round)
    end),
    sign
  )
end

---The outputs of a call, as code or in words.
local function outputs_of(node, scope)
  local key, arguments = read_phrase(node)
  if node.kind == "call" or node.content and node.content.kind == "call" then
    key, arguments = node.key or bare(node.name).key, (node.content or node).arguments
  end
  return scope.reader:call(key, map(arguments, value_of, scope)) or fail()
end

function VALUES.call(node, scope)
  return outputs_of(node, scope)[1]
end

VALUES.link, VALUES.phrase = VALUES.call, VALUES.call

function VALUES.result_of(node, scope)
  return VALUES.call(node.inputs, scope)
end

-- Patterns

local match

local function match_all(nodes, values, scope)
  for index, node in ipairs(nodes) do
    if values[index] == nil or not match(node, values[index], scope) then return false end
  end
  return #nodes == #values
end

local function match_iteration(node, value, scope)
  local scopes = {}
  for index, element in ipairs(elements_of(value, node.sign)) do
    scopes[index] = inside(scope)
    if not match(node.body, element, scopes[index]) then return false end
  end
  collect(node.body, scopes, node.sign, scope)
  return true
end

local function is_known(node, scope)
  local known = not node.kind
    or node.kind ~= "wildcard" and (node.kind ~= "variable" or scope[node.name])
  for _, part in pairs(known and node or {}) do
    if type(part) == "table" and not is_known(part, scope) then return false end
  end
  return known
end

function match(node, value, scope)
  node = bare(node)
  if is_known(node, scope) then return equal(value_of(node, scope), value) end
  if node.kind == "variable" then
    scope[node.name] = { value = value, depth = 0 }
    return scope.reader:is_a(node.name:match "^[^_']*", value) ~= false
  elseif node.kind == "wildcard" then
    return true
  elseif node.kind == "iteration" then
    return match_iteration(node, value, scope)
  elseif node.kind == "operation" then
    local rest = table.move(value, 2, #value, 1, { shape = "list" })
    return match_all(
      { node.left, node.right },
      { value[1], value[1] ~= nil and rest or nil },
      scope
    )
  elseif node.kind == "notation" then
    local shape, slots = read_notation(node, {}, {})
    return value.shape == shape and match_all(slots, value, scope)
  end
  return value ~= NONE and match_all(node.items, value, scope)
end

-- Conditions

local function opposite(kind)
  return function(node, scope)
    return not CONDITIONS[kind](node, scope)
  end
end

for kind, compare in pairs {
  equal = equal,
  less = function(a, b)
    return a < b
  end,
  greater = function(a, b)
    return a > b
  end,
} do
  CONDITIONS[kind] = function(node, scope)
    return compare(value_of(node.left, scope), value_of(node.right, scope))
  end
end

local function is_among(value, list)
  for _, item in ipairs(list) do
    if equal(item, value) then return true end
  end
  return false
end

for kind, test in pairs {
  is_true = function(value)
    return value
  end,
  is_empty = function(value)
    return #value == 0
  end,
  is_none = function(value)
    return value == NONE
  end,
  exists = function()
    return true
  end,
  has_length = function(value, node)
    return #value == node.length
  end,
  has_type = function(value, node, scope)
    return scope.reader:is_a(bare(node.type).text, value)
  end,
  is_one_of = function(value, node, scope)
    return is_among(value, map(node.choices.items, value_of, scope))
  end,
  matches = function(value, node, scope)
    return match(node.shape, value, scope)
  end,
} do
  CONDITIONS[kind] = function(node, scope)
    return test(value_of(node.subject, scope), node, scope)
  end
end

CONDITIONS.is_case, CONDITIONS.link, CONDITIONS.phrase =
  CONDITIONS.matches, VALUES.call, VALUES.call

function CONDITIONS.link(node, scope)
  local key, arguments = read_phrase(node)
  local outputs = scope.reader:call(key, map(arguments, value_of, scope))
  if key:find "^%u" then return outputs ~= nil end
  return (outputs or fail())[1]
end

CONDITIONS.phrase = CONDITIONS.link

function CONDITIONS.is_in(node, scope)
  return is_among(value_of(node.element, scope), value_of(node.list, scope))
end

function CONDITIONS.holds(node, scope)
  local name, _, notation = table.unpack(node.judgement.parts)
  local _, slots = read_notation(bare(notation), {}, {})
  return scope.reader:call(name.key, map(slots, value_of, scope)) ~= nil
end

---The inputs are evaluated first, and only the relation itself may fail.
local function run_relation(node, scope)
  local key, arguments = read_phrase(node)
  return scope.reader:call(key, map(arguments, value_of, scope))
end

function CONDITIONS.succeeds(node, scope)
  return run_relation(node.subject, scope) ~= nil
end

function CONDITIONS.gives(node, scope)
  local outputs = run_relation(node.subject, scope)
  return outputs and match(node.outputs, outputs[1], scope)
end

function CONDITIONS.called(node, scope)
  local subject = node.condition.subject
  return holds(node.condition, scope) and match(node.name, value_of(subject, scope), scope)
end

function CONDITIONS.with_known(node, scope)
  return holds(node.condition, scope)
end

function CONDITIONS.provided(node, scope)
  return holds(node.condition, scope) and holds(node.proviso, scope)
end

CONDITIONS["and"] = function(node, scope)
  return holds(node.left, scope) and holds(node.right, scope)
end

CONDITIONS["or"] = function(node, scope)
  return holds(node.left, scope) or holds(node.right, scope)
end

function CONDITIONS.implies(node, scope)
  return not holds(node.left, scope) or holds(node.right, scope)
end

function CONDITIONS.negation(node, scope)
  return not holds(node.condition, scope)
end

function CONDITIONS.for_all(node, scope)
  for _, round in ipairs((rounds_of(node.ranges, scope))) do
    if not holds(node.condition, round) then return false end
  end
  return true
end

for kind, other in pairs {
  not_equal = "equal",
  greater_or_equal = "less",
  less_or_equal = "greater",
  is_false = "is_true",
  is_not_empty = "is_empty",
  is_defined = "is_none",
  lacks_type = "has_type",
  is_none_of = "is_one_of",
  mismatches = "matches",
  not_in = "is_in",
  fails = "holds",
} do
  CONDITIONS[kind] = opposite(other)
end

-- Steps give the outputs if they end the algorithm.

local function run_block(block, scope)
  local has_chosen
  for _, step in ipairs(block.steps) do
    local is_else = step.kind:find "^else" or step.kind == "otherwise"
    if not (is_else and has_chosen) then
      local own = step.body and inside(scope) or scope
      has_chosen = not (step.body and step.condition) or holds(step.condition, own)
      local outputs = has_chosen and (STEPS[step.kind] or STEPS.branch)(step, own)
      if outputs then return outputs end
    end
  end
end

function STEPS.branch(step, scope)
  return run_block(step.body, scope)
end

function STEPS.try(step, scope)
  return attempt(run_block, step.body, scope)
end

function STEPS.check(step, scope)
  return not holds(step.condition, scope) and fail()
end

function STEPS.let(step, scope)
  assert(match(step.pattern, value_of(step.value, scope), scope), "a Let must not fail to match")
end

function STEPS.rule(step, scope)
  assert(
    match(step.outputs, VALUES.call(step.inputs, scope), scope),
    "a Let must not fail to match"
  )
end

STEPS.check_let, STEPS.let_judgement, STEPS.failure = STEPS.check, STEPS.rule, fail

STEPS["repeat"] = function(step, scope)
  local scopes, sign = rounds_of(step.loops[1].ranges, scope)
  for _, round in ipairs(scopes) do
    STEPS[step.step.kind](step.step, round)
  end
  for _, item in ipairs(step.collected.items) do
    collect(bare(item.whole).body, scopes, sign, scope)
  end
end

STEPS["return"] = function(step, scope)
  return { value_of(step.value or step.outputs, scope) }
end

STEPS.result = STEPS["return"]

function STEPS.success()
  return {}
end

-- Algorithms

local Reader = {}
Reader.__index = Reader

---@param groups table for each relation the keys of its groups, in the order of trying
---@param types table for some names of types, a test of values
function interpreter.reader(spec, groups, types)
  return setmetatable({ spec = spec, groups = groups, types = types, trees = {} }, Reader)
end

function Reader:is_a(name, value)
  for _, element in ipairs(name:find "%*$" and value or {}) do
    if not self:is_a(name:sub(1, -2), element) then return false end
  end
  if name:find "%*$" then return true end
  return self.types[name] and self.types[name](value)
end

function Reader:tree(kind, key)
  self.trees[key] = self.trees[key] or assert(prose.tree(self.spec, kind, key)).content
  return self.trees[key]
end

local function parameters_of(heading)
  local node = bare(heading.content)
  if node.kind == "when" then node = node.condition end
  if node.kind == "holds" then
    return select(2, read_notation(bare(node.judgement.parts[3]), {}, {}))
  end
  if node.parts and node.parts[1].text == "Whether " then node = node.parts[2] end
  return node.arguments or select(2, read_phrase(node))
end

local function run_algorithm(self, algorithm, inputs)
  local scope = { reader = self }
  if not match_all(parameters_of(algorithm.heading), inputs, scope) then return nil end
  return run_block(algorithm.body, scope) or algorithm.heading.content.kind == "when" and {}
end

---The outputs of a function or relation, or nil if it fails.
function Reader:call(name, inputs)
  for _, key in ipairs(self.groups[name] or { name }) do
    local algorithm = self:tree(self.groups[name] and "rulegroup-prose" or "func-prose", key)
    local outputs = attempt(run_algorithm, self, algorithm, inputs)
    if outputs then return outputs end
  end
end

return interpreter
