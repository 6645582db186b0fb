-- Judges a test by the verdict that it got.

local callee_of = require("p4spectec.campaign.coverage").callee_of
local checker = require "p4spectec.campaign.checker"
local options = require "p4spectec.campaign.options"
local text = require "p4spectec.campaign.text"

---@alias p4spectec.Outcome "pass"|"fail"|"error"|"known"|"fixed"|"skip"

---@class p4spectec.Result
---@field name string
---@field campaign string the fingerprint of its campaign
---@field index integer the test's place in that campaign
---@field group string
---@field program? string
---@field stf? string
---@field output? string
---@field expect "pass"|"fail"
---@field verdict? "pass"|"fail"|"error" none for a skipped test
---@field outcome p4spectec.Outcome
---@field reason? string why it is skipped or listed as a known failure, or how it must fail
---@field diagnostics p4spectec.Diagnostic[]
---@field command? string repeats the test, unless it passed or was skipped
---@field against? p4spectec.Disagreement
---@field milliseconds integer

---What the other spec of a comparison makes of a test, where that differs.
---@class p4spectec.Disagreement
---@field difference "verdicts"|"outputs"
---@field spec string[]
---@field verdict "pass"|"fail"|"error"
---@field diagnostics p4spectec.Diagnostic[]
---@field command string

---What a test that has failed should have failed with, unless it did.
local function unmet(test, reply)
  local first = reply.verdict == "fail" and (reply.diagnostics[1] or {})
  if not first then return nil end
  local rule = first.rule or ""
  if test.rule and test.rule ~= rule and test.rule ~= callee_of(rule) then
    return "in rule " .. test.rule
  elseif test.message and not (first.message or ""):find(test.message, 1, true) then
    return "with the message: " .. test.message
  end
end

local function outcome_of(test, reply, is_comparison)
  local holds = reply.verdict == test.expect and not unmet(test, reply)
  if is_comparison then holds = not reply.against and reply.verdict ~= "error" end
  if test.known and not (holds and test.may_pass) then return holds and "fixed" or "known" end
  return holds and "pass" or reply.verdict == "error" and not reply.against and "error" or "fail"
end

local function command_for(test, settings, spec)
  if settings.checker then return checker.command(settings.checker, test.program) end
  local given = { program = test.program, stf = test.stf, output = test.output }
  given.options = options.combine(test.options)
  given.options.spec = spec or given.options.spec
  return text.command { settings.command, table.unpack(options.arguments(given)) }
end

---@return string group
---@return string? reason to skip the test after all
local function group_of(test, reply, run)
  if test.stf or test.output then return run.suite.group(test, reply) end
  if test.expect == "fail" then return "reject" end
  local is_suspect = reply.verdict
    and reply.verdict ~= "pass"
    and not (test.known or reply.is_lost or run.settings.against)
  return "accept", is_suspect and run.excuse and run.excuse(test) or nil
end

---@param test p4spectec.campaign.Planned
---@param reply p4spectec.campaign.Reply|{} empty for a test with `skip`
---@param run p4spectec.campaign.Run
---@return p4spectec.Result
return function(test, reply, run)
  local settings, group, lack = run.settings, group_of(test, reply, run)
  local result = { name = test.name, index = test.index, group = test.group or group }
  result.program, result.stf, result.output = test.program, test.stf, test.output
  result.expect = test.expect
  if test.skip or lack then
    result.outcome, result.reason, result.diagnostics = "skip", test.skip or lack, {}
    return result
  end
  result.outcome, result.reason = outcome_of(test, reply, settings.against), test.known
  if result.outcome == "pass" then result.reason = nil end
  if result.outcome == "fail" then result.reason = unmet(test, reply) end
  result.verdict, result.diagnostics = reply.verdict, reply.diagnostics
  if result.outcome ~= "pass" then result.command = command_for(test, settings) end
  if reply.against then
    result.against = reply.against
    result.against.spec = settings.against
    result.against.command = command_for(test, settings, settings.against)
  end
  return result
end
