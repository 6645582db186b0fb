-- One run of a campaign, or of a shard of it: from tests to a report.

local Progress = require "p4spectec.campaign.progress"
local Report = require "p4spectec.campaign.report"
local Scratch = require "p4spectec.campaign.scratch"
local Tally = require "p4spectec.campaign.tally"
local copy = require "p4spectec.base.copy"
local failure = require "p4spectec.base.failure"
local judge = require "p4spectec.campaign.result"
local known = require "p4spectec.campaign.known"
local location = require "p4spectec.base.location"
local options = require "p4spectec.campaign.options"
local plan = require "p4spectec.campaign.plan"
local pool = require "p4spectec.campaign.pool"

local function with_defaults(given)
  local defaults = {
    tester = given.checker and "p4spectec.campaign.checker"
      or given.against and "p4spectec.campaign.comparison"
      or "p4spectec.campaign.tester",
    shard = { 1, 1 },
    known = {},
    coverage = false,
    command = "p4spectec",
  }
  local settings = copy(defaults, copy(given))
  settings.options = options.combine(given.options)
  if type(given.against) == "string" then settings.against = { given.against } end
  return settings
end

---@class p4spectec.campaign.Run
---@field settings p4spectec.CampaignSettings
---@field suite p4spectec.Suite
---@field excuse? fun(test: p4spectec.Test): string?
---@field campaign string its fingerprint
---@field results p4spectec.Result[]
---@field warnings p4spectec.Diagnostic[]
---@field ready? boolean whether any worker has loaded the spec
---@field tally? p4spectec.campaign.Tally
local Run = {}
Run.__index = Run

function Run:welcome(reply)
  if reply.verdict ~= "pass" then return reply.diagnostics[1] end
  if not self.ready then
    table.move(reply.diagnostics, 1, #reply.diagnostics, #self.warnings + 1, self.warnings)
    self.ready, self.tally = true, reply.listing and Tally.new(reply.listing)
  elseif self.tally and not self.tally:is_for(reply.listing) then
    return { message = "the spec was changed while the campaign ran" }
  end
end

function Run:record(test, reply, counters, milliseconds)
  local result = judge(test, reply, self)
  result.campaign, result.milliseconds = self.campaign, milliseconds
  table.insert(self.results, result)
  if result.command then self.scratch:keep(test) end
  if self.tally and result.verdict then self.tally:add(test, counters) end
  if self.settings.on_result then
    self.progress:erase()
    self.settings.on_result(result)
  end
  self.progress:count(result)
end

---Settles the tests that are not to be run, and gives the jobs that remain.
function Run:without_skipped(jobs)
  local remaining = {}
  for _, job in ipairs(jobs) do
    local wanted = {}
    self.scratch:provide(job)
    for _, test in ipairs(job) do
      if test.source and self.suite.beside then
        local folder = test.folder or location.folder(arg and arg[0] or "")
        test.options = options.combine(self.suite.beside(folder, test.source), test.options)
      end
      if self.settings.checker and (test.stf or test.output) then
        test.skip = test.skip or "a command only checks programs"
      end
      if test.skip then self:record(test, {}, {}, 0) end
      wanted[#wanted + 1] = not test.skip and test or nil
    end
    remaining[#remaining + 1] = wanted[1] and wanted
  end
  return remaining
end

---@return string? reason why it stopped early
function Run:perform(jobs, count)
  local scratch <close> = Scratch.new(self.suite.extensions[1])
  local progress <close> = Progress.new(count, self.settings.progress)
  self.scratch, self.progress = scratch, progress
  local interrupted, problem = pool(self:without_skipped(jobs), self.settings, {
    ready = function(reply)
      return self:welcome(reply)
    end,
    result = function(...)
      self:record(...)
    end,
  })
  if problem and not self.ready then failure.give_up(problem.message, problem) end
  return interrupted and "interrupted" or problem and problem.message
end

---Raises a failure if no test can be run.
---@param given p4spectec.Test[]
---@param settings p4spectec.CampaignSettings
---@param suite p4spectec.Suite
---@return p4spectec.Report
return function(given, settings, suite)
  settings = with_defaults(settings)
  local tests, shard, shards = plan.tests(given, settings.options), table.unpack(settings.shard)
  local run = setmetatable({ settings = settings, suite = suite, results = {} }, Run)
  run.excuse = suite.excuser and suite.excuser(tests)
  run.campaign, run.warnings = plan.fingerprint(tests, settings), known.mark(tests, settings.known)
  local jobs, count = plan.jobs(tests, shard, shards), 0
  for _, job in ipairs(jobs) do
    count = count + #job
  end
  local part = { campaign = run.campaign, shard = shard, shards = shards, tests = count }
  part.stopped = run:perform(jobs, count)
  return Report.new {
    parts = { part },
    results = run.results,
    warnings = run.warnings,
    coverage = run.tally and run.tally:coverage(),
  }
end
