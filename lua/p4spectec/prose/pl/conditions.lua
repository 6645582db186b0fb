-- The conditions of steps in PL: tests of values, and whether relations hold.

local expressions = require "p4spectec.prose.pl.expressions"
local sl = require "p4spectec.prose.pl.sl"

local WORDS, convert = expressions.WORDS, expressions.convert

local conditions = {}

-- Guards

local function shape_of(constructor)
  local parts = sl.map(constructor.notation, function(text)
    return text and { kind = "atom", text = text } or { kind = "hole" }
  end)
  return { kind = "code", content = { kind = "shape", parts = parts } }
end

local function has_slots(constructor)
  for _, text in ipairs(constructor.notation) do
    if not text then return true end
  end
end

local TESTS = {}

function TESTS.shape(guard)
  local positive = has_slots(guard.constructor) and "matches" or "is_case"
  return { kind = guard.negated and "mismatches" or positive, shape = shape_of(guard.constructor) }
end

function TESTS.length(guard)
  if guard.length > 0 then return { kind = "has_length", length = guard.length } end
  return { kind = guard.negated and "is_not_empty" or "is_empty" }
end

function TESTS.present(guard)
  return { kind = guard.negated and "is_none" or "is_defined" }
end

local function of_guard(subject, guard)
  if not TESTS[guard.kind] then
    return convert({ kind = guard.kind, tested = guard.type, subject, guard.operand }, WORDS)
  end
  local test = TESTS[guard.kind](guard)
  test.subject = convert(subject, WORDS)
  return test
end

local function slotless_case(exp)
  exp = sl.without_casts(exp)
  return exp.kind == "case" and not exp[1] and exp.constructor
end

---A comparison with a slotless case, or with an absent option on the right, tests a shape.
local function of_written(exp)
  if exp.kind ~= "equal" and exp.kind ~= "not_equal" then return convert(exp, WORDS) end
  local left, right, negated = exp[1], exp[2], exp.kind == "not_equal"
  if right.kind == "option" and not right[1] then
    return of_guard(left, { kind = "present", negated = not negated })
  end
  if not slotless_case(right) then
    left, right = right, left
  end
  local constructor = slotless_case(right)
  if not constructor then return convert(exp, WORDS) end
  return of_guard(left, { kind = "shape", constructor = constructor, negated = negated })
end

-- Relations

---The expressions of a judgement in the order of their slots.
---@param relation sl.Callable
---@param inputs sl.Exp[]
---@param outputs sl.Exp[]
---@return table<integer, sl.Exp>
function conditions.slots(relation, inputs, outputs)
  local slots, taken = {}, { [true] = 0, [false] = 0 }
  for slot, is_input in ipairs(relation.is_input) do
    taken[is_input] = taken[is_input] + 1
    slots[slot] = (is_input and inputs or outputs)[taken[is_input]]
  end
  return slots
end

---The outputs of a relation, as its `prose_out` puts them.
---@param relation sl.Callable
---@param inputs sl.Exp[]
---@param outputs sl.Exp[]
---@return prose.Node
function conditions.outputs(relation, inputs, outputs)
  local slots = conditions.slots(relation, inputs, outputs)
  return expressions.phrase(relation.hints.prose_out, slots, WORDS, outputs)
end

---A premise in the notation of its relation, as a link.
---@param step sl.Step
function conditions.judgement(step)
  local relation = step.relation
  local slots = conditions.slots(relation, step.inputs, step.outputs)
  local notation = expressions.notation(relation.notation, slots, expressions.LINKED_CODE)
  return expressions.link("relation", relation.name, { kind = "formula", content = notation })
end

---The inputs of a premise as a hint of its relation puts them, as a link.
---@param step sl.Step
function conditions.described(step, hint)
  local phrase = expressions.phrase(hint, step.inputs, expressions.LINKED_WORDS)
  return expressions.link("relation", step.relation.name, phrase)
end

local function of_hold(step, negated)
  local hint = step.relation.hints[negated and "prose_false" or "prose_true"]
  if hint then return conditions.described(step, hint) end
  return { kind = negated and "fails" or "holds", judgement = conditions.judgement(step) }
end

-- Iteration

local function by_name(a, b)
  return a.whole.name .. " " .. a.whole.dimensions < b.whole.name .. " " .. b.whole.dimensions
end

local function as_code(var)
  return { kind = "code", content = expressions.variable(var) }
end

local function links_among(loop, variables)
  local links = {}
  for _, link in ipairs(loop.links) do
    links[#links + 1] = variables[link.element] and link or nil
  end
  table.sort(links, by_name)
  return links
end

local function range(link)
  return { kind = "range", element = as_code(link.element), whole = as_code(link.whole) }
end

---What each loop of a step runs over and what it builds, innermost first.
---@param step sl.Step
---@return { sign: string, ranges: prose.Node, collected: prose.Node[] }[]
function conditions.rounds(step)
  local usage, rounds = sl.round_usage(step), {}
  for depth = #step.loops, 1, -1 do
    local loop = step.loops[depth]
    table.insert(rounds, {
      sign = loop.sign,
      ranges = { kind = "series", items = sl.map(links_among(loop, usage.reads), range) },
      collected = sl.map(links_among(loop, usage.binds), function(link)
        return as_code(link.whole)
      end),
    })
    sl.leave_loop(usage, loop)
  end
  return rounds
end

---@param step sl.Step a case or a hold
---@param arm sl.Arm
---@return prose.Node
function conditions.of_arm(step, arm)
  local condition = step.kind == "hold" and of_hold(step, arm.guard.negated)
    or arm.written and of_written(arm.written)
    or of_guard(step.subject, arm.guard)
  for _, round in ipairs(step.loops and step.loops[1] and conditions.rounds(step) or {}) do
    condition = { kind = "for_all", condition = condition, ranges = round.ranges }
  end
  return condition
end

return conditions
