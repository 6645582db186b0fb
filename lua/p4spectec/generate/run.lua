-- One run of `generate`. It goes in rounds: the workers do a list of tasks, and only then are the
-- answers taken, in the order of that list. So the files do not depend on which worker was faster.

local Bar = require "p4spectec.base.progress"
local Planner = require "p4spectec.generate.planner"
local copy = require "p4spectec.base.copy"
local failure = require "p4spectec.base.failure"
local files = require "p4spectec.base.files"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local pool = require "p4spectec.campaign.pool"
local uv = require "luv"

---@class p4spectec.Generation
---@field files string[] the programs that were written to `reject`
---@field errors string[] those that were written to `error`
---@field mutants integer how many were tried
---@field targets integer how many there are in the relations and functions that checking calls
---@field before integer how many of them the seeds and earlier runs make fail
---@field after integer
---@field remaining p4spectec.Target[]
---@field warnings p4spectec.Diagnostic[]
---@field stopped? string

-- The first rounds are short, as in them many hunts would find the same.
local MUTANTS_IN_HUNT, FIRST_HUNTS, MOST_HUNTS = 300, 2, 48

local SEEDS = ".seeds"

---@class p4spectec.generate.Run
---@field tasks table[] for the next round
---@field planned integer how many mutants the hunts so far were given
---@field obstacle? string why some program cannot be a seed
local Run = {}
Run.__index = Run

local function now()
  return math.floor(uv.hrtime() // 1e6)
end

---@return string path of a file that did not exist
function Run:write(folder, name, text)
  folder = self.folder .. folder
  while lfs.symlinkattributes(("%s/%s.%s"):format(folder, name, self.extension)) do
    name = name .. "_"
  end
  local path = ("%s/%s.%s"):format(folder, name, self.extension)
  local done, problem = files.make_folder(folder)
  if done then
    done, problem = files.replace(path, text)
  end
  return done and path or failure.give_up(problem)
end

function Run:warn(file, message)
  table.insert(self.result.warnings, { file = file, message = message, severity = "warning" })
end

-- For each kind of task, what is done with its answer.
local TAKE = {}

---A program that was written settles only the targets that are its causes. A seed that was made
---settles none, as it is no test.
function TAKE.survey(self, task, reply, counters)
  self.obstacle = self.obstacle or reply.message and ("%s: %s"):format(task.file, reply.message)
  if reply.verdict == "error" then
    return self:warn(task.file, "this seed is left out: " .. reply.message)
  end
  if not task.folder then Planner.mark(self.planner.covered, counters) end
  if task.folder ~= SEEDS then Planner.mark(self.planner.failed, counters) end
  Planner.mark(self.planner.claimed, reply.causes or {})
  if reply.verdict == "pass" and not reply.message then
    Planner.mark(self.planner.fired, counters)
    self.planner:add_seed({ file = task.file, size = reply.size }, reply.reached)
  end
end

---Those of a list that are not yet in a set, to which they are added.
local function claim(set, list)
  local fresh = {}
  for _, item in ipairs(list) do
    fresh[#fresh + 1], set[item] = not set[item] and item or nil, true
  end
  return fresh
end

function TAKE.hunt(self, _, catch)
  local planner = self.planner
  if not catch.tried then return end
  planner:note_misses(catch.missed)
  for _, find in ipairs(catch.finds) do
    local targets = claim(planner.claimed, find.targets)
    if targets[1] then self:defer { kind = "finish", text = find.text, targets = targets } end
  end
  for _, found in ipairs(catch.errors) do
    if claim(self.errors, { found.cause })[1] then
      self:defer { kind = "finish", text = found.text, cause = found.cause }
    end
  end
  for _, seed in ipairs(catch.seeds) do
    local rule = claim(planner.fired, seed.rules)[1]
    if rule then
      self:defer { kind = "survey", file = self:write(SEEDS, rule, seed.text), folder = SEEDS }
    end
  end
end

function TAKE.finish(self, task, reply, counters)
  if not reply.text then return end
  if task.cause then
    local name = location.base_name(task.cause):gsub("%.watsup", ""):gsub("[^%w_]+", "-"):sub(1, 60)
    local is_known = lfs.attributes(("%serror/%s.%s"):format(self.folder, name, self.extension))
    if not is_known then table.insert(self.result.errors, self:write("error", name, reply.text)) end
    return
  end
  local target = self.planner.targets[task.targets[#task.targets]]
  table.insert(self.result.files, self:write("reject", target.name, reply.text))
  Planner.mark(self.planner.failed, counters)
end

function Run:defer(task)
  table.insert(self.tasks, task)
end

function Run:welcome(reply)
  if reply.verdict ~= "pass" then return reply.diagnostics[1] end
  self.planner = self.planner or Planner.new(reply.targets, reply.rules, self.settings)
  if #reply.targets ~= #self.planner.targets then
    return { message = "the spec was changed while programs were generated" }
  end
end

---Does the tasks that were deferred. After Ctrl-C, programs that are yet to be finished stay so.
function Run:round()
  local tasks, jobs, answers = self.tasks, {}, {}
  for index, task in ipairs(tasks) do
    jobs[index] = { { task = task } }
  end
  self.tasks = {}
  local interrupted, problem = pool(jobs, self.pool_settings, {
    ready = function(reply)
      return self:welcome(reply)
    end,
    result = function(test, reply, counters)
      answers[test.task] = { reply, counters }
      self.result.mutants = self.result.mutants + (reply.tried or 0)
      self.bar:draw()
    end,
  })
  if problem then failure.give_up(problem.message, problem) end
  for _, task in ipairs(tasks) do
    local reply, counters = table.unpack(answers[task] or {})
    if reply and reply.is_lost then
      self:warn(task.file or task.seed, "a task was lost: " .. reply.diagnostics[1].message)
    elseif reply then
      TAKE[task.kind](self, task, reply, counters)
    elseif task.kind == "finish" then
      self:defer(task)
    end
  end
  if interrupted then self.result.stopped = "interrupted" end
end

---Defers up to so many hunts, as far as the budget goes.
function Run:plan(count)
  for _ = 1, count do
    local mutants = math.min(MUTANTS_IN_HUNT, (self.settings.mutants or math.huge) - self.planned)
    local hunt = mutants > 0 and now() < (self.deadline or math.huge) and self.planner:next_hunt()
    if not hunt then break end
    hunt.mutants, hunt.deadline, self.planned = mutants, self.deadline, self.planned + mutants
    self:defer(hunt)
  end
end

function Run:progress()
  local settings, result = self.settings, self.result
  local caption = ("%d mutants, %d programs"):format(result.mutants, #result.files)
  if not self.deadline then return result.mutants, settings.mutants or 1, caption end
  local total = math.ceil(settings.seconds * 1000)
  return total - (self.deadline - now()), total, caption
end

function Run:conclude(before)
  local result, planner = self.result, self.planner
  for _, number in ipairs(planner and planner:own_targets() or {}) do
    local target = planner.targets[number]
    if planner:is_called(target) then
      result.targets = result.targets + 1
      result.before = result.before + (before[target.counter] and 1 or 0)
      if not planner.failed[target.counter] then
        local place = { name = target.name, title = target.title }
        place.file, place.line = target.file, target.line
        table.insert(result.remaining, place)
      end
    end
  end
  result.after = result.targets - #result.remaining
  return result
end

function Run:hunt()
  local settings, count = self.settings, FIRST_HUNTS
  if not self.planner.seeds[1] then
    failure.give_up("none of the seeds is a valid program; " .. (self.obstacle or "none was read"))
  end
  self.deadline = settings.seconds and now() + math.ceil(math.min(settings.seconds, 1e9) * 1000)
  -- A run that need not be repeatable may keep any number of workers busy.
  local most = math.max(MOST_HUNTS, settings.mutants and 0 or 8 * (settings.jobs or #uv.cpu_info()))
  self:plan(count)
  while self.tasks[1] and not self.result.stopped do
    self:round()
    count = math.min(2 * count, most)
    if not self.result.stopped then self:plan(count) end
  end
end

---The workers' pool hears Ctrl-C only during a round.
function Run:listen_between_rounds()
  for index, signal in ipairs { "sigint", "sigterm" } do
    self.signals[index] = uv.new_signal()
    self.signals[index]:start(signal, function()
      self.result.stopped = "interrupted"
    end)
  end
end

function Run:__close()
  self.bar:erase()
  for _, handle in ipairs(self.signals) do
    handle:close()
  end
  uv.run "nowait"
end

---@return p4spectec.generate.Run
function Run.new(settings, extension)
  local self = { settings = settings, extension = extension, planned = 0, signals = {} }
  self.folder, self.tasks, self.errors = settings.output:gsub("/*$", "/", 1), {}, {}
  self.result = { files = {}, errors = {}, warnings = {}, remaining = {} }
  self.result.mutants, self.result.targets, self.result.before = 0, 0, 0
  self.pool_settings = copy(settings, { tester = "p4spectec.generate.worker", coverage = true })
  self.bar = Bar.new(settings.progress, function()
    return self:progress()
  end)
  return setmetatable(self, Run)
end

---Reads the seeds, and what earlier runs have left in the folder.
function Run:survey(seeds)
  for _, test in ipairs(seeds) do
    self:defer { kind = "survey", file = test.program, options = test.options }
  end
  for _, folder in ipairs { "reject", SEEDS } do
    for _, name in ipairs(location.names_in(self.folder .. folder) or {}) do
      local file = self.folder .. folder .. "/" .. name
      if file == location.stem(file) .. "." .. self.extension then
        self:defer { kind = "survey", file = file, folder = folder }
      end
    end
  end
  self:round()
end

---Raises a failure if nothing can be generated.
---@param seeds p4spectec.Test[]
---@param settings p4spectec.GenerateSettings
---@param extension string of the language's programs
---@return p4spectec.Generation
return function(seeds, settings, extension)
  local run <close> = Run.new(settings, extension)
  local made, problem = files.make_folder(run.folder .. "reject")
  if not made then failure.give_up(problem) end
  run:listen_between_rounds()
  run:survey(seeds)
  local before = copy(run.planner and run.planner.failed or {})
  if not run.result.stopped then run:hunt() end
  if run.tasks[1] then run:round() end
  return run:conclude(before)
end
