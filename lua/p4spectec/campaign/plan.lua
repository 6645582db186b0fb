-- Orders a campaign's work. A job is one program with its tests, so that it is checked once.
-- Nothing here depends on where the files are, so each machine makes the same shards.

local copy = require "p4spectec.base.copy"
local location = require "p4spectec.base.location"
local options = require "p4spectec.campaign.options"

---A test with every default filled in.
---@class p4spectec.campaign.Planned: p4spectec.Test
---@field index integer its place in the whole campaign
---@field may_pass? boolean whether it is no fault if it passes although it is `known`

---@alias p4spectec.campaign.Job p4spectec.campaign.Planned[]

local plan = {}

-- A program with more tests makes several jobs, so that they spread over workers and shards.
local LARGEST_JOB = 16

---@param tests p4spectec.Test[] which are left as they are
---@param common? table the campaign's options
---@return p4spectec.campaign.Planned[]
function plan.tests(tests, common)
  local planned = {}
  for index, given in ipairs(tests) do
    local test = copy(given, { index = index })
    test.expect = given.expect or (given.rule or given.message) and "fail" or "pass"
    test.name = test.name
      or test.stf
      or test.output
      or not test.commands and test.program
      or "test " .. index
    test.options = options.combine(common, test.options)
    planned[index] = test
  end
  return planned
end

local function has_script(test)
  return (test.stf or test.commands or test.output) ~= nil
end

local function by_program(tests)
  local lists, named = {}, {}
  for _, test in ipairs(tests) do
    local key = test.source and "source " .. test.source or "file " .. (test.program or test.name)
    if not named[key] then
      named[key] = {}
      lists[#lists + 1] = named[key]
    end
    table.insert(named[key], has_script(test) and #named[key] + 1 or 1, test)
  end
  return lists
end

local function all_jobs(tests)
  local jobs = {}
  for _, list in ipairs(by_program(tests)) do
    for first = 1, #list, LARGEST_JOB do
      jobs[#jobs + 1] = table.move(list, first, math.min(first + LARGEST_JOB - 1, #list), 1, {})
    end
  end
  return jobs
end

local function dealing_order(jobs)
  local keys = {}
  for _, job in ipairs(jobs) do
    local path = job[1].program or job[1].name
    keys[job] = location.base_name(path) .. "\0" .. path .. (">BI8"):pack(0, job[1].index)
  end
  local ordered = table.move(jobs, 1, #jobs, 1, {})
  table.sort(ordered, function(a, b)
    return location.before(keys[a], keys[b])
  end)
  return ordered
end

---The jobs of one shard. They are dealt out in turn, by the names of their programs.
---@param tests p4spectec.campaign.Planned[]
---@param shard integer
---@param shards integer
---@return p4spectec.campaign.Job[]
function plan.jobs(tests, shard, shards)
  local jobs = all_jobs(tests)
  if shards == 1 then return jobs end
  local ordered, chosen = dealing_order(jobs), {}
  for index = shard, #ordered, shards do
    chosen[#chosen + 1] = ordered[index]
  end
  return chosen
end

local FNV_BASIS, FNV_PRIME = 0xcbf29ce484222325, 0x100000001b3

local function hash_of(words)
  local hash = FNV_BASIS
  for _, word in ipairs(words) do
    word = location.base_name(word) .. "\0"
    for position = 1, #word do
      hash = (hash ~ word:byte(position)) * FNV_PRIME
    end
  end
  return hash
end

---Tells the shards of one campaign from those of another, whatever the folders and their order.
---@param tests p4spectec.campaign.Planned[]
---@param settings { against: string[]?, checker: string? }
---@return string
function plan.fingerprint(tests, settings)
  local sum = settings.against and hash_of(settings.against) or 0
  for word in (settings.checker or ""):gmatch "%S+" do
    sum = sum + hash_of { word }
  end
  for _, test in ipairs(tests) do
    local stf = has_script(test) and test.name or nil
    local words = options.arguments { program = test.name, stf = stf, options = test.options }
    words[#words + 1] = test.expect
    sum = sum + hash_of(words)
  end
  return ("%016x"):format(sum)
end

return plan
