-- Decides what has a name, and which.
--
-- A call stands where its value is used, as long as the sentence stays easy to read. One that would
-- overload it gets a step of its own, and a name. In the end no two variables in scope share a
-- name, and those that nobody reads have none.

local expressions = require "p4spectec.prose.pl.expressions"
local hints = require "p4spectec.prose.pl.hints"
local il = require "p4spectec.prose.pl.il"
local phrases = require "p4spectec.prose.pl.phrases"
local plan = require "p4spectec.prose.pl.plan"

local naming = {}

-- What one step can bear: words and pieces of code, phrases in parentheses, and calls in calls.
local MOST_WORDS, MOST_ASIDES, MOST_DEPTH = 36, 2, 4

---@class prose.Namer: prose.Planner
---@field describe fun(goal: prose.Goal): table the nodes of a goal, to see how it reads

local function is_aside(node)
  return node.kind == "group" and expressions.origins[node.content]
end

local LEAVES = { variable = true, call = true, literal = true, string = true, atom = true }

---How many words and asides a step has, and whether an aside holds another.
local function load_of(step)
  local words, asides, nests = 0, 0, false
  phrases.any(step, function(node)
    if node.kind == "text" then words = words + select(2, node.text:gsub("%S+", "")) end
    if LEAVES[node.kind] then words = words + 1 end
    if is_aside(node) and is_aside(node).kind ~= "case" then
      asides, nests = asides + 1, nests or phrases.any(node.content, is_aside)
    end
  end)
  return words, asides, nests
end

local function is_overloaded(step, most_asides)
  local words, asides, nests = load_of(step)
  return words > MOST_WORDS or asides > most_asides or nests
end

-- Giving a call its own step

local function weight_of(exp)
  local words, asides = load_of(expressions.value(exp))
  return words + asides * MOST_WORDS
end

---How deeply calls nest in expressions, and the innermost call that others make too deep. This
---needs no words, which take long to find for such an expression.
local function depth_of(exps)
  local deepest = 0
  for _, exp in ipairs(exps) do
    local depth, found = depth_of(exp)
    if found and not exp.loop then return depth, found end
    deepest = math.max(deepest, exp.kind == "call" and depth + 1 or depth)
    if deepest >= MOST_DEPTH and exps.kind == "call" then return deepest, exp end
  end
  return deepest
end

local CONNECTIVES = { ["and"] = true, ["or"] = true, implies = true }

---The parts of an expression that a reader may skip: the right side of "or", and the arguments of
---a call that reads as "a if b, else c".
local function skippable(exp)
  if CONNECTIVES[exp.kind] then return { exp[2] } end
  for _, piece in ipairs(exp.kind == "call" and exp.callee and hints.of_call(exp.callee) or {}) do
    if piece.text and piece.text:find ", else " then return exp end
  end
  return {}
end

---A call that cannot stay where it is. The engine skips nothing, so a call that may fail must come
---before such a part.
local function misplaced_call(self, goal)
  local call = select(2, depth_of(goal.inputs))
  il.find(goal.inputs, function(exp)
    call = call or plan.failing_call(self, skippable(exp), true)
    return call
  end, true)
  return call
end

---The heaviest call inside a goal's inputs. The one call that a goal consists of cannot move.
local function heaviest_call(goal)
  local heaviest, most = nil, 0
  il.find(goal.inputs, function(exp)
    local is_whole = exp == goal.inputs[1] and not goal.inputs[2] and not goal.relation
    local is_call = exp.kind == "call" or exp.kind == "update" or exp.kind == "iterate"
    if not is_call or is_whole or expressions.value(exp).kind == "code" then return end
    local weight = weight_of(exp)
    if weight > most then
      heaviest, most = exp, weight
    end
  end, true)
  return most > 4 and heaviest or nil
end

---A changed context is named after the one that it was made from.
local function binder_for(exp)
  local model = il.find(exp, function(part)
    return part.var and part.type and part.type.text == exp.type.text
  end, true)
  local name = model and il.root(model.var).name:match "^[^_']+"
  return il.binder(exp.type, name)
end

---Takes calls out of the goals that they overload.
---@param chain prose.Goal
---@param self prose.Namer
function naming.unload(chain, self)
  while chain.next do
    local goal, call = chain.next, nil
    if not goal.loops[1] then
      call = misplaced_call(self, goal)
        or is_overloaded(self.describe(goal), MOST_ASIDES) and heaviest_call(goal)
    end
    if call then
      local binder = binder_for(call)
      local inputs = { il.replace(call, il.use(binder)) }
      chain.next = {
        kind = "match",
        inputs = inputs,
        outputs = { binder },
        loops = {},
        origin = goal.origin,
        next = goal,
      }
    else
      chain = goal
    end
  end
end

-- Putting a call where it is used

local function each_read(goal, visit)
  local function visit_loop(loop)
    for _, link in ipairs(loop.consumes) do
      visit(link.whole)
    end
  end
  local function visit_exp(exp)
    if exp.var and not exp.binds then visit(exp.var, exp) end
    if exp.loop then visit_loop(exp.loop) end
  end
  il.map(goal.loops, visit_loop)
  il.find(goal.inputs, visit_exp)
  il.find(goal.outputs, visit_exp)
end

---The one goal after `let` that reads its variable, and where, if that is outside all iteration.
local function only_use(let)
  local var, count, user, use = let.outputs[1].var, 0, nil, nil
  local goal = let.next
  while goal and count < 2 do
    each_read(goal, function(read, exp)
      if il.resolve(read) == var then
        count, user, use = count + 1, goal, exp
      end
    end)
    goal = goal.next
  end
  local is_free = count == 1
    and not user.loops[1]
    and il.find(user.inputs, function(exp)
      return exp == use
    end, true)
  return is_free and user, use
end

---A call that may fail stays in its place among the steps.
local function inline(self, let)
  if let.kind ~= "match" or let.loops[1] or not il.is_plain_binder(let.outputs[1]) then
    return false
  end
  local user, use = only_use(let)
  if not (user and (user == let.next or plan.is_sure(self, let))) then return false end
  local before = load_of(self.describe(user))
  local variable = il.replace(use, let.inputs[1])
  local step = self.describe(user)
  -- A hint may leave an argument out.
  local fits = not is_overloaded(step, 1) and not misplaced_call(self, user)
  if fits and load_of(step) > before then return true end
  il.replace(use, variable)
  return false
end

---A rule whose result is that of its last premise needs no names for it.
local function pass_on(call)
  local result = call.next
  if call.kind ~= "call" or call.loops[1] or result.kind ~= "result" or result.relation then
    return
  end
  if not call.outputs[1] or #call.outputs ~= #result.inputs then return end
  for index, pattern in ipairs(call.outputs) do
    local var = result.inputs[index].var
    if not (il.is_plain_binder(pattern) and var and il.resolve(var) == pattern.var) then return end
  end
  call.kind, call.outputs, call.next = "result", {}, nil
end

---Drops the names that a chain uses only once.
---@param chain prose.Goal
---@param self prose.Namer
function naming.inline(chain, self)
  local links = {}
  while chain.next and not chain.next.is_inlined do
    table.insert(links, chain)
    chain, chain.next.is_inlined = chain.next, true
  end
  for index = #links, 1, -1 do
    local goal = links[index].next
    if inline(self, goal) then
      links[index].next = goal.next
    else
      pass_on(goal)
    end
  end
end

-- Names

local function note_reads(steps, is_read)
  for _, step in ipairs(steps) do
    for _, goal in ipairs(step.goals) do
      each_read(goal, function(var)
        is_read[il.root(var)] = true
      end)
    end
    note_reads(step.body or {}, is_read)
  end
  return is_read
end

-- The key under which a scope has the abbreviations of types.
local SHORT_NAMES = {}

---Primes a name until it is not taken, and takes it.
local function take_name(var, taken)
  var.name = var.is_made_up and taken[SHORT_NAMES][var.name] or var.name
  local name, primes = var.name, 0
  while taken[name] do
    primes = primes + 1
    name = primes < 3 and var.name:gsub("'+$", "") .. ("'"):rep(primes)
      or var.name:match "^[^_']*" .. "_" .. primes
  end
  var.name, taken[name] = name, true
end

---An unread variable keeps its name where that tells what it matches.
local function name_binders(exps, taken, is_read, is_top)
  for _, exp in ipairs(exps) do
    local var = exp.binds and il.root(exp.var)
    if var and var.name ~= "_" then
      if not is_read or is_read[var] or exp.narrowed and not is_top then
        take_name(var, taken)
      else
        var.name = "_"
      end
    elseif exp.kind == "option" and exp[1] and exp[1].binds and not is_top then
      -- It is named in the proviso that it is present.
      local content = il.root(exp[1].var)
      if content.name == "_" then content.name = exp[1].type.name end
      take_name(content, taken)
    else
      name_binders(exp, taken, is_read, is_top and exp.kind == "option")
    end
  end
end

local function name_steps(steps, taken, is_read)
  for _, step in ipairs(steps) do
    local scope = step.body and setmetatable({}, { __index = taken }) or taken
    for _, goal in ipairs(step.goals) do
      name_binders(goal.outputs, scope, is_read, goal.kind == "match")
    end
    name_steps(step.body or {}, scope, is_read)
  end
end

---Gives the variables of an algorithm their final names.
---@param inputs il.Exp[]
---@param steps prose.Step[]
---@param short_names table<string, string> for the names of some types, as "n" for "nat"
function naming.assign(inputs, steps, short_names)
  local taken = { [SHORT_NAMES] = short_names }
  name_binders(inputs, taken)
  name_steps(steps, taken, note_reads(steps, {}))
end

return naming
