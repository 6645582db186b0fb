-- Steps in PL. The tree of SL becomes numbered lists: what follows a let or a check goes on in the
-- same list, and only branches open a new one.

local conditions = require "p4spectec.prose.pl.conditions"
local expand = require "p4spectec.prose.pl.expand"
local expressions = require "p4spectec.prose.pl.expressions"
local hints = require "p4spectec.prose.pl.hints"
local sl = require "p4spectec.prose.pl.sl"

local WORDS, convert = expressions.WORDS, expressions.convert

---One list of steps, while it is being written.
---@class prose.StepList
---@field algorithm sl.Algorithm
---@field reads table<sl.Var, integer>
---@field locate fun(place: table): prose.Place
---@field steps prose.Node[]

local function add(self, origin, node)
  node.place = self.locate(origin)
  table.insert(self.steps, node)
end

local function series(items)
  return { kind = "series", items = items }
end

---What a step binds or returns. A boolean that reads as a sentence is marked.
local function value_of(exp)
  local value = convert(exp, WORDS)
  local is_sentence = exp.type and exp.type.is_bool and value.kind ~= "code"
  return is_sentence and { kind = "truth", condition = value } or value
end

-- Lets and relation calls

local function destructure(pattern, value)
  local names = hints.field_names(pattern.constructor.hints.prose_fields, #pattern)
  local targets, fields = {}, {}
  for index, slot in ipairs(pattern) do
    if not sl.is_wildcard(slot) then
      table.insert(targets, convert(slot, WORDS))
      table.insert(fields, { kind = "named_field", name = names[index] })
    end
  end
  if not targets[1] then return nil end
  return { kind = "destructure", targets = series(targets), fields = series(fields), value = value }
end

---@param pattern sl.Exp
---@param value prose.Node
local function let(pattern, value)
  local has_fields = pattern.constructor and pattern.constructor.hints.prose_fields
  return has_fields and destructure(pattern, value)
    or { kind = "let", pattern = expressions.as_code(pattern, WORDS), value = value }
end

local function rule(step)
  local found = step.relation.hints
  if not (found.prose_in and found.prose_out) then
    return { kind = "let_judgement", judgement = conditions.judgement(step) }
  end
  local outputs = conditions.outputs(step.relation, step.inputs, step.outputs)
  return { kind = "rule", outputs = outputs, inputs = conditions.described(step, found.prose_in) }
end

local function repeated(step, node)
  if not step.loops[1] then return node end
  local rounds, ranges, collected = conditions.rounds(step), {}, {}
  for index, round in ipairs(rounds) do
    ranges[index] = { kind = "for_each", ranges = round.ranges }
  end
  local outermost = rounds[#rounds]
  for index, whole in ipairs(outermost.collected) do
    local kind = outermost.sign == "*" and "collected_list" or "collected_option"
    collected[index] = { kind = kind, whole = whole }
  end
  return { kind = "repeat", collected = series(collected), step = node, loops = ranges }
end

---The let with which an arm starts, if that takes apart the value that the arm has tested.
local function opening_let(step, arm)
  local first = arm.block[1]
  if step.kind ~= "case" or step.loops or first.kind ~= "let" or first.loops[1] then return nil end
  local var = first.inputs[1].var
  return var and var == step.subject.var and first.outputs[1].guard and first or nil
end

---The last of three steps that bind an option, check that it is present, and unwrap it.
local function unwrapping(self, step, check)
  local var = step.kind == "let" and not step.loops[1] and step.outputs[1].var
  if not (var and check and step.block[1] == check and self.reads[var] == 2) then return nil end
  local arm = check.arms[1]
  local is_presence = check.subject.var == var and arm.guard.kind == "present"
  return is_presence and #arm.block == 1 and opening_let(check, arm) or nil
end

---Whether a let narrows a value only for the check that follows, as for a case that is included.
local function only_narrows(self, step, check)
  local var = sl.without_casts(step.outputs[1]).var
  if not (var and check and step.block[1] == check and check.subject.var == var) then return nil end
  local arm = check.arms[1]
  local uses = #arm.block == 1 and opening_let(check, arm) and 2 or 1
  return arm.guard.kind == "shape" and not arm.written and self.reads[var] == uses or nil
end

-- Blocks

local function survey(block, found)
  for _, step in ipairs(block) do
    found.last, found.cases = step, found.cases + (step.kind == "case" and 1 or 0)
    if step.block then survey(step.block, found) end
  end
  return found
end

---The If that reads as a check: the last step on its level, where there is no other.
local function sole_check(block)
  local found = survey(block, { cases = 0 })
  local last = found.last
  return found.cases == 1 and last.kind == "case" and #last.arms == 1 and last or nil
end

local ADD = {}

---Where a block has several alternatives, the first step of each says how far that one goes.
local function add_alternatives(self, block, check)
  for index, step in ipairs(block) do
    local first = #self.steps + 1
    ADD[step.kind](self, step, check)
    if #block > 1 then
      local length = #self.steps - first + 1
      self.steps[first].alternative = { index = index, count = #block, length = length }
    end
  end
end

local function add_block(self, block)
  add_alternatives(self, block, sole_check(block))
end

local function returned_boolean(steps)
  local value = #steps == 1 and steps[1].kind == "return" and steps[1].value.content
  return value and value.kind == "literal" and (value.text == "true" or value.text == "false")
end

---Writes a list of its own with `write`.
local function inner_list(self, write, ...)
  local inner = { algorithm = self.algorithm, reads = self.reads, locate = self.locate, steps = {} }
  write(inner, ...)
  local steps = inner.steps
  if not returned_boolean(steps) then return { kind = "block", steps = steps } end
  return { kind = "short_return", value = steps[1].value, place = steps[1].place }
end

function ADD.let(self, step, check)
  local unwrap = unwrapping(self, step, check)
  if unwrap then
    local value = { kind = "unwrapped", operand = convert(step.inputs[1], WORDS) }
    add(self, step, let(unwrap.outputs[1], value))
    return add_block(self, unwrap.block)
  end
  local node = let(step.outputs[1], value_of(step.inputs[1]))
  node.narrows = only_narrows(self, step, check)
  add(self, step, repeated(step, node))
  return add_alternatives(self, step.block, check)
end

function ADD.rule(self, step, check)
  add(self, step, repeated(step, rule(step)))
  return add_alternatives(self, step.block, check)
end

local function add_check(self, step)
  local arm = step.arms[1]
  add(self, arm, { kind = "check", condition = conditions.of_arm(step, arm) })
  local next_index = #self.steps + 1
  add_block(self, arm.block)
  if #arm.block == 1 and opening_let(step, arm) then self.steps[next_index].checked = true end
end

local function branch(self, step, arm, kind)
  local opening = opening_let(step, arm)
  if not opening then
    local condition = conditions.of_arm(step, arm)
    return { kind = kind, condition = condition, body = inner_list(self, add_block, arm.block) }
  end
  local rest = table.move(opening.block, 1, #opening.block, 1, {})
  table.move(arm.block, 2, #arm.block, #rest + 1, rest)
  return {
    kind = kind .. "_let",
    condition = conditions.of_arm(step, arm),
    pattern = expressions.as_code(opening.outputs[1], WORDS),
    value = convert(step.subject, WORDS),
    narrows = only_narrows(self, opening, sole_check(rest)),
    body = inner_list(self, add_block, rest),
  }
end

local function is_boolean_guard(arm)
  local operand = arm.guard.kind == "equal" and not arm.guard.negated and arm.guard.operand
  return operand and type(operand.value) == "boolean"
end

---Whether the last arm needs no condition. Before an `Otherwise`, a let that repeats it will do.
local function ends_in_else(self, step)
  local arms = step.arms
  return step.total
    or #arms == 2 and is_boolean_guard(arms[1]) and is_boolean_guard(arms[2])
    or self.algorithm.otherwise[1] and opening_let(step, arms[#arms])
end

local function add_branches(self, step)
  local arms = step.arms
  for index, arm in ipairs(arms) do
    if index > 1 and index == #arms and ends_in_else(self, step) then
      add(self, arm, { kind = "else", body = inner_list(self, add_block, arm.block) })
    else
      add(self, arm, branch(self, step, arm, index == 1 and "if" or "else_if"))
    end
  end
end

function ADD.case(self, step, check)
  return (step == check and add_check or add_branches)(self, step)
end

function ADD.hold(self, step)
  local arms = step.arms
  if #arms == 1 then return add_check(self, step) end
  if arms[1].guard.negated then step.arms = { arms[2], arms[1] } end
  add_branches(self, step)
end

function ADD.result(self, step)
  local callable, outputs = self.algorithm.callable, step.outputs
  if not callable.notation then
    add(self, step, { kind = "return", value = value_of(outputs[1]) })
  elseif not outputs[1] then
    add(self, step, { kind = "success" })
  else
    local described = callable.hints.prose_out
        and conditions.outputs(callable, self.algorithm.inputs, outputs)
      or series(sl.map(outputs, convert, WORDS))
    add(self, step, { kind = "result", outputs = described })
  end
end

local function add_algorithm(self, algorithm)
  local body, fallback = algorithm.body, algorithm.otherwise
  if not fallback[1] then return add_block(self, body) end
  add_alternatives(self, body, nil)
  local origin = fallback[1].arms and fallback[1].arms[1] or fallback[1]
  add(self, origin, { kind = "otherwise", body = inner_list(self, add_block, fallback) })
end

---The steps of an algorithm, which is used up by this.
---@param algorithm sl.Algorithm
---@param locate fun(place: table): prose.Place
---@return prose.Node
return function(algorithm, locate)
  expand(algorithm)
  local reads = sl.block_usage(algorithm.body, algorithm.otherwise).reads
  local self = { algorithm = algorithm, reads = reads, locate = locate }
  return inner_list(self, add_algorithm, algorithm)
end
