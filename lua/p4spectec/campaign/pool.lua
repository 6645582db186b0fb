-- Runs jobs on worker processes. A worker gets the tests of its job one at a time, so when it dies
-- or is killed only that test is lost, and its successor goes on with the rest.

local Process = require "p4spectec.campaign.process"
local uv = require "luv"

---@class p4spectec.campaign.Listener
---@field ready fun(reply: table): p4spectec.Diagnostic? a worker is set up; gives why to stop
---@field result fun(test: table, reply: table, counters: integer[], milliseconds: integer)

---A place for one worker at a time.
---@class p4spectec.campaign.Seat
---@field process? p4spectec.campaign.Process
---@field job? p4spectec.campaign.Job
---@field position integer of the running test in the job
---@field answers integer how many the process has given; the first is to its setup
---@field since integer when it was last asked, in milliseconds
---@field late? boolean whether it was killed for taking too long

local Pool = {}
Pool.__index = Pool

-- In milliseconds: how often limits are looked at, the least time allowed for loading the spec, and
-- how long a worker may take to leave.
local TICK, LOADING_TIME, PARTING_TIME = 50, 60000, 1000

-- The usual limits of a test, in seconds and MiB.
local TIMEOUT, MEMORY = 60, 2048

local function now()
  return math.floor(uv.hrtime() // 1e6)
end

local function no_verdict(message)
  return { verdict = "error", diagnostics = { { message = message } }, is_lost = true }
end

function Pool:hire(seat)
  seat.process, seat.answers, seat.since, seat.late = Process.start(), 0, now(), false
  seat.process:send(self.setup)
end

---Moves the seat on to its next test; gives nil if there is none.
function Pool:advance(seat)
  seat.position = seat.position + 1
  if not (seat.job and seat.job[seat.position]) then
    self.dealt = self.dealt + 1
    seat.job, seat.position = self.jobs[self.dealt], 1
  end
  return seat.job
end

local function ask(seat)
  seat.since = now()
  if not seat.job then return seat.process:dismiss() end
  local test = seat.job[seat.position]
  local is_first = seat.position == 1
  seat.process:send {
    program = test.program,
    stf = test.stf,
    output = test.output,
    options = test.options,
    task = test.task,
    is_first = is_first,
  }
end

function Pool:settle(seat, reply, counters)
  if seat.answers == 0 then
    self.problem = self.problem or self.listener.ready(reply)
  else
    self.listener.result(seat.job[seat.position], reply, counters, now() - seat.since)
    self:advance(seat)
  end
  seat.answers = seat.answers + 1
end

function Pool:cause_of_death(seat)
  local during = seat.answers == 0 and "while the spec was loading, " or ""
  if seat.late then
    return ("%sthe time limit of %g s was reached"):format(during, self:time_for(seat) / 1000)
  elseif seat.process:ran_out_of_memory() then
    return ("%sthe memory limit of %d MiB was reached"):format(during, self.setup.memory >> 20)
  end
  return during .. seat.process:obituary()
end

function Pool:replace(seat)
  -- Memory that earlier tests left behind must not count against this one, so it is tried again.
  local is_unfair = seat.answers > 1 and seat.process:ran_out_of_memory()
  if seat.job and not is_unfair then
    self:settle(seat, no_verdict(self:cause_of_death(seat)), {})
  end
  seat.process:close()
  seat.process = nil
  if seat.job and not self.problem then self:hire(seat) end
end

function Pool:time_for(seat)
  if not seat.job then return PARTING_TIME end
  return seat.answers == 0 and math.max(self.timeout, LOADING_TIME) or self.timeout
end

function Pool:tend(seat)
  local process = seat.process
  local reply, counters = process:receive()
  local overdue = now() - seat.since - self:time_for(seat)
  if reply and not seat.late then
    self:settle(seat, reply, counters)
    if not self.problem then ask(seat) end
  elseif process:is_gone() or process.exit and overdue > PARTING_TIME then
    self:replace(seat)
  elseif overdue > 0 and not process.exit then
    seat.late = true
    process:kill()
  end
end

function Pool:listen_for(signal, stops)
  local handle = uv.new_signal()
  table.insert(self.handles, handle)
  handle:start(signal, function()
    self.interrupted = self.interrupted or stops
  end)
end

function Pool:open(size)
  self:listen_for("sigint", true)
  self:listen_for("sigterm", true)
  self:listen_for("sigpipe", false) -- It would end us for writing to a worker that has just died.
  local timer = uv.new_timer()
  table.insert(self.handles, timer)
  timer:start(TICK, TICK, function() end)
  for index = 1, math.min(size, #self.jobs) do
    self.seats[index] = { position = 0 }
    self:advance(self.seats[index])
    self:hire(self.seats[index])
  end
end

---Waits for news, and acts on it. Gives false once there is no more to do.
function Pool:step()
  local is_busy = false
  for _, seat in ipairs(self.seats) do
    if seat.process then self:tend(seat) end
    is_busy = is_busy or seat.process ~= nil
  end
  if is_busy and not self.problem then uv.run "once" end
  return is_busy and not self.problem and not self.interrupted
end

function Pool:__close()
  for _, seat in ipairs(self.seats) do
    if seat.process then seat.process:kill() end
  end
  for _, seat in ipairs(self.seats) do
    while seat.process and not seat.process.exit do
      uv.run "once"
    end
    if seat.process then seat.process:close() end
  end
  for _, handle in ipairs(self.handles) do
    handle:close()
  end
  uv.run "nowait"
end

---However this ends, it leaves no worker behind.
---@param jobs p4spectec.campaign.Job[]
---@param settings p4spectec.CampaignSettings|{ tester: string } the module that answers in a worker
---@param listener p4spectec.campaign.Listener
---@return boolean interrupted
---@return p4spectec.Diagnostic? problem what the listener stopped for
return function(jobs, settings, listener)
  local pool <close> = setmetatable({ jobs = jobs, dealt = 0, seats = {}, handles = {} }, Pool)
  pool.listener, pool.timeout = listener, (settings.timeout or TIMEOUT) * 1000
  pool.setup = {
    options = settings.options,
    tester = settings.tester,
    against = settings.against,
    checker = settings.checker,
    coverage = settings.coverage,
    memory = math.min(settings.memory or MEMORY, 1 << 30) << 20,
    parent = math.tointeger(uv.os_getpid()),
  }
  pool:open(
    settings.jobs or uv.available_parallelism and uv.available_parallelism() or #uv.cpu_info()
  )
  repeat
  until not pool:step()
  return pool.interrupted or false, pool.problem
end
