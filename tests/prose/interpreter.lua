-- Runs PL as a reader does who knows only docs/prose.md: steps in order, no backtracking but under
-- Try, and a variable is new if no step before has named it.

local data = require "tests.prose.interpreter.data"
local expressions = require "tests.prose.interpreter.expressions"
local nodes = require "tests.prose.interpreter.nodes"
local prose = require "p4spectec.prose"
local scopes = require "tests.prose.interpreter.scopes"

local holds, match, value_of = expressions.holds, expressions.match, expressions.value_of
local bare, fail = nodes.bare, data.fail

local interpreter = { import = data.import }

-- Steps give the outputs if they end the algorithm.

local STEPS = {}

local function run_block(block, scope)
  local has_chosen
  for _, step in ipairs(block.steps) do
    local is_else = step.kind:find "^else" or step.kind == "otherwise"
    if not (is_else and has_chosen) then
      local own = step.body and scopes.inside(scope) or scope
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
  return data.attempt(run_block, step.body, scope)
end

function STEPS.check(step, scope)
  return not holds(step.condition, scope) and fail()
end

function STEPS.let(step, scope)
  assert(match(step.pattern, value_of(step.value, scope), scope), "a Let must not fail to match")
end

function STEPS.rule(step, scope)
  assert(
    match(step.outputs, expressions.outputs_of(step.inputs, scope)[1], scope),
    "a Let must not fail to match"
  )
end

STEPS.check_let, STEPS.let_judgement, STEPS.failure = STEPS.check, STEPS.rule, fail

STEPS["repeat"] = function(step, scope)
  local inner, sign = scopes.rounds_of(step.loops[1].ranges, scope)
  for _, round in ipairs(inner) do
    STEPS[step.step.kind](step.step, round)
  end
  for _, item in ipairs(step.collected.items) do
    scopes.collect(bare(item.whole).body, inner, sign, scope)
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
    return select(2, nodes.read_notation(bare(node.judgement.parts[3]), {}, {}))
  end
  if node.parts and node.parts[1].text == "Whether " then node = node.parts[2] end
  return node.arguments or select(2, nodes.read_phrase(node))
end

local function run_algorithm(self, algorithm, inputs)
  local scope = { reader = self }
  if not expressions.match_all(parameters_of(algorithm.heading), inputs, scope) then return nil end
  return run_block(algorithm.body, scope) or algorithm.heading.content.kind == "when" and {}
end

---The outputs of a function or relation, or nil if it fails.
function Reader:call(name, inputs)
  for _, key in ipairs(self.groups[name] or { name }) do
    local algorithm = self:tree(self.groups[name] and "rulegroup-prose" or "func-prose", key)
    local outputs = data.attempt(run_algorithm, self, algorithm, inputs)
    if outputs then return outputs end
  end
end

return interpreter
