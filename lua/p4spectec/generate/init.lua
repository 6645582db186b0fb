-- Generates programs that the rules reject, and reduces programs. docs/generating.md is the manual.
-- The other modules of this folder are private.

local campaign = require "p4spectec.campaign"
local copy = require "p4spectec.base.copy"
local failure = require "p4spectec.base.failure"
local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.campaign.options"
local p4spectec = require "p4spectec"
local set_of = require "p4spectec.base.set_of"

---@class p4spectec.GenerateSettings
---@field output string a folder
---@field seconds? number how long to try mutants; 60, unless `mutants` is given
---@field mutants? integer how many to try
---@field seed? integer of the random numbers
---@field options? table of `check`
---@field jobs? integer as for a campaign, like the next four
---@field timeout? number
---@field memory? integer
---@field shard? integer[]
---@field progress? boolean

local generate = {}

local OF_CAMPAIGNS = set_of "options jobs timeout memory shard progress"
local SETTINGS =
  copy(OF_CAMPAIGNS, { output = "string", seconds = "number", mutants = "count", seed = "count" })

local function checked(given)
  local settings, shared = copy(misuse.expect_fields(given, SETTINGS, "the table of settings")), {}
  for name in pairs(OF_CAMPAIGNS) do
    shared[name] = given[name]
  end
  local mistake = require "p4spectec.campaign.mistakes"({}, shared)
  if mistake then misuse.raise("%s", mistake) end
  if (given.output or "") == "" then misuse.raise "`output` must name a folder" end
  settings.options = options.combine(given.options)
  settings.seconds = given.seconds or not given.mutants and 60 or nil
  return settings
end

---Mutates valid programs, and writes those mutants to a folder that are rejected for a new reason.
---@param seeds string|string[] programs and folders
---@param settings p4spectec.GenerateSettings
---@return p4spectec.Generation? generation
---@return p4spectec.ProgramFailure? failure
function generate.run(seeds, settings)
  settings = checked(settings)
  local tests, problem = campaign.find(seeds, settings.options)
  if not tests then return nil, problem end
  local programs = {}
  for _, test in ipairs(tests) do
    programs[#programs + 1] = test.name == test.program and test or nil
  end
  if not programs[1] then
    return nil, failure.new("error", "there are no programs among the seeds")
  end
  local spec = settings.options.spec
  local language =
    p4spectec._language { spec = spec and spec[1] and spec, language = settings.options.language }
  return failure.catch(
    require "p4spectec.generate.run",
    programs,
    settings,
    language.suite().extensions[1]
  )
end

local function reduced(path, given, command)
  local language, problem = p4spectec._language(given)
  local file = language and require("p4spectec.language.reader").file(path)
  local draft
  if file then
    draft, problem = language.draft(file, given)
  end
  if not draft then error(failure.new("error", problem.message, problem)) end
  given.spec, given.il, given.det = draft.spec, nil, nil
  local subject = require("p4spectec.generate.subject").new(language, given)
  local unwritable = subject:why_unwritable(draft)
  if unwritable then failure.give_up(unwritable, { file = file.name }) end
  local reduce = require "p4spectec.generate.reduce"
  if not command then return reduce.by_premise(subject, draft, file.name) end
  return reduce.by_command(subject, draft, file, command, language.suite().extensions[1])
end

---Gives a small program that fails in the same way.
---@param path string
---@param settings? { options: p4spectec.CheckOptions?, command: string? }
---@return string? text
---@return p4spectec.ProgramFailure? failure
function generate.reduce(path, settings)
  misuse.expect(path, "string", "the path")
  settings = misuse.options(settings, { options = "table", command = "string" })
  return failure.catch(reduced, path, copy(settings.options or {}), settings.command)
end

return generate
