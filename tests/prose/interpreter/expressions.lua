-- Values, patterns and conditions, each of which may hold the others.

local data = require "tests.prose.interpreter.data"
local nodes = require "tests.prose.interpreter.nodes"
local scopes = require "tests.prose.interpreter.scopes"

local NONE, equal, fail, map, shaped = data.NONE, data.equal, data.fail, data.map, data.shaped
local bare = nodes.bare

-- Values

local VALUES, CONDITIONS = {}, {}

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
  local shape, slots = nodes.read_notation(node, {}, {})
  return shaped(shape, map(slots, value_of, scope))
end

function VALUES.concatenation(node, scope)
  return data.joined(value_of(node.left, scope), value_of(node.right, scope))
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
  if operator == "::" then return data.joined({ left }, right) end
  return ({ ["+"] = left + right, ["-"] = left - right, ["*"] = left * right })[operator]
end

function VALUES.iteration(node, scope)
  local names = {}
  for name, depth in pairs(nodes.depths_in(node.body, 0, {})) do
    names[#names + 1] = scope[name].depth > depth and name or nil
  end
  return data.collected(
    map(scopes.rounds(names, node.sign, scope), function(round)
      return value_of(node.body, round)
    end),
    node.sign
  )
end

function VALUES.each(node, scope)
  local inner, sign = scopes.rounds_of(node.ranges, scope)
  return data.collected(
    map(inner, function(round)
      return value_of(node.body, round)
    end),
    sign
  )
end

---The outputs of a call, as code or in words.
local function outputs_of(node, scope)
  local key, arguments = nodes.read_phrase(node)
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

local function match_all(patterns, values, scope)
  for index, node in ipairs(patterns) do
    if values[index] == nil or not match(node, values[index], scope) then return false end
  end
  return #patterns == #values
end

local function match_iteration(node, value, scope)
  local inner = {}
  for index, element in ipairs(data.elements_of(value, node.sign)) do
    inner[index] = scopes.inside(scope)
    if not match(node.body, element, inner[index]) then return false end
  end
  scopes.collect(node.body, inner, node.sign, scope)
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
    local shape, slots = nodes.read_notation(node, {}, {})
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
    return data.is_among(value, map(node.choices.items, value_of, scope))
  end,
  matches = function(value, node, scope)
    return match(node.shape, value, scope)
  end,
} do
  CONDITIONS[kind] = function(node, scope)
    return test(value_of(node.subject, scope), node, scope)
  end
end

CONDITIONS.is_case = CONDITIONS.matches

function CONDITIONS.link(node, scope)
  local key, arguments = nodes.read_phrase(node)
  local outputs = scope.reader:call(key, map(arguments, value_of, scope))
  if key:find "^%u" then return outputs ~= nil end
  return (outputs or fail())[1]
end

CONDITIONS.phrase = CONDITIONS.link

function CONDITIONS.is_in(node, scope)
  return data.is_among(value_of(node.element, scope), value_of(node.list, scope))
end

function CONDITIONS.holds(node, scope)
  local name, _, notation = table.unpack(node.judgement.parts)
  local _, slots = nodes.read_notation(bare(notation), {}, {})
  return scope.reader:call(name.key, map(slots, value_of, scope)) ~= nil
end

---The inputs are evaluated first, and only the relation itself may fail.
local function run_relation(node, scope)
  local key, arguments = nodes.read_phrase(node)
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
  for _, round in ipairs((scopes.rounds_of(node.ranges, scope))) do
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

return {
  value_of = value_of,
  outputs_of = outputs_of,
  match = match,
  match_all = match_all,
  holds = holds,
}
