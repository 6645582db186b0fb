-- Joins reports. Shards of one campaign fall back into its order; other campaigns follow it.

local Report = require "p4spectec.campaign.report"
local coverage = require "p4spectec.campaign.coverage"
local failure = require "p4spectec.base.failure"

-- Of the shards that are missing, only the first few are named.
local MOST_NAMED = 10

local function joined(reports, field)
  local all = {}
  for _, report in ipairs(reports) do
    table.move(report[field], 1, #report[field], #all + 1, all)
  end
  return all
end

---@return { shards: integer, count: integer, [integer]: true }[] the shards at hand, by campaign
local function shards_in(parts)
  local campaigns, named = {}, {}
  for _, part in ipairs(parts) do
    local present = named[part.campaign] or { shards = part.shards, count = 0 }
    if not named[part.campaign] then campaigns[#campaigns + 1] = present end
    if present.shards ~= part.shards then
      local message = "the reports split one campaign into both %d and %d shards"
      failure.give_up(message:format(present.shards, part.shards))
    elseif present[part.shard] then
      failure.give_up(("shard %d/%d of a campaign is given twice"):format(part.shard, part.shards))
    end
    named[part.campaign], present[part.shard], present.count = present, true, present.count + 1
  end
  return campaigns
end

local function missing_shards(campaigns)
  local missing = {}
  for _, present in ipairs(campaigns) do
    for shard = 1, math.min(present.shards, present.count + MOST_NAMED) do
      missing[#missing + 1] = not present[shard] and shard .. "/" .. present.shards or nil
    end
  end
  if not missing[1] then return nil end
  local hint = campaigns[2] and "; the reports differ in their tests or options" or ""
  return "shards are missing: " .. table.concat(missing, ", ") .. hint
end

local function has_run_tests(report)
  return report.counts.skip < #report.results
end

local function total_coverage(reports)
  local total, lacking
  for _, report in ipairs(reports) do
    local own = report.coverage
    if total and own and not coverage.is_same_spec(total, own) then
      failure.give_up "the reports have the coverage of different specs"
    end
    if own then total = total and coverage.sum(total, own) or own end
    lacking = lacking or not own and has_run_tests(report)
  end
  if total and lacking then failure.give_up "only some of the reports have coverage" end
  return total
end

local function distinct(warnings)
  local kept, seen = {}, {}
  for _, warning in ipairs(warnings) do
    local key = require("p4spectec.base.source").format(warning)
    kept[#kept + 1] = not seen[key] and warning or nil
    seen[key] = true
  end
  return kept
end

---Raises a failure if the reports do not fit together.
---@param reports p4spectec.Report[]
---@return p4spectec.Report
return function(reports)
  local parts = joined(reports, "parts")
  return Report.new {
    parts = parts,
    stopped = missing_shards(shards_in(parts)),
    results = joined(reports, "results"),
    warnings = distinct(joined(reports, "warnings")),
    coverage = total_coverage(reports),
  }
end
