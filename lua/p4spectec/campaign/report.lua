-- The results of a campaign, and the forms in which they can be saved.

local failure = require "p4spectec.base.failure"
local files = require "p4spectec.base.files"
local misuse = require "p4spectec.base.misuse"

---One run that went into a report: a whole campaign, or a shard of one.
---@class p4spectec.ReportPart
---@field campaign string a fingerprint of all the campaign's tests
---@field shard integer
---@field shards integer
---@field tests integer how many it was to run
---@field stopped? string why it did not run them all

---@class p4spectec.Report
---@field results p4spectec.Result[] in the order of the tests
---@field counts table<p4spectec.Outcome, integer>
---@field ok boolean whether all tests were run, and each passed, was skipped or is a known failure
---@field stopped? string why not all were run: "interrupted", or a message
---@field warnings p4spectec.Diagnostic[]
---@field coverage? p4spectec.Coverage
---@field parts p4spectec.ReportPart[]
local Report = {}
local metatable = { __name = "p4spectec.report", __index = Report }

local WRITERS = { text = "summary", json = "stored", junit = "junit", lcov = "lcov", html = "html" }
local IS_OF_COVERAGE = { lcov = true, html = true }

local function check_format(format)
  if not WRITERS[format] then misuse.raise "the format must be text, json, junit, lcov or html" end
end

---@param format "text"|"json"|"junit"|"lcov"|"html"
---@return string? text
---@return p4spectec.ProgramFailure? failure if the format needs coverage, and there is none
function Report:format(format)
  check_format(format)
  if IS_OF_COVERAGE[format] and not self.coverage then
    return nil, failure.new("error", "no coverage was recorded, so there is no " .. format:upper())
  end
  return require("p4spectec.campaign." .. WRITERS[format]).write(self)
end

---Replaces a file by the report, whole or not at all.
---@param path string
---@param format? "text"|"json"|"junit"|"lcov"|"html" "json" by default
---@return true? saved
---@return p4spectec.ProgramFailure? failure
function Report:save(path, format)
  misuse.expect(path, "string", "a path")
  check_format(format or "json")
  local content, problem = self:format(format or "json")
  if not content then return nil, problem end
  local saved, message = files.replace(path, content)
  return saved, message and failure.new("error", message)
end

misuse.require_colon(Report, metatable)

function metatable:__tostring()
  return self:format "text"
end

local function put_in_order(results, parts)
  local rank = {}
  for index, part in ipairs(parts) do
    rank[part.campaign] = rank[part.campaign] or index
  end
  table.sort(results, function(a, b)
    if a.campaign ~= b.campaign then return rank[a.campaign] < rank[b.campaign] end
    return a.index < b.index
  end)
end

---@param self table with `parts`, `results`, `warnings` and perhaps `coverage`
---@return p4spectec.Report
local function new(self)
  local counts = { pass = 0, fail = 0, error = 0, known = 0, fixed = 0, skip = 0 }
  put_in_order(self.results, self.parts)
  for _, result in ipairs(self.results) do
    counts[result.outcome] = counts[result.outcome] + 1
  end
  for _, part in ipairs(self.parts) do
    self.stopped = self.stopped or part.stopped
  end
  self.counts, self.ok = counts, counts.fail + counts.error + counts.fixed == 0 and not self.stopped
  return setmetatable(self, metatable)
end

---Raises a failure if the file is no report.
---@param path string
---@return p4spectec.Report
local function read(path)
  return new(require("p4spectec.campaign.stored").read(path))
end

return { new = new, read = read, metatable = metatable }
