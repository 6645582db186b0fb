-- Reads the reports of campaigns, merges them, and writes them in every format.

local campaign = require "p4spectec.campaign"
local json = require "tests.fuzz.json"
local judge = require "tests.fuzz.judge"
local seeds = require "tests.fuzz.seeds"

local target = { words = json.words, mutate = json.mutate }

target.seeds = seeds.files("tests/campaign", "^report.*%.json$")
local original = assert(campaign.read "tests/campaign/report-1.json")

local function write_all(report, failure)
  for _, format in ipairs(report and { "text", "json", "junit", "lcov", "html" } or {}) do
    local text, refusal = report:format(format)
    if not text then judge.message(refusal.message) end
  end
  return report and "read" or judge.message(failure.message)
end

function target.try(path)
  local report, failure = campaign.read(path)
  if report then write_all(campaign.merge { report, original }) end
  return write_all(report, failure)
end

return target
