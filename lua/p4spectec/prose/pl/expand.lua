-- Makes each step small enough for one sentence. Nested calls move into lets of their own, and
-- patterns that can fail under an iterator are taken apart into iterated tests and lets.

local sl = require "p4spectec.prose.pl.sl"

---The expansion of one step into a chain of them.
---@class prose.Expansion
---@field step sl.Step
---@field chain sl.Step[]
---@field names table<string, true> the names that are bound above the step
---@field taken? table<string, true> those, and the names in and below the step
---@field reads table<sl.Var, integer> of the whole algorithm

local function copy(from)
  local to = {}
  for key, value in pairs(from) do
    to[key] = value
  end
  return to
end

local function add_names(names, variables)
  for var in pairs(variables) do
    names[var.name] = true
  end
  return names
end

---The loops around the parts of an expression.
local function loops_inside(exp, loops)
  if not exp.loop then return loops end
  loops = copy(loops)
  table.insert(loops, exp.loop)
  return loops
end

-- New variables and steps

---@param self prose.Expansion
local function new_name(self, type)
  self.taken = self.taken or add_names(copy(self.names), sl.block_usage({ self.step }).binds)
  return sl.new_name(type.name, self.taken)
end

---A variable that has a value for each round of the loops.
local function new_variable(name, type, loops)
  local var = { name = name, dimensions = type.dimensions }
  local element = var
  for depth = #loops, 1, -1 do
    local whole = { name = name, dimensions = element.dimensions .. loops[depth].sign }
    table.insert(loops[depth].links, { element = element, whole = whole })
    element = whole
  end
  return var
end

local function use(var)
  return { kind = "var", var = var }
end

local function bind(var)
  return { kind = "var", var = var, binds = true }
end

---@param self prose.Expansion
local function add_step(self, step)
  step.file, step.offset = self.step.file, self.step.offset
  table.insert(self.chain, step)
end

local function add_let(self, pattern, value, loops)
  add_step(self, { kind = "let", loops = loops, inputs = { value }, outputs = { pattern } })
end

local function add_test(self, subject, arm, loops)
  arm.file, arm.offset = self.step.file, self.step.offset
  add_step(self, { kind = "case", loops = loops, subject = subject, arms = { arm } })
end

-- Nested calls

---Those of the loops whose rounds make a difference to the expression.
local function loops_of(exp, loops)
  local usage, kept = sl.usage { exp }, {}
  for depth = #loops, 1, -1 do
    for _, link in ipairs(loops[depth].links) do
      if usage.reads[link.element] and kept[1] ~= loops[depth] then
        table.insert(kept, 1, loops[depth])
      end
    end
    sl.leave_loop(usage, loops[depth])
  end
  return kept
end

---@param stays boolean whether a call may stay in this place
---@return sl.Exp
local function lift(self, exp, loops, stays)
  local has_arguments = exp.kind == "call" and #exp > (exp.callee and 0 or 1)
  local name = has_arguments and not stays and new_name(self, exp.type)
  for index, part in ipairs(exp) do
    exp[index] = lift(self, part, loops_inside(exp, loops), stays and exp.kind == "iterate")
  end
  if not name then return exp end
  loops = loops_of(exp, loops)
  local var = new_variable(name, exp.type, loops)
  add_let(self, bind(var), exp, loops)
  return use(var)
end

local function lift_calls(self)
  local step = self.step
  local exps = step.kind == "result" and step.outputs or step.inputs or {}
  for index, exp in ipairs(exps) do
    exps[index] = lift(self, exp, step.loops or {}, not step.relation)
  end
end

-- Iterated patterns

local function can_fail(pattern, loops)
  return #loops > 0 and (pattern.guard or not pattern.binds)
end

---Replaces by variables the parts of a pattern that can fail, and lists them in `later`.
local function put_off(self, pattern, loops, later)
  if can_fail(pattern, loops) then
    local var = new_variable(new_name(self, pattern.type), pattern.type, loops)
    table.insert(later, { pattern = pattern, var = var, loops = loops })
    return bind(var)
  end
  for index, part in ipairs(pattern) do
    pattern[index] = put_off(self, part, loops_inside(pattern, loops), later)
  end
  return pattern
end

local function add_comparison(self, subject, expected, loops)
  local arm = { guard = { kind = "equal", operand = expected } }
  if expected.kind == "list" and #expected == 0 then
    arm.guard = { kind = "length", length = 0 }
  else
    arm.written = { kind = "equal", subject, expected }
  end
  add_test(self, subject, arm, loops)
end

local function binds_something_read(self, pattern, loops)
  for var in pairs(sl.step_usage({ outputs = { pattern }, loops = loops }).binds) do
    if self.reads[var] then return true end
  end
end

local function add_match(self, match)
  local pattern, subject, loops = match.pattern, use(match.var), match.loops
  if not pattern.binds then return add_comparison(self, subject, pattern, loops) end
  add_test(self, subject, { guard = pattern.guard }, loops)
  local later = {}
  for index, part in ipairs(pattern) do
    pattern[index] = put_off(self, part, loops, later)
  end
  if later[1] or binds_something_read(self, pattern, loops) then
    add_let(self, pattern, subject, loops)
  end
  for _, next_match in ipairs(later) do
    add_match(self, next_match)
  end
end

---A let of a variable needs no second variable to be tested: this gives the match to make.
local function match_in_place(step)
  local value, pattern, loops = step.inputs[1].var, step.outputs[1], step.loops
  if step.kind ~= "let" or not value then return nil end
  local own_loops, dimensions = {}, value.dimensions
  while pattern.loop and dimensions:sub(-1) == pattern.loop.sign do
    table.insert(own_loops, pattern.loop)
    pattern, loops, dimensions = pattern[1], loops_inside(pattern, loops), dimensions:sub(1, -2)
  end
  if not can_fail(pattern, loops) or #own_loops > 0 and #step.loops > 0 then return nil end
  local var = own_loops[1] and new_variable(value.name, { dimensions = dimensions }, own_loops)
  return { pattern = pattern, var = var or value, loops = loops }
end

local function take_apart(self)
  local step = self.step
  local later = { step.block and step.inputs[1] and match_in_place(step) or nil }
  if not later[1] then
    for index, pattern in ipairs(step.block and step.outputs or {}) do
      step.outputs[index] = put_off(self, pattern, step.loops, later)
    end
    table.insert(self.chain, step)
  end
  for _, match in ipairs(later) do
    add_match(self, match)
  end
end

-- Blocks

---The engine keeps an iterated condition as a plain premise. Here it becomes a test like any other.
local function as_test(step)
  local is_hold = step.kind == "not" or step.kind == "rule" and #step.outputs == 0
  if not is_hold and step.kind ~= "if" then return end
  local guard = { kind = "true", negated = step.kind == "not" }
  step.arms = { { guard = guard, block = step.block, file = step.file, offset = step.offset } }
  if not is_hold then
    step.subject, step.arms[1].written, step.inputs = step.inputs[1], step.inputs[1], nil
  end
  step.kind, step.block = is_hold and "hold" or "case", nil
end

local function continue_with(step, block)
  (step.arms and step.arms[1] or step).block = block
end

local expand_block

---@return sl.Step first
local function expand_step(step, names, reads)
  as_test(step)
  local self, rest = { step = step, chain = {}, names = names, reads = reads }, step.block
  lift_calls(self)
  take_apart(self)
  for index, link in ipairs(self.chain) do
    add_names(names, sl.step_usage(link).binds)
    if index > 1 then continue_with(self.chain[index - 1], { link }) end
  end
  for _, arm in ipairs(step.arms or {}) do
    arm.block = expand_block(arm.block, copy(names), reads)
  end
  if rest then continue_with(self.chain[#self.chain], expand_block(rest, names, reads)) end
  return self.chain[1]
end

function expand_block(block, names, reads, expanded)
  expanded = expanded or {}
  for _, step in ipairs(block) do
    local own_names = #block > 1 and copy(names) or names
    if step.kind == "debug" then
      expand_block(step.block, own_names, reads, expanded)
    else
      table.insert(expanded, expand_step(step, own_names, reads))
    end
  end
  return expanded
end

---@param algorithm sl.Algorithm
return function(algorithm)
  local names = add_names({}, sl.usage(algorithm.inputs).binds)
  for _, part in ipairs { "body", "otherwise" } do
    local block = algorithm[part]
    algorithm[part] = expand_block(block, copy(names), sl.block_usage(block).reads)
  end
end
