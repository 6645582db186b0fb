-- Runs the tests of a campaign on one spec, inside a worker.

local failure = require "p4spectec.base.failure"
local json = require "p4spectec.base.json"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.campaign.options"
local p4spectec = require "p4spectec"
local source = require "p4spectec.base.source"

---@class p4spectec.campaign.Reply
---@field verdict "pass"|"fail"|"error"
---@field diagnostics p4spectec.Diagnostic[]
---@field against? p4spectec.Disagreement
---@field is_lost? boolean the campaign wrote this for a worker that died

-- A report shows a source line under its message, unless the line is longer than this.
local LONGEST_LINE = 1000

local function plain(diagnostics)
  local copies = {}
  for index, given in ipairs(diagnostics) do
    copies[index] = {
      file = given.file,
      line = given.line,
      column = given.column,
      message = given.message,
      rule = given.rule,
      severity = given.severity,
      text = given.text and #given.text <= LONGEST_LINE and given.text or nil,
    }
  end
  return copies
end

local function failed(problem)
  return { verdict = failure.verdict(problem), diagnostics = plain { problem } }
end

---@class p4spectec.campaign.Tester
---@field spec p4spectec.Spec
---@field language p4spectec.Language
---@field suite p4spectec.Suite
---@field coverage boolean
---@field warnings p4spectec.Diagnostic[] about the spec and the options
---@field last? table the latest program: its `key`, what came of it, and the `counters` that took
local Tester = {}
Tester.__index = Tester

---Adds the counters that were hit since the last call to a set.
function Tester:take_counters(set)
  for _, counter in ipairs(self.coverage and self.spec:_take_coverage() or {}) do
    set[counter] = true
  end
  return set
end

function Tester:check(path, given)
  local _, settings, start = options.split(given)
  settings.spec = self.spec
  if self.suite.complete then self.suite.complete(settings, start) end
  return self.language.check(path, settings)
end

---Each job starts afresh, so that its coverage does not depend on which worker got it.
function Tester:prepare(test)
  local key = json.encode { test.program, test.options }
  if not test.is_first and self.last and self.last.key == key then return self.last end
  self.last = nil
  local program, problem = self:check(test.program, test.options)
  self.last = { key = key, program = program, failure = problem, counters = self:take_counters {} }
  return self.last
end

function Tester:start(prepared, test)
  local _, _, start = options.split(test.options)
  prepared.run_script = self.suite.start(prepared.program, start)
  self:take_counters(prepared.counters)
end

---@param test table
---@param watch? fun(step: p4spectec.campaign.Step)
---@return p4spectec.campaign.Reply
function Tester:run(test, watch)
  local prepared = self:prepare(test)
  if not prepared.program then return failed(prepared.failure) end
  if not (test.stf or test.output) then
    return { verdict = "pass", diagnostics = plain(prepared.program.warnings) }
  end
  if not prepared.run_script then self:start(prepared, test) end
  local reply = prepared.run_script(test, watch)
  reply.diagnostics = plain(reply.diagnostics)
  return reply
end

---As `run`, with the counters that it hits. They include those of checking its program.
function Tester:answer(test, watch)
  local reply, counters = self:run(test, watch), {}
  local own = self:take_counters {}
  for counter in pairs(self.last.counters) do
    own[counter] = true
  end
  for counter in pairs(own) do
    counters[#counters + 1] = counter
  end
  return reply, counters
end

---The rules of the spec, and the text of their files.
local function listing_of(spec, suite)
  local rules, texts, seen = spec:coverage(), {}, {}
  local optional = suite.optional_folder and suite.optional_folder(spec)
  for _, rule in ipairs(rules) do
    rule.optional = location.base_name(location.folder(rule.file)) == optional or nil
    if not seen[rule.file] then
      texts[#texts + 1] = { name = rule.file, text = assert(source.read(rule.file)).text }
    end
    seen[rule.file] = true
  end
  return { files = texts, rules = rules }
end

---Finds the faults of the campaign's options and language once, and not in every test.
function Tester:try_options(given)
  local usable, program, problem = pcall(self.check, self, "/dev/null", given)
  if not usable then return { message = misuse.words(program) } end
  self:take_counters {}
  for _, warning in ipairs(program and program.warnings or {}) do
    self.warnings[#self.warnings + 1] = not warning.file and warning or nil
  end
  if problem and problem.kind == "error" and not problem.line and problem.file ~= "/dev/null" then
    return problem
  end
  return self.suite.fault_in((select(3, options.split(given))))
end

function Tester:load(setup)
  local settings = options.split(setup.options)
  local language, paths = setup.options.language, settings.spec
  if not (paths and paths[1]) then paths = language and location.folder(language) end
  settings.spec, settings.coverage = nil, setup.coverage or nil
  settings.max_memory = settings.max_memory or setup.memory
  local spec, problem = p4spectec.load(paths, settings)
  if not spec then return problem end
  self.spec = spec
  for _, warning in ipairs(spec.warnings) do
    -- One that stands for very many is for the spec's author, and `elab` shows it.
    self.warnings[#self.warnings + 1] = not warning.others and warning or nil
  end
  self.language, problem = p4spectec._language { spec = self.spec, language = language }
  if not self.language then return problem end
  self.suite, self.coverage = self.language.suite(), setup.coverage
  return self:try_options(setup.options)
end

---@param setup table the worker's
---@return p4spectec.campaign.Tester tester
---@return p4spectec.campaign.Reply reply which fails if the tester is of no use
function Tester.new(setup)
  local self = setmetatable({ warnings = {} }, Tester)
  local problem = self:load(setup)
  if problem then return self, failed(problem) end
  local listing = setup.coverage and listing_of(self.spec, self.suite) or nil
  return self, { verdict = "pass", diagnostics = plain(self.warnings), listing = listing }
end

return Tester
