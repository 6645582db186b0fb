-- Tries mutants of one seed, inside a worker.
--
-- Most mutants tell nothing new, and the counters of coverage show that at once. Only if a mutant
-- hits a counter that is *watched* is it asked why it failed, and read again from its text. The
-- engine remembers calls, such as those that check the headers, and counts them only once. So just
-- the first hit of a counter is sure to be seen, and to be repeatable a hunt ignores later ones.

local Mutator = require "p4spectec.generate.mutator"
local interruption = require "p4spectec.base.interruption"
local uv = require "luv"

---@class p4spectec.generate.Hunt
---@field seed string a file
---@field donor string another, to take phrases from
---@field aims integer[] the numbers of the targets to mutate near
---@field open integer[] those of all targets that are wanted
---@field unfired integer[] the counters of the rules that no seed fires
---@field mutants integer
---@field random integer
---@field deadline? integer in milliseconds of the monotonic clock

---@class p4spectec.generate.Catch
---@field tried integer
---@field finds { text: string, targets: integer[] }[] rejected, because of these open targets
---@field seeds { text: string, rules: integer[] }[] accepted, by these unfired rules
---@field errors { text: string, cause: string }[] without a verdict
---@field missed integer[] counters that were hit to no avail

local hunt = {}

---Checks a program afresh, and finds where each rule fired. One whose inputs have no position, such
---as a rule on types, counts for the next that has one, which is its caller or close to it.
---@param draft p4spectec.Draft
---@param at table<integer, p4spectec.generate.Phrase> the program's own phrases, by position
---@return table<integer, p4spectec.generate.Phrase[]> by the counter of the rule
---@return p4spectec.Failure? cause
function hunt.trace(draft, at)
  local engine, places, waiting = draft.spec._engine, {}, {}
  engine:take_firings()
  local cause = draft.judge(draft.value)
  local firings = engine:take_firings(true)
  for offset = 1, #firings, 16 do
    local counter, position = ("I4I4"):unpack(firings, offset)
    waiting[counter] = true
    if position > 0 then
      for rule in pairs(waiting) do
        waiting[rule] = nil
        if at[position] then
          places[rule] = places[rule] or {}
          table.insert(places[rule], at[position])
        end
      end
    end
  end
  return places, cause
end

---For each aim, the phrases on which its rule fired, or else the other rules of its relation.
local function anchors_of(targets, aims, places, root)
  local anchors = {}
  for index, number in ipairs(aims) do
    local target = targets[number]
    local list = places[target.rule] or {}
    for _, rule in ipairs(not list[1] and target.rules or {}) do
      table.move(places[rule] or {}, 1, #(places[rule] or {}), #list + 1, list)
    end
    anchors[index] = list[1] and list or { root }
  end
  return anchors
end

---@param causes p4spectec.generate.Causes
---@param wanted table<integer, integer> the numbers of some targets, by their sites
---@return integer[] numbers of those that are among the causes, outermost first
function hunt.blamed(causes, wanted)
  local numbers, seen = {}, {}
  for _, site in ipairs(causes) do
    numbers[#numbers + 1], seen[site] = not seen[site] and wanted[site] or nil, true
  end
  return numbers
end

local Hunter = {}
Hunter.__index = Hunter

---The watched counters that were hit since the last call, which are then watched no more.
function Hunter:take_hits()
  local watched, hits = self.watched, nil
  for _, counter in ipairs(self.engine:take_coverage(true)) do
    if watched[counter] then
      hits = hits or {}
      hits[#hits + 1], watched[counter] = counter, nil
    end
  end
  return hits
end

function Hunter:blamed(cause)
  return hunt.blamed(self.subject:causes(cause), self.open)
end

function Hunter:keep_rejected(value, cause)
  if not self:blamed(cause)[1] then return end
  local text = self.draft.source(value)
  local again, other = self.subject:judge_text(text)
  local numbers = other and self:blamed(other) or {}
  if not numbers[1] or again.diagnose(other).kind ~= "failure" then return end
  table.insert(self.catch.finds, { text = text, targets = numbers })
  for _, number in ipairs(numbers) do
    self.open[self.targets[number].site] = nil
  end
end

function Hunter:keep_accepted(value, hits)
  local rules = {}
  for _, counter in ipairs(hits) do
    rules[#rules + 1] = self.unfired[counter] and counter
  end
  local text = rules[1] and self.draft.source(value)
  if not text then return end
  local again, cause = self.subject:judge_text(text)
  if again and not cause then table.insert(self.catch.seeds, { text = text, rules = rules }) end
end

function Hunter:keep_error(value, cause)
  local key = self.subject:causes(cause)[1]
  if self.errors[key] then return end
  local text = self.draft.source(value)
  local _, other = self.subject:judge_text(text)
  self.errors[key] = other and other.kind == "error" and self.subject:causes(other)[1] == key
  if self.errors[key] then table.insert(self.catch.errors, { text = text, cause = key }) end
end

function Hunter:consider(value, cause)
  local hits, is_error = self:take_hits(), cause and cause.kind == "error"
  if is_error then
    self:keep_error(value, cause)
  elseif not hits then
    return
  elseif cause then
    self:keep_rejected(value, cause)
  else
    self:keep_accepted(value, hits)
  end
  self:take_hits()
  table.move(hits or {}, 1, #(hits or {}), #self.catch.missed + 1, self.catch.missed)
end

local function new_hunter(subject, targets, draft, task)
  local self = { subject = subject, targets = targets, draft = draft, engine = draft.spec._engine }
  self.watched, self.open, self.unfired, self.errors = {}, {}, {}, {}
  self.catch = { tried = 0, finds = {}, seeds = {}, errors = {}, missed = {} }
  for _, number in ipairs(task.open) do
    self.watched[targets[number].counter], self.open[targets[number].site] = true, number
  end
  for _, counter in ipairs(task.unfired) do
    self.watched[counter], self.unfired[counter] = true, true
  end
  return setmetatable(self, Hunter)
end

---@param subject p4spectec.generate.Subject
---@param targets p4spectec.Target[]
---@param task p4spectec.generate.Hunt
---@param words string[] texts that the rules know
---@return p4spectec.generate.Catch|{} empty if it is too late
function hunt.run(subject, targets, task, words)
  local function is_late()
    return task.deadline and uv.hrtime() // 1e6 > task.deadline
  end
  local draft = not is_late() and subject:read(task.seed)
  if not draft then return {} end
  local mutator = Mutator.new(draft, subject:read(task.donor) or draft, words)
  local anchors = anchors_of(targets, task.aims, hunt.trace(draft, mutator.at), mutator.root)
  draft.spec:_take_coverage()
  local hunter = new_hunter(subject, targets, draft, task)
  math.randomseed(task.random)
  for count = 1, task.mutants do
    if is_late() then break end
    local near = anchors[math.random(#anchors)]
    local made, value = interruption.pcall(mutator.mutate, mutator, near[math.random(#near)])
    local cause = made and draft.judge(value)
    if made then hunter:consider(value, cause) end
    -- Some targets take several changes, so a hunt strays from its seed by valid steps.
    if made and not cause and count > task.mutants // 3 and math.random(3) == 1 then
      mutator:adopt(value)
    end
    hunter.catch.tried = count
  end
  return hunter.catch
end

return hunt
