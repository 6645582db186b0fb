-- A report for people: what went wrong and how to repeat it, then a table of counts.

local coverage = require "p4spectec.campaign.coverage"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"
local text = require "p4spectec.campaign.text"

local summary = {}

local OUTCOMES = { "pass", "fail", "error", "known", "fixed", "skip" }

-- The paper's order. Other groups follow by name, and what belongs to none comes last.
local RANKS = { accept = -2, reject = -1, other = 1 }

---What happened to a test that did not simply pass, in a few words.
---@param result p4spectec.Result
---@return string
function summary.headline(result)
  local outcome, reason = result.outcome, result.reason or "no reason is given"
  if outcome == "skip" then return reason end
  if outcome == "known" then return "known failure: " .. reason end
  if outcome == "fixed" then return "passes, but is listed as a known failure: " .. reason end
  if outcome == "error" then return "no verdict" end
  local other = result.against
  if other and other.difference == "outputs" then return "the outputs differ" end
  if other then
    return ("the verdicts differ, %s against %s"):format(result.verdict, other.verdict)
  end
  if result.reason then return "failed, but must fail " .. result.reason end
  if result.stf or result.output then
    return result.expect == "pass" and "failed" or "passed, but must fail"
  end
  return result.expect == "pass" and "rejected, but must be accepted"
    or "accepted, but must be rejected"
end

local function account(first, command)
  local lines = {}
  lines[1] = first and source.format(first):gsub("^p4spectec: ", "") or nil
  lines[#lines + 1] = first and first.rule and "in rule " .. text.one_line(first.rule) or nil
  lines[#lines + 1] = command and "repeat: " .. text.one_line(command)
  return table.concat(lines, "\n")
end

---The first error of a test, and the command that repeats it. A disagreement has two of each.
---@param result p4spectec.Result
---@return string
function summary.details(result)
  local other = result.against
  local is_told = other or result.verdict ~= "pass" and result.outcome ~= "fixed"
  local ours = account(is_told and result.diagnostics[1], result.command)
  if not other then return ours end
  local spec = text.one_line(table.concat(other.spec, " "))
  return ("%s\nagainst %s:\n%s"):format(ours, spec, account(other.diagnostics[1], other.command))
end

---@class p4spectec.campaign.Group: { [p4spectec.Outcome]: integer }
---@field name string
---@field results p4spectec.Result[]

local function group_of(name, results)
  local group = { name = name, results = results }
  for _, outcome in ipairs(OUTCOMES) do
    group[outcome] = 0
  end
  for _, result in ipairs(results) do
    group[result.outcome] = group[result.outcome] + 1
  end
  return group
end

---@param results p4spectec.Result[]
---@return p4spectec.campaign.Group[] groups
---@return p4spectec.campaign.Group total
function summary.groups(results)
  local members, groups = {}, {}
  for _, result in ipairs(results) do
    members[result.group] = members[result.group] or {}
    table.insert(members[result.group], result)
  end
  for name, list in pairs(members) do
    groups[#groups + 1] = group_of(name, list)
  end
  table.sort(groups, function(a, b)
    local difference = (RANKS[a.name] or 0) - (RANKS[b.name] or 0)
    return difference < 0 or difference == 0 and location.before(a.name, b.name)
  end)
  return groups, group_of("total", results)
end

local function counts_table(results)
  local groups, total = summary.groups(results)
  groups[#groups + 1] = total
  local rows, width = { { "tests", "pass", "fail", "error", "known", "fixed", "skip", "total" } }, 5
  for _, group in ipairs(groups) do
    local row = { text.one_line(group.name) }
    for index, outcome in ipairs(OUTCOMES) do
      row[index + 1] = group[outcome]
    end
    row[#row + 1] = #group.results
    rows[#rows + 1], width = row, math.max(width, utf8.len(row[1]))
  end
  for index, row in ipairs(rows) do
    local name = row[1] .. (" "):rep(width - utf8.len(row[1]))
    rows[index] = name .. ("%8s"):rep(#row - 1):format(table.unpack(row, 2))
  end
  return table.concat(rows, "\n")
end

local function entry(result)
  local name, headline = text.one_line(result.name), text.one_line(summary.headline(result))
  local heading = ("%s %s: %s"):format(result.outcome:upper(), name, headline)
  if result.outcome == "skip" then return heading end
  return heading .. "\n  " .. summary.details(result):gsub("\n", "\n  ")
end

local function entries(results, outcomes)
  local list = {}
  for _, result in ipairs(results) do
    list[#list + 1] = outcomes[result.outcome] and entry(result) or nil
  end
  return list
end

local function coverage_lines(covered)
  local totals = coverage.totals(coverage.counted(covered))
  return table.concat({
    "rules and clauses that fired:   " .. text.share(totals.fired, totals.rules),
    "premises seen to hold:          " .. text.share(totals.held, totals.premises),
    "premises seen to hold and fail: " .. text.share(totals.both, totals.fallible),
  }, "\n")
end

---Says which part of its campaign a report is, unless it is the whole.
---@param report p4spectec.Report
---@return string?
function summary.extent(report)
  local planned, only = 0, not report.parts[2] and report.parts[1]
  for _, part in ipairs(report.parts) do
    planned = planned + part.tests
  end
  if report.stopped then
    local unrun = planned - #report.results
    local count = unrun > 0 and ("; %d of %d tests were not run"):format(unrun, planned) or ""
    return "incomplete: " .. text.one_line(report.stopped) .. count
  end
  return only and only.shards > 1 and ("shard %d/%d"):format(only.shard, only.shards) or nil
end

---@param report p4spectec.Report
---@return string
function summary.write(report)
  local blocks = entries(report.results, { fail = true, error = true, fixed = true })
  local skipped = entries(report.results, { skip = true })
  blocks[#blocks + 1] = skipped[1] and table.concat(skipped, "\n")
  blocks[#blocks + 1] = counts_table(report.results)
  blocks[#blocks + 1] = report.coverage and coverage_lines(report.coverage)
  blocks[#blocks + 1] = summary.extent(report)
  return table.concat(blocks, "\n\n") .. "\n"
end

return summary
