-- Algorithms in PL: from rules, through their chains and a plan, to numbered steps.

local conditions = require "p4spectec.prose.pl.conditions"
local expressions = require "p4spectec.prose.pl.expressions"
local goals = require "p4spectec.prose.pl.goals"
local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local naming = require "p4spectec.prose.pl.naming"
local patterns = require "p4spectec.prose.pl.patterns"
local phrases = require "p4spectec.prose.pl.phrases"
local plan = require "p4spectec.prose.pl.plan"
local relations = require "p4spectec.prose.pl.relations"

local value = expressions.value

---What the functions here get as `self`.
---@class prose.Algorithm
---@field callable il.Callable
---@field inputs il.Exp[] the patterns of its heading
---@field locate fun(place: table): prose.Place

-- Goals

local function has_name(exps)
  return il.find(exps, function(exp)
    return exp.binds and il.root(exp.var).name ~= "_"
  end)
end

local function let(pattern, node)
  local names = pattern.constructor
    and hints.field_names(pattern.constructor.hints.prose_fields, #pattern)
  if not (names and patterns.is_sure(pattern)) then
    return { kind = "let", pattern = phrases.loose(value(pattern)), value = node }
  end
  local targets, fields = {}, {}
  for index, slot in ipairs(pattern) do
    if not il.is_wildcard(slot) then
      table.insert(targets, value(slot))
      table.insert(fields, { kind = "named_field", name = names[index] })
    end
  end
  local whole = phrases.embedded(node, "of ", true)
  return {
    kind = "destructure",
    targets = phrases.series(targets),
    fields = phrases.series(fields),
    value = whole,
  }
end

---A check or an If. One that takes a value apart has that value and the pattern as fields too.
local function test(kind, condition, goal)
  if not (goal and goal.kind == "match" and has_name(goal.outputs)) then
    return { kind = kind, condition = condition }
  end
  return {
    kind = kind .. "_let",
    condition = condition,
    pattern = value(goal.outputs[1]),
    value = value(goal.inputs[1]),
  }
end

local function unwrapped(goal)
  return { kind = "unwrapped", operand = phrases.loose(value(goal.inputs[1])) }
end

---A goal that binds a variable, for one round.
local function binding(goal)
  local relation, pattern = goal.relation, goal.outputs[1]
  local is_sure = goal.is_certain or il.all(goal.outputs, patterns.is_sure)
  if relation and is_sure then
    local node = { kind = "rule", inputs = relations.application(relation, goal.inputs) }
    node.outputs = relations.outputs(relation, goal.inputs, goal.outputs)
    if not hints.of_call(relation) then
      node.kind, node.judgement =
        "let_judgement", relations.judgement(relation, goal.inputs, goal.outputs)
    end
    return node
  elseif is_sure then
    return let(pattern, value(goal.inputs[1]))
  elseif not relation and pattern.kind == "option" and patterns.is_sure(pattern[1]) then
    return let(pattern[1], unwrapped(goal))
  end
  return test("check", conditions.of_round(goal), goal)
end

local function repeated(loops, step)
  local rounds, collected = {}, {}
  for depth = #loops, 1, -1 do
    table.insert(rounds, { kind = "for_each", ranges = expressions.ranges(loops[depth]) })
  end
  for _, link in ipairs(loops[1].collects) do
    local kind = loops[1].sign == "*" and "collected_list" or "collected_option"
    local is_named = il.root(link.whole).name ~= "_"
    collected[#collected + 1] = is_named
        and { kind = kind, whole = expressions.variable(link.whole) }
      or nil
  end
  return { kind = "repeat", step = step, loops = rounds, collected = phrases.series(collected) }
end

local function result(self, goal)
  local callable = self.callable
  local passed_on = goal.relation
    and { kind = "result_of", inputs = relations.application(goal.relation, goal.inputs) }
  if not callable.notation then
    return { kind = "return", value = passed_on or value(goal.inputs[1]) }
  end
  if not callable.outputs[1] then return { kind = "success" } end
  return {
    kind = "result",
    outputs = passed_on or relations.outputs(callable, self.inputs, goal.inputs),
  }
end

local function plain_step(self, goal)
  if goal.kind == "result" then return result(self, goal) end
  if not has_name(goal.outputs) then
    return { kind = "check", condition = conditions.of(goal, true) }
  end
  return goal.loops[1] and repeated(goal.loops, binding(goal)) or binding(goal)
end

-- Blocks

---Whether the steps only take the content of an option, and return it.
local function returns_content(self, step, last)
  local goal, returned = step.kind == "do" and step.goals[1], last.kind == "do" and last.goals[1]
  if self.callable.notation or not (goal and returned) or goal.kind ~= "match" or goal.loops[1] then
    return false
  end
  local content = goal.outputs[1].kind == "option" and goal.outputs[1][1]
  return content
    and content.binds
    and not content.narrowed
    and returned.kind == "result"
    and il.same({ il.use(content) }, returned.inputs)
end

local block

local function node_of(self, step)
  if step.kind == "do" then return plain_step(self, step.goals[1]) end
  if not step.goals then return { kind = step.kind } end
  local only = step.goals[1] and not (step.goals[2] or step.goals[1].loops[1]) and step.goals[1]
  local node = step.goals[1]
      and test(step.kind, conditions.all(il.map(step.goals, conditions.of)), only)
    or { kind = step.kind }
  node.body = block(self, step.body)
  return node
end

function block(self, steps)
  local nodes = {}
  for index, step in ipairs(steps) do
    local is_end = index == #steps - 1 and returns_content(self, step, steps[#steps])
    nodes[index] = is_end and { kind = "return", value = unwrapped(step.goals[1]) }
      or node_of(self, step)
    nodes[index].place = self.locate(step.origin)
    if is_end then break end
  end
  return { kind = "block", steps = nodes }
end

local function is_else(step)
  return step.kind == "else" or step.kind == "otherwise"
end

---A relation without outputs holds when its steps are through. So a last success goes unsaid, also
---in the branches of a last choice, and a last failure does not.
local function close(steps, falls)
  local last, first = steps[#steps], #steps + 1
  while
    first > 1
    and (is_else(steps[first - 1]) or steps[first - 1].kind == "if" and not steps[first - 1].falls)
  do
    first = first - 1
  end
  for index = first, #steps do
    close(steps[index].body)
    if index > first and steps[index].kind == "if" then steps[index].kind = "else_if" end
  end
  local failure = last and { kind = "failure", origin = last.origin }
  if falls and last then
    table.insert(
      steps,
      steps[first] and { kind = "else", goals = {}, body = { failure }, origin = last.origin }
        or failure
    )
  elseif steps[2] and last.kind == "do" and steps[#steps - 1].kind == "do" then
    table.remove(steps)
  end
end

---The heading's patterns and the steps of some rules, which are used up by this.
---@param catalog prose.Catalog
---@param rules il.Rules
---@param is_group? boolean
---@return il.Exp[] inputs
---@return prose.Node body
return function(catalog, rules, is_group)
  local inputs, chains = goals.of(rules, is_group)
  local self = { callable = rules.callable, inputs = inputs, locate = catalog.locate }
  local planner = { is_total = catalog.is_total, polish = naming.inline }
  function planner.describe(goal)
    local step = plain_step(self, goal)
    return step.condition or step.inputs and { step.inputs, step.outputs } or step
  end
  il.map(chains, naming.unload, planner)
  local steps, falls = plan.lay(planner, chains)
  naming.assign(inputs, steps, catalog.short_names)
  if not rules.callable.outputs[1] then close(steps, falls) end
  return inputs, block(self, steps)
end
