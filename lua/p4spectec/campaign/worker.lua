-- The main program of a worker process. It loads the spec once, then answers one test at a time.

local architectures = require "p4spectec.campaign.architectures"
local json = require "p4spectec.base.json"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.campaign.options"
local p4spectec = require "p4spectec"
local source = require "p4spectec.base.source"
local uv = require "luv"
local wire = require "p4spectec.campaign.wire"

---@class p4spectec.campaign.Reply
---@field verdict "pass"|"fail"|"error"
---@field diagnostics p4spectec.Diagnostic[]
---@field package? string|false the type of `main`; false if the program has none
---@field is_lost? boolean the campaign wrote this for a worker that died
---@field has_own? boolean whether an architecture stands beside the header of that package

-- A report shows a source line under its message, unless the line is longer than this.
local LONGEST_LINE = 1000

local received = ""

local function receive()
  while true do
    local message
    received, message = wire.decode(received)
    if message then return message end
    local bytes = uv.fs_read(wire.REQUESTS, 1 << 16, -1)
    if not bytes or bytes == "" then return nil end
    received = received .. bytes
  end
end

local function send(message, counters)
  local bytes = wire.encode(message, counters)
  while bytes ~= "" do
    bytes = bytes:sub(assert(uv.fs_write(wire.REPLIES, bytes, -1)) + 1)
  end
end

---Runs in a thread and a Lua state of its own, so that it acts while a test is busy. It also ends
---the worker if the campaign is killed.
local function watch(parent, limit, signal)
  local luv = require "luv"
  while luv.os_getppid() == parent do
    if luv.resident_set_memory() > limit then luv.kill(luv.os_getpid(), signal) end
    luv.sleep(20)
  end
  luv.kill(0, "sigkill")
end

local function plain(diagnostics)
  local copies = {}
  for index, given in ipairs(diagnostics) do
    copies[index] = {
      file = given.file,
      line = given.line,
      column = given.column,
      message = given.message,
      rule = given.rule,
      severity = given.severity,
      text = given.text and #given.text <= LONGEST_LINE and given.text or nil,
    }
  end
  return copies
end

local function failed(failure)
  local verdict = failure.kind == "failure" and "fail" or "error"
  return { verdict = verdict, diagnostics = plain { failure } }
end

---@class p4spectec.campaign.Tester
---@field spec p4spectec.Spec
---@field coverage boolean
---@field last? table the latest program: its `key`, what came of it, and the `counters` that took
local Tester = {}
Tester.__index = Tester

---Adds the counters that were hit since the last call to a set.
function Tester:take_counters(set)
  for _, counter in ipairs(self.coverage and self.spec:_take_coverage() or {}) do
    set[counter] = true
  end
  return set
end

function Tester:check(path, given)
  local _, settings, start = options.split(given)
  settings.spec = self.spec
  if start.arch and start.arch:find "[./]" then
    settings.include = { table.unpack(settings.include or {}) }
    table.insert(settings.include, location.folder_prefix(start.arch) .. ".")
  end
  return p4spectec.check(path, settings)
end

---Each job starts afresh, so that its coverage does not depend on which worker got it.
function Tester:prepare(test)
  local key = json.encode { test.program, test.options }
  if not test.is_first and self.last and self.last.key == key then return self.last end
  self.last = nil
  local program, failure = self:check(test.program, test.options)
  self.last = { key = key, program = program, failure = failure, counters = self:take_counters {} }
  return self.last
end

function Tester:start(prepared, given)
  local instance = prepared.program:_instantiate()
  prepared.package = instance and (instance.main and instance.main.type or false)
  prepared.has_own = prepared.package and architectures.has_own(prepared.program, prepared.package)
  prepared.switch, prepared.refusal = prepared.program:start((select(3, options.split(given))))
  self:take_counters(prepared.counters)
end

local function run_packets(switch, path)
  local result = require("p4spectec.stf").run_file(switch, path, function() end)
  return { verdict = result.verdict, diagnostics = plain(result.diagnostics) }
end

---@return p4spectec.campaign.Reply
function Tester:run(test)
  local prepared = self:prepare(test)
  if not prepared.program then return failed(prepared.failure) end
  if not test.stf then
    return { verdict = "pass", diagnostics = plain(prepared.program.warnings) }
  end
  if not (prepared.switch or prepared.refusal) then self:start(prepared, test.options) end
  local reply = prepared.switch and run_packets(prepared.switch, test.stf)
    or failed(prepared.refusal)
  reply.package, reply.has_own = prepared.package, prepared.has_own
  return reply
end

---A packet test covers what it takes to check and start its program, too.
function Tester:answer(test)
  local reply, counters = self:run(test), {}
  local own = self:take_counters {}
  for counter in pairs(self.last.counters) do
    own[counter] = true
  end
  for counter in pairs(own) do
    counters[#counters + 1] = counter
  end
  return reply, counters
end

---The rules of the spec, and the text of their files.
local function listing_of(spec)
  local rules, texts, seen = spec:coverage(), {}, {}
  for _, rule in ipairs(rules) do
    if not seen[rule.file] then
      texts[#texts + 1] = { name = rule.file, text = assert(source.read(rule.file)).text }
    end
    seen[rule.file] = true
  end
  return { files = texts, rules = rules }
end

---Finds the faults of the campaign's options once, and not in every test.
function Tester:try_options(given)
  local usable, problem = pcall(self.check, self, "/dev/null", given)
  if not usable then return { message = misuse.words(problem) } end
  self:take_counters {}
  return architectures.fault_in(select(3, options.split(given)))
end

function Tester:set_up(setup)
  local settings = options.split(setup.options)
  local paths = settings.spec and settings.spec[1] and settings.spec
  settings.spec, settings.coverage = nil, setup.coverage or nil
  settings.max_memory = settings.max_memory or setup.memory
  local spec, failure = p4spectec.load(paths, settings)
  if not spec then return failed(failure) end
  self.spec, self.coverage = spec, setup.coverage
  failure = self:try_options(setup.options)
  if failure then return failed(failure) end
  local listing = setup.coverage and listing_of(spec) or nil
  return { verdict = "pass", diagnostics = plain(spec.warnings), listing = listing }
end

local function serve()
  local tester, setup = setmetatable({}, Tester), receive()
  tester.watchdog = uv.new_thread(watch, setup.parent, setup.memory, wire.OUT_OF_MEMORY)
  send(tester:set_up(setup))
  for test in receive do
    send(tester:answer(test))
  end
end

---An error ends the worker, as its state can no longer be trusted. Its last words say why.
return function()
  local finished, problem = pcall(serve)
  if not finished then io.stderr:write("\n", tostring(problem), "\n") end
  os.exit(finished)
end
