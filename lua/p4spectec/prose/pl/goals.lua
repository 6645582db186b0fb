-- Turns each rule into a chain of goals, under one heading that fits all the rules.
--
-- A goal is one thought: a test, a match against a whole pattern, a call of a relation, or the
-- result. A rule succeeds if all its goals do. What is said in several ways gets one form here, so
-- that plan.lua can see which goals are the same and which are opposite.

local il = require "p4spectec.prose.pl.il"
local patterns = require "p4spectec.prose.pl.patterns"

local goals = {}

---@class prose.Goal
---@field kind "start"|"test"|"match"|"call"|"result" a `start` only holds a chain
---@field inputs il.Exp[] the condition, the value to match, the arguments, or the results
---@field outputs il.Exp[] patterns
---@field loops il.Loop[]
---@field negated? boolean
---@field relation? il.Callable of a call, or of a result that is that of a call
---@field origin { file: integer, offset: integer }
---@field is_certain? boolean of a match: the steps before it leave only values that fit
---@field next? prose.Goal

-- Expressions

local function link_elements(loop)
  for _, links in ipairs { loop.consumes, loop.collects } do
    for _, link in ipairs(links) do
      link.element.whole = link.whole
    end
  end
end

---Lets a pattern take the values of a wider type. Its variables then test them.
local function widen(pattern, type)
  if pattern.binds and pattern.type.text ~= type.text then
    pattern.narrowed = pattern.narrowed or pattern.type
  end
  pattern.type = type
  for index, part in ipairs(type.parts and il.binds(pattern) and pattern or {}) do
    local is_tail = pattern.kind == "cons" and index == 2
    widen(part, is_tail and type or type.parts[pattern.kind == "tuple" and index or 1])
  end
end

---Takes out the casts, which change no value.
local function without_casts(exp)
  for index, part in ipairs(exp) do
    exp[index] = without_casts(part)
  end
  if exp.loop then link_elements(exp.loop) end
  exp.binds = exp.var and exp.binds
  if exp.kind ~= "cast" then return exp end
  local operand = exp[1]
  if operand.kind == "case" or exp.widens and il.binds(operand) then widen(operand, exp.type) end
  return operand
end

local CONSTRUCTORS = { constant = true, case = true, option = true, list = true, tuple = true }

local function is_literal(exp)
  return CONSTRUCTORS[exp.kind] and il.all(exp, is_literal)
end

-- Goals

local function new_goal(kind, inputs, outputs, origin, negated)
  local loops = origin.loops or {}
  return {
    kind = kind,
    inputs = inputs,
    outputs = outputs,
    loops = loops,
    origin = origin,
    negated = negated or nil,
  }
end

local function append(list, goal)
  list[#list + 1] = goal
end

local add_test

---A variable that is matched against a variable needs no second name.
local function add_match(list, value, pattern, origin, negated)
  if pattern.kind == "constant" and type(pattern.value) == "boolean" then
    return add_test(list, value, origin, pattern.value == (negated or false))
  end
  local dimensions = pattern.binds and pattern.var.dimensions
  if dimensions and value.var and not (origin.loops and origin.loops[1]) then
    if dimensions == "" or dimensions == il.resolve(value.var).dimensions then
      pattern.var.image, pattern.var = value.var, { name = "_", dimensions = "" }
      if not pattern.narrowed then return end
    end
  end
  append(list, new_goal("match", { value }, { pattern }, origin, negated))
end

local OPPOSITES = { not_equal = "equal", greater_or_equal = "less", greater = "less_or_equal" }

function add_test(list, condition, origin, negated)
  local kind, left, right = condition.kind, condition[1], condition[2]
  if kind == "not" then return add_test(list, left, origin, not negated) end
  if OPPOSITES[kind] then
    local opposite = { kind = OPPOSITES[kind], type = condition.type, left, right }
    return add_test(list, opposite, origin, not negated)
  elseif kind == "and" and not negated and not (origin.loops and origin.loops[1]) then
    add_test(list, left, origin)
    return add_test(list, right, origin)
  elseif kind == "equal" and (is_literal(left) or is_literal(right)) then
    if not is_literal(right) then
      left, right = right, left
    end
    return add_match(list, left, right, origin, negated)
  elseif kind == "subtype" then
    local pattern = il.binder(left.type, "_")
    pattern.narrowed, pattern.var.dimensions = condition.tested, ""
    return add_match(list, left, pattern, origin, negated)
  end
  append(list, new_goal("test", { condition }, {}, origin, negated))
end

---The sides of `a or b`, or the equations that `x <- [a, b]` stands for.
local function alternatives(condition)
  local list = condition.kind == "member" and condition[2]
  if not (list and list.kind == "list" and is_literal(list)) then
    return condition.kind == "or" and condition or {}
  end
  return il.map(list, function(item)
    return { kind = "equal", condition[1], item }
  end)
end

---A goal for each alternative of a test: it needs one of them, or if it is negated, all. A goal
---without alternatives gives nothing.
---@param goal prose.Goal
---@return prose.Goal[]?
function goals.choices(goal)
  if goal.kind ~= "test" or goal.loops[1] then return nil end
  local choices = {}
  for _, side in ipairs(alternatives(goal.inputs[1])) do
    local list = {}
    add_test(list, side, goal.origin, goal.negated)
    local found = list[2] and { new_goal("test", { side }, {}, goal.origin, goal.negated) }
      or list[1].negated == goal.negated and goals.choices(list[1])
      or list
    table.move(found, 1, #found, #choices + 1, choices)
  end
  return choices[1] and choices
end

---A variable that occurs twice in a pattern has a copy and a test in IL. This undoes that, if the
---later of the two is a plain binder in `exps`, which are in the order of the steps.
local function restore_repetition(equation, exps)
  local first, copy, binder = il.resolve(equation[1].var), il.resolve(equation[2].var), nil
  il.find(exps, function(exp)
    local root = exp.binds and il.root(exp.var)
    if root == il.root(first) or root == il.root(copy) then binder = exp end
  end)
  if not binder or binder.narrowed or first.whole or copy.whole or binder.var.whole then
    return false
  end
  local other = binder.var == copy and first or copy
  binder.binds, binder.var.image = nil, other
  return true
end

local function add_premise(list, premise, own_inputs)
  local inputs, outputs =
    il.map(premise.inputs, without_casts), il.map(premise.outputs, without_casts)
  il.map(premise.loops, link_elements)
  if premise.repeats then
    local bound = table.move(own_inputs, 1, #own_inputs, 1, {})
    for _, goal in ipairs(list) do
      table.move(goal.outputs, 1, #goal.outputs, #bound + 1, bound)
    end
    if restore_repetition(inputs[1], bound) then return end
  end
  if premise.kind == "if" then
    add_test(list, inputs[1], premise)
  elseif premise.kind == "let" then
    add_match(list, inputs[1], outputs[1], premise)
  elseif premise.relation then
    append(list, new_goal("call", inputs, outputs, premise, premise.kind == "not"))
    list[#list].relation = premise.relation
  end
end

---Puts goals into a chain, after `previous`.
local function insert(previous, list)
  for _, goal in ipairs(list) do
    goal.next, previous.next, previous = previous.next, goal, goal
  end
end

-- Headings

---The name for what several patterns take: one that an author gave it, or else that of its type.
local function variable_for(column, type)
  local binder, best = il.binder(type), nil
  for _, pattern in ipairs(column) do
    local var = il.is_plain_binder(pattern) and pattern.var
    if var and not var.name:find "[_']$" and (not best or #var.dimensions > #best.dimensions) then
      best = var
    end
  end
  if best then binder.var = { name = best.name, dimensions = best.dimensions } end
  return binder
end

local LAYERS = { case = true, tuple = true, record = true, cons = true }

---The most specific pattern that covers a column of them, one from each rule. What is left for a
---rule to match goes into its list of goals. With `may_fail`, it may fit no more than those rules.
local function generalise(column, type, lists, may_fail)
  local first = column[1]
  local function fits(pattern)
    return il.same({ first }, { pattern })
  end
  local is_evident = may_fail and not patterns.hidden_tests(first)[1] or patterns.is_sure(first)
  local is_variable = il.is_plain_binder(first) and not il.all(column, il.is_wildcard)
  if is_evident and not is_variable and il.all(column, fits) then
    il.map(il.map(column, fits), il.merge)
    return first
  end
  local is_shared = LAYERS[first.kind] and (may_fail or patterns.layer_is_sure(first))
  if is_shared and il.all(column, il.same_layer, first) then
    for index, part in ipairs(first) do
      local parts = il.map(column, rawget, index)
      first[index] = generalise(parts, part.type, lists, may_fail)
    end
    return first
  end
  local binder = variable_for(column, type)
  for index, pattern in ipairs(column) do
    add_match(lists[index], il.use(binder), pattern, lists[index].origin)
  end
  return binder
end

local function heading_of(callable, rules, lists, may_fail)
  local inputs = {}
  for index, type in ipairs(callable.inputs) do
    local column = il.map(rules, function(rule)
      return without_casts(rule.inputs[index])
    end)
    inputs[index] = column[1] and generalise(column, type, lists, may_fail)
    if not inputs[index] or il.is_wildcard(inputs[index]) then
      inputs[index] = il.binder(type, callable.parameter_names[index])
    end
  end
  return inputs
end

---The heading of some rules, and a chain for each. The rules are used up by this.
---@param found il.Rules
---@param may_fail? boolean whether the heading may fit only some inputs, as that of a group does
---@return il.Exp[] inputs patterns
---@return prose.Goal[] chains
function goals.of(found, may_fail)
  local rules = table.move(found, 1, #found, 1, { [#found + 1] = found.otherwise })
  local lists = il.map(rules, function(rule)
    return { origin = rule }
  end)
  local inputs, chains = heading_of(found.callable, rules, lists, may_fail), {}
  for index, rule in ipairs(rules) do
    for _, premise in ipairs(rule.premises) do
      add_premise(lists[index], premise, may_fail and #rules == 1 and inputs or {})
    end
    append(lists[index], new_goal("result", il.map(rule.outputs, without_casts), {}, rule))
    chains[index] = new_goal("start", {}, {}, rule)
    chains[index].is_fallback = rule == found.otherwise
    insert(chains[index], lists[index])
  end
  return inputs, chains
end

goals.without_casts = without_casts

---Makes the goals, which compute the same, bind the same. Where their patterns differ, each binds a
---variable, and a goal after it does the matching.
---@param alike prose.Goal[]
function goals.unify(alike)
  local first, lists = alike[1], il.map(alike, function()
    return {}
  end)
  for slot in ipairs(first.outputs) do
    local column = il.map(alike, function(goal)
      return goal.outputs[slot]
    end)
    local is_same = il.all(alike, function(goal)
      return goal.negated == first.negated and il.same({ column[1] }, { goal.outputs[slot] })
    end)
    local type = first.relation and first.relation.outputs[slot] or first.inputs[1].type
    local binder = not is_same and variable_for(column, type)
    for index, goal in ipairs(alike) do
      if is_same then
        il.merge(il.same({ column[1] }, { column[index] }))
      else
        add_match(lists[index], il.use(binder), column[index], goal.origin, goal.negated)
        goal.outputs[slot], goal.negated = binder, nil
      end
    end
  end
  for index, goal in ipairs(alike) do
    insert(goal, lists[index])
  end
end

return goals
