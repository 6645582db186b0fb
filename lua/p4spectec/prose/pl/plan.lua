-- Lays the chains of some rules out as one algorithm that means what it seems to mean.
--
-- Rules backtrack, and readers do not. So in a plan a step that fails ends the algorithm, and an If
-- that returns nothing goes on with the step after it. A goal becomes a plain step only if no later
-- rule could succeed where it fails. Otherwise it becomes the condition of an If, or, if it may
-- fail in a call, the start of a Try: the one step that survives a failure inside it.

local Queue = require "p4spectec.prose.pl.queue"
local goals = require "p4spectec.prose.pl.goals"
local il = require "p4spectec.prose.pl.il"
local patterns = require "p4spectec.prose.pl.patterns"

local plan = {}

local MOST_CONDITIONS = 4

---@class prose.Step
---@field kind "do"|"if"|"else"|"otherwise"|"try" `otherwise` is an `else` that the author wrote
---@field goals prose.Goal[] one for a `do`, and the conditions of an `if`
---@field body? prose.Step[]
---@field falls? boolean whether the body of an `if` may come to its end without a result
---@field origin { file: integer, offset: integer }

---@class prose.Planner
---@field is_total fun(callable: il.Callable): boolean whether no call of it fails
---@field polish? fun(chain: prose.Goal, planner: prose.Planner) for a chain that goes on alone
---@field may_fail? boolean set once a step outside any Try may fail

local function joined(first, second)
  return table.move(second, 1, #second, #first + 1, table.move(first, 1, #first, 1, {}))
end

-- What goals can do

local function failing_call(self, exps, outside_loops)
  return il.find(exps, function(exp)
    return exp.kind == "call" and not (exp.callee and self.is_total(exp.callee))
  end, outside_loops)
end

local function has_failing_call(self, goal)
  return failing_call(self, goal.inputs) or failing_call(self, goal.outputs)
end

---Whether a goal can fail only by a call of a function in it.
local function tests_nothing(self, goal)
  return goal.kind ~= "test"
    and not goal.negated
    and (goal.is_certain or il.all(goal.outputs, patterns.is_sure))
    and (not goal.relation or self.is_total(goal.relation))
end

local function is_sure(self, goal)
  return tests_nothing(self, goal) and not has_failing_call(self, goal)
end

local function any_goal(chain, test, ...)
  local goal = chain.next
  while goal and not test(goal, ...) do
    goal = goal.next
  end
  return goal
end

local function same_source(goal, other)
  if goal.kind ~= other.kind or goal.kind == "result" or goal.relation ~= other.relation then
    return false
  end
  -- The usual case, which a function of many clauses asks about very often.
  local var, other_var =
    goal.kind == "match" and goal.inputs[1].var, other.inputs[1] and other.inputs[1].var
  if var and not (goal.loops[1] or other.loops[1]) then
    return other_var and il.resolve(var) == il.resolve(other_var)
  end
  return il.same(goal.inputs, other.inputs, goal.loops, other.loops)
end

local function same_test(goal, other)
  return same_source(goal, other)
    and (not goal.outputs[1] or il.same_layer(goal.outputs[1], other.outputs[1]))
    and il.same(
      joined(goal.inputs, goal.outputs),
      joined(other.inputs, other.outputs),
      goal.loops,
      other.loops
    )
end

---Whether the two cannot both succeed.
local function contradicts(goal, other)
  local choices = goals.choices(goal)
  if choices and (goal.negated and il.any or il.all)(choices, contradicts, other) then
    return true
  end
  if goal.loops[1] or not same_source(goal, other) then return false end
  if goal.negated ~= other.negated then
    local denied, asserted = goal.negated and goal or other, goal.negated and other or goal
    return not denied.outputs[1] or patterns.includes(denied.outputs[1], asserted.outputs[1])
  end
  for slot, pattern in ipairs(goal.negated and {} or goal.outputs) do
    if patterns.are_disjoint(pattern, other.outputs[slot]) then return true end
  end
  return false
end

local function makes_call(goal, call)
  return not goal.loops[1]
    and il.find(goal.inputs, function(exp)
      return il.same({ call }, { exp })
    end, true)
end

---Whether every call that may fail in a goal would make the later chains fail too.
local function calls_are_safe(self, goal, later)
  local function is_unsafe(exp)
    if exp.kind ~= "call" or exp.callee and self.is_total(exp.callee) then return false end
    return not il.all(later, any_goal, makes_call, exp)
  end
  return not (il.find(goal.inputs, is_unsafe) or il.find(goal.outputs, is_unsafe))
end

---The goals of which a goal needs one.
local function ways_of(goal)
  return not goal.negated and goals.choices(goal) or { goal }
end

local function excludes(way, chain)
  return any_goal(chain, contradicts, way)
end

---The chains that may still succeed once a goal has.
local function surviving(chains, goal)
  local kept, ways = {}, ways_of(goal)
  for _, chain in ipairs(chains) do
    kept[#kept + 1] = not il.all(ways, excludes, chain) and chain or nil
  end
  return kept
end

-- Groups: chains that begin with the same goal. A chain is held by the goal before its next one.

local function computes(goal)
  return goal.relation
    or not goal.inputs[1].var
      and il.find(goal.inputs, function(exp)
        return exp.kind == "call"
      end)
end

---Whether two goals can be one step, if need be with their patterns matched afterwards.
local function can_share(goal, other)
  return goal.negated == other.negated and same_test(goal, other)
    or goal.outputs[1] and not goal.loops[1] and computes(goal) and same_source(goal, other)
end

---The group of the first chain. A chain may overtake those that it excludes.
local function group_of(queue)
  local first = queue:first()
  local group, rest = { first }, {}
  for _, chain in ipairs(queue:rivals(first.next)) do
    if chain ~= first then
      local goal = chain.next
      local joins = can_share(first.next, goal) and il.all(rest, any_goal, contradicts, goal)
      table.insert(joins and group or rest, chain)
    end
  end
  return group
end

---Makes one goal of those with which a group begins. Gives it, and the chains after it.
local function advance(group)
  local firsts = il.map(group, rawget, "next")
  local goal = firsts[1]
  if goal.loops[1] then
    for _, other in ipairs(firsts) do
      il.merge(same_test(goal, other))
    end
  elseif firsts[2] then
    goals.unify(firsts)
  end
  return goal, firsts
end

-- What is known after an If that always returns

local function is_idle(goal)
  return not il.find(goal.outputs, function(exp)
    return exp.binds and exp.var.name ~= "_"
  end)
end

local function is_opposite(goal, other)
  return goal.negated ~= other.negated and is_idle(goal) and same_test(other, goal)
end

local function is_settled(denial, refuted)
  return il.any(refuted, function(other)
    return is_opposite(denial, other)
  end)
end

---Notes that a goal has failed, and takes out of the chains the goals that only say so.
local function refute(goal, refuted, chains)
  for _, way in ipairs(goal.loops[1] and {} or ways_of(goal)) do
    table.insert(refuted, way)
    for _, link in ipairs(chains) do
      while link.next do
        local denials = link.next.negated and goals.choices(link.next)
        if is_opposite(link.next, way) or denials and il.all(denials, is_settled, refuted) then
          link.next = link.next.next
        else
          link = link.next
        end
      end
    end
  end
end

---Whether a match cannot fail, as the goals that have failed leave only the values that it takes.
local function takes_the_rest(goal, refuted)
  if goal.kind ~= "match" or goal.negated or goal.loops[1] then return false end
  if goal.outputs[1].kind == "constant" then return false end
  local tried = { goal.outputs[1] }
  for _, other in ipairs(refuted) do
    if same_source(goal, other) then
      if other.negated and patterns.includes(goal.outputs[1], other.outputs[1]) then return true end
      tried[#tried + 1] = not other.negated and other.outputs[1] or nil
    end
  end
  return tried[2] and patterns.cover(tried)
end

-- Steps. `later` are the chains that are tried if these fail. `lay` says whether the steps that it
-- has added may come to their end without a result.

local lay

local function add(steps, kind, step_goals, origin, body)
  table.insert(steps, { kind = kind, goals = step_goals, origin = origin, body = body })
  return steps[#steps]
end

local function is_condition(self, goal, later)
  if goal.kind == "result" or tests_nothing(self, goal) then return false end
  if not calls_are_safe(self, goal, later) then return false end
  if goal.loops[1] then return is_idle(goal) end
  return not (goal.relation and goal.outputs[1] and surviving(later, goal)[1])
    or not any_goal(goal, function(other)
      return not is_sure(self, other)
    end)
end

---An If takes in as many conditions as it needs to shut out the later chains.
local function lay_if(self, goal, chains, later, steps)
  local step = add(steps, "if", {}, goal.origin, {})
  while true do
    table.insert(step.goals, goal)
    self.may_fail = self.may_fail or has_failing_call(self, goal)
    later = surviving(later, goal)
    if not later[1] or #step.goals == MOST_CONDITIONS or goal.loops[1] then break end
    if self.polish and not chains[2] then self.polish(chains[1], self) end
    local following = chains[1].next
    local is_common = il.all(chains, function(chain)
      return chain.next.negated == following.negated and same_test(following, chain.next)
    end)
    if not (is_common and is_condition(self, following, later)) then break end
    goal, chains = advance(chains)
  end
  step.falls = lay(self, chains, later, step.body)
  return step
end

local function lay_plainly(self, goal, chains, later, steps)
  if not (is_sure(self, goal) and is_idle(goal) and goal.kind ~= "result") then
    add(steps, "do", { goal }, goal.origin)
  end
  self.may_fail = self.may_fail or not is_sure(self, goal)
  return goal.kind ~= "result" and lay(self, chains, later, steps)
end

local function lay_try(self, goal, chains, steps)
  local may_fail = self.may_fail
  lay_plainly(self, goal, chains, {}, add(steps, "try", {}, goal.origin, {}).body)
  self.may_fail = may_fail
end

---After an If that always returns, a last single step reads better with "Otherwise".
local function lay_rest(self, goal, chains, later, steps, kind)
  local rest = {}
  local falls = lay_plainly(self, goal, chains, later, rest)
  if kind and not rest[2] and rest[1].kind == "do" then
    add(steps, kind, {}, rest[1].origin, rest)
  else
    table.move(rest, 1, #rest, #steps + 1, steps)
  end
  return falls
end

---The last case of a choice stays an If, like those before it, unless it is all too plain: that a
---list is not empty, or the only other thing that a value can be.
local function goes_unsaid(goal, refuted)
  local pattern = goal.outputs[1]
  return pattern.kind == "cons" or not refuted[2] and is_idle(goal) and pattern.kind ~= "case"
end

function lay(self, chains, pending, steps)
  local queue, refuted, last_if = Queue.new(chains), {}, nil
  while queue.count > 0 do
    local group = group_of(queue)
    queue:remove(group)
    if self.polish and not group[2] then self.polish(group[1], self) end
    local is_fallback = group[1].is_fallback
    local goal, after = advance(group)
    -- The chains that are no rivals match other cases, so they make the goal an If.
    local rest = queue:rivals(goal)
    local later, has_other_cases = joined(rest, pending), #rest < queue.count
    local is_last_case = not has_other_cases and takes_the_rest(goal, refuted)
    goal.is_certain = is_last_case and goes_unsaid(goal, refuted)
    local is_next_case = last_if and same_source(last_if.goals[1], goal)
    if (later[1] or has_other_cases or is_next_case) and is_condition(self, goal, later) then
      last_if = lay_if(self, goal, after, later, steps)
      if not last_if.falls and not last_if.goals[2] then
        if is_last_case then return false end
        refute(goal, refuted, has_other_cases and queue:deniers() or rest)
        -- That may have taken out the goals by which the chains lie in the queue.
        if goal.negated or goal.kind == "test" then queue = Queue.new(rest) end
      end
    elseif not later[1] or tests_nothing(self, goal) and calls_are_safe(self, goal, later) then
      local kind = last_if and not last_if.falls and (is_fallback and "otherwise" or "else")
      if not lay_rest(self, goal, after, later, steps, kind) then return false end
      last_if = nil
    else
      lay_try(self, goal, after, steps)
      last_if = nil
    end
  end
  return true
end

---The steps of some chains, which are used up by this.
---@param planner prose.Planner
---@param chains prose.Goal[]
---@return prose.Step[] steps
---@return boolean falls whether they may come to their end without a result
function plan.lay(planner, chains)
  local steps = {}
  return steps, lay(planner, chains, {}, steps)
end

plan.is_sure, plan.failing_call = is_sure, failing_call

-- The builtins that fail on some arguments.
local PARTIAL = "$max_nat $min_nat $shl $shr $shr_arith $int_to_bitstr $bitstr_to_int "
  .. "$int_to_bits_unsigned $int_to_bits_signed $bits_to_int_signed "

---Makes the `is_total` of a planner. A recursive call is taken to succeed, until the callable turns
---out to fail in another way; what was concluded meanwhile is then forgotten.
---@param rules_of fun(name: string): il.Rules
---@return fun(callable: il.Callable): boolean
function plan.totality(rules_of)
  local known, believed = {}, {}
  local function is_total(callable)
    if callable.is_builtin then return not PARTIAL:find(callable.name .. " ", 1, true) end
    if known[callable] ~= nil then return known[callable] end
    local planner, first = { is_total = is_total }, #believed + 1
    known[callable], believed[first] = true, callable
    local _, falls = plan.lay(planner, select(2, goals.of(rules_of(callable.name))))
    if not (falls or planner.may_fail) then return true end
    for index = #believed, first, -1 do
      known[table.remove(believed, index)] = nil
    end
    known[callable] = false
    return false
  end
  return is_total
end

return plan
