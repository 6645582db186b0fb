-- What the workers of `generate` do in place of running tests: survey a program, hunt among its
-- mutants, and finish what a hunt has caught.

local Subject = require "p4spectec.generate.subject"
local Tester = require "p4spectec.campaign.tester"
local failure = require "p4spectec.base.failure"
local hunt = require "p4spectec.generate.hunt"
local marker = require "p4spectec.campaign.marker"
local options = require "p4spectec.campaign.options"
local phrases = require "p4spectec.generate.phrases"
local sorted_keys = require("p4spectec.base.json").sorted_keys
local source = require "p4spectec.base.source"

---@class p4spectec.generate.Worker
---@field spec p4spectec.Spec
---@field language p4spectec.Language
---@field options table
---@field subject p4spectec.generate.Subject
---@field targets p4spectec.Target[]
---@field numbers table<integer, integer> of the targets, by their sites
local Worker = {}
Worker.__index = Worker

local LONGEST_COMMENT = 200

---@param own? table options on top of the run's
---@return p4spectec.generate.Subject
function Worker:subject_with(own)
  local _, settings = options.split(options.combine(self.options, own))
  settings.spec = self.spec
  return Subject.new(self.language, settings)
end

---Gives the verdict, the targets that are its `causes`, the program's `size`, the rules that are
---`reached` outside its headers, and a `message` if it cannot be a seed. One that needs options of
---its own cannot, as its mutants would need them too, but it counts for the coverage.
function Worker:survey(task)
  local draft, problem = self.subject:read(task.file)
  if not draft and task.options then draft = self:subject_with(task.options):read(task.file) end
  if not draft then return { verdict = failure.verdict(problem), message = problem.message } end
  local all, at = phrases.within(phrases.of(draft)), {}
  for _, phrase in ipairs(all) do
    at[phrase.case and phrase.value:position() or 0] = phrase
  end
  local places, cause = hunt.trace(draft, at)
  local reply = { verdict = failure.verdict(cause), size = #all, reached = sorted_keys(places) }
  local counters = self.spec:_take_coverage()
  reply.causes = cause and hunt.blamed(self.subject:causes(cause), self.numbers)
  problem = problem or cause and draft.diagnose(cause)
  reply.message = problem and problem.message or self.subject:why_unwritable(draft)
  return reply, counters
end

---Rules test for names such as "size", which may be in no seed.
function Worker:hunt(task)
  local file, words = source.read(self.targets[task.aims[1]].file), {}
  for word in (file and file.text or ""):gsub("hint%b()", ""):gmatch '"([%a_][%w_]*)"' do
    words[#words + 1] = word
  end
  return hunt.run(self.subject, self.targets, task, words)
end

local function on_one_line(text)
  return (source.printable(text:gsub("%s+", " "):sub(1, LONGEST_COMMENT)):gsub("[\\ ]+$", ""))
end

local function premise_at(target, problem)
  for _, frame in ipairs(problem.derivation) do
    local is_it = target.rule and frame.file == target.file and frame.line == target.line
    if is_it and frame.premise then return ": " .. frame.premise:gsub("^%-%- ", "") end
  end
  return ""
end

---Reduces a program while these targets, or this cause of an error, stay among its causes. Gives
---its `text` with a comment, and the counters that it hits.
function Worker:finish(task)
  local subject, wanted, last = self.subject, { task.cause }, nil
  for index, number in ipairs(task.targets or {}) do
    wanted[index], last = self.targets[number].site, self.targets[number]
  end
  local draft, first = subject:judge_text(task.text)
  if not first then return {} end
  local original = subject:causes(first)
  local text = subject:reduce(draft, function(cause)
    local causes, found = subject:causes(cause), {}
    for _, site in ipairs(causes) do
      found[site] = true
    end
    for _, site in ipairs(wanted) do
      if not found[site] then return false end
    end
    return causes[#causes] == original[#original]
  end)
  if not text then return {} end
  self.spec:_take_coverage()
  local reduced, cause = subject:judge_text(text)
  local counters, problem = self.spec:_take_coverage(), reduced.diagnose(cause)
  local lines = { on_one_line((last and marker.TEXT or "no verdict:") .. " " .. problem.message) }
  lines[2] = last and on_one_line("by " .. last.title .. premise_at(last, problem))
  return { text = subject:commented(text, lines) }, counters
end

function Worker:answer(test)
  self.spec._engine:take_coverage(true)
  return self[test.task.kind](self, test.task)
end

---@param setup table
---@return p4spectec.generate.Worker? worker
---@return table reply as a tester's, with the `targets`, and the counters of all `rules`
function Worker.new(setup)
  local tester, reply = Tester.new(setup)
  if reply.verdict ~= "pass" then return nil, reply end
  local self = { spec = tester.spec, language = tester.language, options = setup.options }
  self.subject = Worker.subject_with(self)
  self.targets, reply.rules = require "p4spectec.generate.targets"(tester.spec)
  self.numbers = {}
  for number, target in ipairs(self.targets) do
    self.numbers[target.site] = number
  end
  reply.targets, reply.listing = self.targets, nil
  return setmetatable(self, Worker), reply
end

return Worker
