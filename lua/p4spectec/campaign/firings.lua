-- The rules that fired in a run, in order, and which of them decided a difference between specs.

local callee_of = require("p4spectec.campaign.coverage").callee_of

---@class p4spectec.campaign.Rule
---@field name string
---@field file string
---@field line integer

---@class p4spectec.campaign.Firing
---@field rule p4spectec.campaign.Rule
---@field position integer of its first input that has one, or 0
---@field inputs integer a hash, which is the same for equal values of any spec
---@field outputs integer likewise

local firings = {}

---From now on, gives those that have fired since it was last called.
---@param spec p4spectec.Spec loaded with `coverage`
---@return fun(): p4spectec.campaign.Firing[]
function firings.recorder(spec)
  local rules = {}
  for _, rule in ipairs(spec:coverage()) do
    rules[rule.counter] = rule
  end
  spec:_take_firings()
  return function()
    local packed, list = spec:_take_firings(), {}
    for offset = 1, #packed, 16 do
      local counter, position, inputs, outputs = ("I4I4I4I4"):unpack(packed, offset)
      list[#list + 1] =
        { rule = rules[counter], position = position, inputs = inputs, outputs = outputs }
    end
    return list
  end
end

---How well a rule that fired at `place` answers one that failed at `rejection`; nil if not at all.
local function closeness(rule, place, rejection)
  if not place or place.file ~= rejection.file or place.line ~= rejection.line then return nil end
  -- A phrase that starts later cannot hold the rejected one.
  if place.column > rejection.column then return nil end
  return 2 * place.column + (callee_of(rule.name) == callee_of(rejection.rule) and 1 or 0)
end

---The rule that accepted the phrase that another spec rejected. Of several for that phrase it is
---the one of the same relation, or else the outermost.
---@param fired p4spectec.campaign.Firing[]
---@param program { place: function }
---@param rejection { file: string, line: integer, column: integer, rule: string }
---@return p4spectec.campaign.Rule?
function firings.accepting(fired, program, rejection)
  local places, best, best_closeness = {}, nil, nil
  for _, firing in ipairs(fired) do
    local position = firing.position
    if position > 0 and not firing.rule.name:find "^%$" then
      if places[position] == nil then places[position] = program:place(position) or false end
      local close = closeness(firing.rule, places[position], rejection)
      if close and (not best or close >= best_closeness) then
        best, best_closeness = firing.rule, close
      end
    end
  end
  return best
end

local function call_of(firing)
  return callee_of(firing.rule.name) .. " " .. firing.inputs
end

---Versions of one spec share most of their rules. Two others have some names in common by chance,
---which stand for different things.
local function are_related(ours, theirs)
  local is_shared, balance = {}, 0
  for _, firing in ipairs(theirs) do
    is_shared[callee_of(firing.rule.name)] = true
  end
  for _, firing in ipairs(ours) do
    balance = balance + (is_shared[callee_of(firing.rule.name)] and 1 or -1)
  end
  return balance >= 0
end

---The first call to end that both specs make, on equal inputs, and that gives different outputs.
---@param ours p4spectec.campaign.Firing[]
---@param theirs p4spectec.campaign.Firing[]
---@return p4spectec.campaign.Rule? ours
---@return p4spectec.campaign.Rule? theirs
function firings.parting(ours, theirs)
  if not are_related(ours, theirs) then return nil end
  local answers = {}
  for _, firing in ipairs(theirs) do
    local call = call_of(firing)
    answers[call] = answers[call] or { rule = firing.rule }
    answers[call][firing.outputs] = true
  end
  for _, firing in ipairs(ours) do
    local answer = answers[call_of(firing)]
    if answer and not answer[firing.outputs] then return firing.rule, answer.rule end
  end
end

return firings
