-- Runs each test of a campaign on two specs, inside a worker. A test on which they differ runs
-- again on copies of the specs that record their rules, to find the ones that decide.

local Tester = require "p4spectec.campaign.tester"
local copy = require "p4spectec.base.copy"
local firings = require "p4spectec.campaign.firings"

---One part of what a script makes a program do: the answer to a packet, or a program's output.
---@class p4spectec.campaign.Step
---@field file string
---@field line? integer
---@field text string such as "sends 00FF on port 1"

---A spec of the two, and what it made of the current test.
---@class p4spectec.campaign.Side
---@field setup table
---@field tester p4spectec.campaign.Tester
---@field reply p4spectec.campaign.Reply
---@field steps p4spectec.campaign.Step[]
---@field recording? { tester: p4spectec.campaign.Tester, take: function }

---@class p4spectec.campaign.Comparison
---@field sides p4spectec.campaign.Side[] ours and theirs
local Comparison = {}
Comparison.__index = Comparison

-- Of two long texts that differ, this much is shown around the first difference.
local BEFORE, AFTER = 40, 80

---@param setup table the worker's
---@return p4spectec.campaign.Comparison comparison
---@return p4spectec.campaign.Reply reply
function Comparison.new(setup)
  local options = copy(setup.options, { spec = setup.against })
  local sides =
    { { setup = setup }, { setup = copy(setup, { options = options, coverage = false }) } }
  local replies = {}
  for index, side in ipairs(sides) do
    side.tester, replies[index] = Tester.new(side.setup)
  end
  local is_theirs_faulty = replies[1].verdict == "pass" and replies[2].verdict ~= "pass"
  return setmetatable({ sides = sides }, Comparison), replies[is_theirs_faulty and 2 or 1]
end

local function answer(side, test)
  local counters
  side.steps = {}
  side.reply, counters = side.tester:answer(test, function(step)
    table.insert(side.steps, step)
  end)
  return counters
end

---Runs the test again, and gives the rules that fire up to a step, and those of that step alone.
---@return p4spectec.campaign.Firing[] all
---@return p4spectec.campaign.Firing[] last
---@return table? program
local function record(side, test, last_step)
  if not side.recording then
    local tester, reply = Tester.new(copy(side.setup, { coverage = true }))
    if reply.verdict ~= "pass" then error(reply.diagnostics[1].message, 0) end
    side.recording = { tester = tester, take = firings.recorder(tester.spec) }
  end
  local tester, take = side.recording.tester, side.recording.take
  local prepared = tester:prepare(copy(test, { is_first = true }))
  if prepared.program and (test.stf or test.output) then tester:start(prepared, test) end
  local all, last, count = take(), {}, 0
  if last_step then
    tester:run(copy(test, { is_first = false }), function()
      count = count + 1
      if count > last_step then return tester.spec:_take_firings() end
      last = take()
      table.move(last, 1, #last, #all + 1, all)
    end)
    take()
  end
  return all, last, prepared.program
end

---Puts a note on what a side did before its other diagnostics.
---@param rule? p4spectec.campaign.Rule
local function note(side, place, message, rule)
  table.insert(side.reply.diagnostics, 1, {
    file = place.file,
    line = place.line,
    column = place.column,
    text = place.column and place.text,
    severity = "note",
    message = rule and ("%s, by the rule at %s:%d"):format(message, rule.file, rule.line)
      or message,
    rule = rule and rule.name,
  })
end

local function excerpt(text, other)
  local offset = 1
  while offset <= #text and text:byte(offset) == other:byte(offset) do
    offset = offset + 1
  end
  local first, last = math.max(1, offset - BEFORE), offset + AFTER
  if first <= BEFORE then first = 1 end
  local opening = first > 1 and text:match "^%S* ?" .. "..." or ""
  return opening .. text:sub(first, last) .. (last < #text and "..." or "")
end

local function explain_step(ours, theirs, test, index)
  local our_all, our_last = record(ours, test, index)
  local their_all, their_last = record(theirs, test, index)
  local our_rule, their_rule = firings.parting(our_last, their_last)
  if not our_rule then
    our_rule, their_rule = firings.parting(our_all, their_all)
  end
  local our_step, their_step = ours.steps[index], theirs.steps[index]
  note(ours, our_step, excerpt(our_step.text, their_step.text), our_rule)
  note(theirs, their_step, excerpt(their_step.text, our_step.text), their_rule)
end

---The side that stopped has its rule already; this finds what the other did at that place.
local function explain_stop(stopped, other, test)
  local stop = stopped.reply.diagnostics[1]
  if not (stop and stop.rule and stop.column) then return end
  local fired, _, program = record(other, test, other.steps[1] and #stopped.steps + 1)
  local rule = program and firings.accepting(fired, program, stop)
  if rule then note(other, stop, "this is accepted", rule) end
end

---The first step that both took, and in which they differ.
local function differing_step(ours, theirs)
  for index = 1, math.min(#ours.steps, #theirs.steps) do
    if ours.steps[index].text ~= theirs.steps[index].text then return index end
  end
end

local PROGRESS = { error = 0, fail = 1, pass = 2 }

local function has_stopped_sooner(side, other)
  if #side.steps ~= #other.steps then return #side.steps < #other.steps end
  return PROGRESS[side.reply.verdict] < PROGRESS[other.reply.verdict]
end

---How the sides differ, if they do. Their replies get notes on it.
---@return "verdicts"|"outputs"|nil
local function difference_of(ours, theirs, test)
  local index = differing_step(ours, theirs)
  if index then
    explain_step(ours, theirs, test, index)
  elseif has_stopped_sooner(ours, theirs) then
    explain_stop(ours, theirs, test)
  elseif has_stopped_sooner(theirs, ours) then
    explain_stop(theirs, ours, test)
  else
    return nil
  end
  return ours.reply.verdict == theirs.reply.verdict and "outputs" or "verdicts"
end

---Our reply and counters. If the specs differ, the reply has theirs as `against`.
---@param test table
---@return p4spectec.campaign.Reply reply
---@return integer[] counters
function Comparison:answer(test)
  local ours, theirs = table.unpack(self.sides)
  local counters = answer(ours, test)
  answer(theirs, test)
  local difference = difference_of(ours, theirs, test)
  ours.reply.against = difference
    and {
      difference = difference,
      verdict = theirs.reply.verdict,
      diagnostics = theirs.reply.diagnostics,
    }
  return ours.reply, counters
end

return Comparison
