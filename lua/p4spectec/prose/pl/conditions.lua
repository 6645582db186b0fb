-- Goals as sentences: that a test passes, that a value matches, that a relation holds.

local expressions = require "p4spectec.prose.pl.expressions"
local il = require "p4spectec.prose.pl.il"
local patterns = require "p4spectec.prose.pl.patterns"
local phrases = require "p4spectec.prose.pl.phrases"
local relations = require "p4spectec.prose.pl.relations"

local value = expressions.value

local conditions = {}

---All of some conditions, tried in turn.
---@param list prose.Node[]
---@return prose.Node
function conditions.all(list)
  local all = list[2] and expressions.side(list[1], "and") or list[1]
  for index = 2, #list do
    all = { kind = "and", left = all, right = expressions.side(list[index], "and") }
  end
  return all
end

local function proviso(hidden)
  local part = hidden.part
  local condition = part.narrowed and expressions.is_a(value(part), part.narrowed)
    or { kind = "is_defined", subject = value(part) }
  local var = il.resolve((part[1] or part).var)
  for _ = 1, var.whole and hidden.depth or 0 do
    local whole = il.resolve(var.whole)
    local loop =
      { sign = whole.dimensions:sub(-1), consumes = { { element = var, whole = whole } } }
    condition, var =
      { kind = "for_all", condition = condition, ranges = expressions.ranges(loop) }, whole
  end
  return condition
end

---A variable that is compared looks just like one that is new.
local function with_known(condition, exps)
  local names, seen = {}, {}
  local function search(pattern)
    local root = pattern.var and not pattern.binds and il.root(pattern.var)
    if root and not seen[root] then
      names[#names + 1], seen[root] = expressions.variable(root), true
    end
    if il.binds(pattern) or pattern.constructor then il.map(pattern, search) end
  end
  il.map(exps, search)
  return names[1] and { kind = "with_known", condition = condition, names = phrases.series(names) }
    or condition
end

---Adds what patterns test without showing it.
local function with_provisos(condition, exps)
  condition = with_known(condition, exps)
  local provisos = il.map(patterns.hidden_tests(exps), proviso)
  if not provisos[1] then return condition end
  return { kind = "provided", condition = condition, proviso = conditions.all(provisos) }
end

local function called(condition, binder)
  if il.root(binder.var).name == "_" then return condition end
  return { kind = "called", condition = condition, name = value(binder) }
end

---That a value matches a pattern with new variables or wildcards.
local function matching(subject, pattern, negated)
  if pattern.narrowed then
    return called(expressions.is_a(subject, pattern.narrowed, negated), pattern)
  elseif pattern.kind == "option" and il.is_plain_binder(pattern[1]) then
    return called({ kind = "is_defined", subject = subject }, pattern[1])
  elseif pattern.kind == "option" then
    return matching(subject, pattern[1])
  elseif pattern.kind == "cons" and il.all(pattern, il.is_wildcard) then
    return { kind = "is_not_empty", subject = subject }
  elseif pattern.kind == "list" and il.all(pattern, il.is_wildcard) then
    return { kind = "has_length", subject = subject, length = #pattern }
  end
  local noun, content = expressions.noun_of(pattern)
  if noun and il.is_plain_binder(content) then
    local shape =
      phrases.link("type", pattern.constructor.origin, phrases.text(phrases.article(noun) .. noun))
    return called({ kind = "is_case", subject = subject, shape = shape }, content)
  end
  local shape = value(pattern)
  local is_words = shape.kind == "phrase" or shape.kind == "link"
  return with_provisos(
    { kind = is_words and "is_case" or "matches", subject = subject, shape = shape },
    { pattern }
  )
end

local SENTENCES = {}

function SENTENCES.test(goal)
  return expressions.condition(goal.inputs[1], goal.negated)
end

function SENTENCES.match(goal)
  local input, pattern = goal.inputs[1], goal.outputs[1]
  if not il.binds(pattern) then
    return expressions.condition({ kind = "equal", input, pattern }, goal.negated)
  end
  local subject = phrases.loose(value(input))
  if il.is_wildcard(pattern) then return { kind = "exists", subject = subject } end
  return matching(subject, pattern, goal.negated)
end

---"The result of" a relation fails where that does, so it suits only what must be so anyway.
function SENTENCES.call(goal, is_required)
  local relation, inputs, outputs = goal.relation, goal.inputs, goal.outputs
  if not outputs[1] then
    return expressions.predicate(relation, inputs, goal.negated)
      or {
        kind = goal.negated and "fails" or "holds",
        judgement = relations.judgement(relation, inputs, {}),
      }
  end
  local subject = relations.application(relation, inputs)
  if il.all(outputs, il.is_wildcard) then return { kind = "succeeds", subject = subject } end
  if is_required and not (outputs[2] or il.binds(outputs[1])) then
    local result = { kind = "result_of", inputs = subject }
    return { kind = "equal", left = result, right = phrases.loose(value(outputs[1])) }
  end
  return with_provisos(
    { kind = "gives", subject = subject, outputs = relations.outputs(relation, inputs, outputs) },
    outputs
  )
end

---One round of a goal.
---@param goal prose.Goal
---@param is_required? boolean whether it is checked, and not asked by an If
---@return prose.Node
function conditions.of_round(goal, is_required)
  return SENTENCES[goal.kind](goal, is_required)
end

---@param goal prose.Goal
---@param is_required? boolean
---@return prose.Node
function conditions.of(goal, is_required)
  local condition = conditions.of_round(goal, is_required)
  for depth = #goal.loops, 1, -1 do
    condition =
      { kind = "for_all", condition = condition, ranges = expressions.ranges(goal.loops[depth]) }
  end
  return condition
end

return conditions
