-- Campaigns: many programs and packet tests, run in worker processes. docs/campaigns.md is the
-- manual. The other modules of this folder are private.

local Report = require "p4spectec.campaign.report"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local p4spectec = require "p4spectec"

---@class p4spectec.Test
---@field program? string a file
---@field source? string or else the text of one
---@field stf? string an STF file, which makes this a packet test
---@field commands? string or else the text of one
---@field output? string for another language than P4, a file of what the program must print
---@field name? string by default the STF file or else the program
---@field expect? "pass"|"fail" the verdict; "pass" by default
---@field rule? string the rule or relation in which it must fail
---@field message? string a part of the message with which it must fail
---@field folder? string where a `source` finds its includes; by default that of the script
---@field group? string its row in the summary
---@field generated? boolean whether its default row is that of generated packet tests
---@field options? table of `check` and `start`, on top of the campaign's
---@field known? string why it is known to fail
---@field skip? string why it is not to be run

---@class p4spectec.CampaignSettings
---@field options? table of `check` and `start`, for every test
---@field jobs? integer how many workers; by default one for each core
---@field timeout? number seconds for each test
---@field memory? integer MiB for each worker
---@field shard? integer[] `{ i, n }` runs the ith of n parts
---@field known? string[] files that list known failures
---@field against? string|string[] another spec; a test then passes if the two agree on it
---@field checker? string a shell command that judges each program, with `{}` for its file
---@field coverage? boolean
---@field progress? boolean show a bar, if standard error is a terminal
---@field on_result? fun(result: p4spectec.Result) called as each test ends
---@field command? string how the commands that repeat tests call p4spectec

local campaign = {}

local function suite_for(options)
  local spec = options.spec
  if type(spec) == "table" and not next(spec) then spec = nil end
  local language, problem = p4spectec._language { spec = spec, language = options.language }
  return (language or error(problem)).suite()
end

---Finds the programs in files and folders, and the files that run them.
---@param paths string|string[]
---@param options? table the campaign's, of which `spec` and `language` tell what to look for
---@return p4spectec.Test[]? tests
---@return p4spectec.ProgramFailure? failure
function campaign.find(paths, options)
  paths = type(paths) == "string" and { paths } or misuse.expect(paths, "strings", "the paths")
  misuse.expect(options or {}, "table", "the table of options")
  return failure.catch(function()
    return require "p4spectec.campaign.find"(paths, suite_for(options or {}))
  end)
end

---Runs tests. After Ctrl-C the report holds the results so far, and has `stopped`.
---@param tests p4spectec.Test[]
---@param settings? p4spectec.CampaignSettings
---@return p4spectec.Report? report
---@return p4spectec.ProgramFailure? failure why no test could be run
function campaign.run(tests, settings)
  settings = settings or {}
  local mistake = require "p4spectec.campaign.mistakes"(tests, settings)
  if mistake then misuse.raise("%s", mistake) end
  return failure.catch(function()
    return require "p4spectec.campaign.run"(tests, settings, suite_for(settings.options or {}))
  end)
end

---Reads a report that was saved as JSON.
---@param path string
---@return p4spectec.Report? report
---@return p4spectec.ProgramFailure? failure
function campaign.read(path)
  if type(path) ~= "string" then misuse.raise "expected the path of a report" end
  return failure.catch(Report.read, path)
end

---Joins the reports of shards, or of several campaigns.
---@param reports p4spectec.Report[]
---@return p4spectec.Report? report
---@return p4spectec.ProgramFailure? failure
function campaign.merge(reports)
  if type(reports) ~= "table" or not reports[1] then misuse.raise "expected a list of reports" end
  for index, report in ipairs(reports) do
    if getmetatable(report) ~= Report.metatable then
      misuse.raise("item %d of the list is not a report", index)
    end
  end
  return failure.catch(require "p4spectec.campaign.merge", reports)
end

return campaign
