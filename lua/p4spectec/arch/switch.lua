-- A running P4 program: packets in and out, and the control plane. docs/switch.md is its manual.

local Device = require "p4spectec.arch.device"
local Pipeline = require "p4spectec.arch.pipeline"
local Replication = require "p4spectec.arch.replication"
local boxes = require("p4spectec.core").boxes
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local journal = require "p4spectec.arch.journal"
local loader = require "p4spectec.arch.loader"
local misuse = require "p4spectec.base.misuse"
local names = require "p4spectec.arch.names"
local objects = require "p4spectec.arch.objects"
local packet = require "p4spectec.arch.packet"
local tables = require "p4spectec.arch.tables"
local timers = require "p4spectec.arch.timers"
local variable = require "p4spectec.arch.variable"

local switch = {}

---@class p4spectec.Switch: p4spectec.Pipeline, p4spectec.Replication
---@field warnings p4spectec.Diagnostic[] about the files of entries that it has loaded
local Switch = { __name = "p4spectec.switch" }
Switch.__index = Switch

-- Starting

---@class p4spectec.SwitchOptions
---@field arch? string|p4spectec.Architecture a bundled name, a Lua file or a definition
---@field externs? string|p4spectec.Externs|(string|p4spectec.Externs)[] Lua files or tables
---@field entries? string|string[] files to load
---@field seed? integer of the random numbers
---@field trace? boolean whether to record each packet's story
---@field max_steps? integer parser states and loop iterations in one run of a block
---@field max_blocks? integer runs of blocks for one packet and all its copies

local OPTIONS = {
  arch = true,
  externs = true,
  entries = true,
  trace = "boolean",
  seed = "count",
  max_steps = "count",
  max_blocks = "count",
}

local function cannot_start(program, format, ...)
  return nil, failure.new("error", format:format(...), { file = program.path })
end

local function architecture_of(program, instance, choice)
  local main = instance.main
  if not main then
    return cannot_start(program, "%s", instance.obstacle or "the program has no `main` to run")
  end
  choice = choice or loader.architecture_for(main.type) or loader.beside_header(program, main.type)
  if not choice then
    local message = "no bundled architecture implements the package `%s`; "
      .. "put one beside its header, or give one with `--arch FILE.lua`"
    return cannot_start(program, message, main.type)
  end
  local chosen, problem = loader.architecture(choice)
  if not chosen or loader.packages(chosen)[main.type] then return chosen, problem end
  local message = "the architecture implements the package `%s`, but `main` is a `%s`"
  return cannot_start(program, message, loader.packages(chosen)[1], main.type)
end

local function externs_of(architecture, added)
  local sources = type(added) == "table" and added[1] and added or { added }
  return loader.externs { architecture.externs or {}, table.unpack(sources) }
end

---Undoes what the architecture's code did before it raised `problem`.
---@return nil, p4spectec.SwitchFailure
local function undo(device, before, problem)
  device.store = boxes.copy(before)
  if failure.is(problem) then
    problem.file = problem.file or device.program.path
    return nil, problem
  end
  interruption.pass(problem)
  return nil, device:failure("error", nil, ("the architecture failed: %s"):format(problem))
end

local function with_entries(self, paths)
  if type(paths) == "string" then paths = { paths } end
  for _, path in ipairs(misuse.expect(paths, "strings", "`entries`")) do
    local loaded, problem = self:load_entries(path)
    if not loaded then return nil, problem end
  end
  return self
end

---@param program table
---@param options? p4spectec.SwitchOptions
---@return p4spectec.Switch?, p4spectec.SwitchFailure?
function switch.start(program, options)
  options = misuse.options(options, OPTIONS)
  local instance, architecture, externs, problem
  instance, problem = program:_instantiate()
  if not instance then return nil, problem end
  architecture, problem = architecture_of(program, instance, options.arch)
  if not architecture then return nil, problem end
  externs, problem = externs_of(architecture, options.externs)
  if not externs then return nil, problem end
  local parts =
    { program = program, instance = instance, architecture = architecture, externs = externs }
  local device, refusal = failure.catch(Device.new, parts, options)
  if not device then return cannot_start(program, "%s", refusal.message) end
  device.tracing = options.trace or false
  local self = { _device = device, packet = device:packet_proxy(), warnings = {} }
  device.switch = setmetatable(self, Switch)
  if architecture.start then
    local started, fault = xpcall(architecture.start, misuse.placed, device.switch)
    if not started then return undo(device, device.store, fault) end
  end
  device.initial = device:save()
  return with_entries(self, options.entries or {})
end

-- Packets

---`bits` is the size of a packet that ends inside its last byte.
---@alias p4spectec.Output { port: integer, bytes: string, bits: integer? }

local ARRIVAL = {}

local function process(self, port, bytes)
  local device = self._device
  journal.open(device, device.resending)
  if device.tracing then
    device.store = device.machine:trace(device.store, true)
    device:record { kind = "input", port = port, bytes = bytes }
  end
  ARRIVAL.length = #bytes
  device:begin_packet(ARRIVAL)
  device.architecture.process(self, port, bytes)
end

local function collect_messages(device)
  device.messages = device:read("messages", "count") and device:cells "messages"
  if device.messages then device:clear "messages" end
end

local function collect_trace(device)
  device.traced = device.machine:recording(device.store)
  device.store = device.machine:trace(device.store, false)
end

---Runs one packet and all its copies to the end. After a failure the switch is as it was before.
---@param port integer
---@param bytes string
---@return p4spectec.Output[]?, p4spectec.SwitchFailure?
function Switch:send(port, bytes)
  local device = self._device
  packet.expect(port, bytes)
  if device.outputs then misuse.raise "this switch is already handling a packet" end
  local before, outputs = boxes.copy(device.store, device.before_packet), { nil }
  device.outputs, device.blocks_left, device.drops = outputs, device.max_blocks, nil
  device.fields, device.earlier_fields = device.earlier_fields, device.fields
  local switchboard = device.machine.switchboard
  local outer = switchboard:attach(device.machine)
  local finished, problem = xpcall(process, misuse.placed, self, port, bytes)
  switchboard:attach(outer)
  device.outputs, device.in_block, device.packet_in_store = false, false, false
  if device.may_have_messages then collect_messages(device) end
  if device.tracing then collect_trace(device) end
  if finished then return outputs end
  device:restore_packet(device.earlier_fields)
  return undo(device, before, problem)
end

---The digests and log lines of the last packet, or the timeouts of a later `advance`.
---@return { kind: string }[]
function Switch:messages()
  local messages = self._device.messages
  return messages and table.move(messages, 1, messages.count, 1, {}) or {}
end

---Why the last packet, or copies of it, were dropped: one reason for each.
---@return string[]
function Switch:drops()
  return self._device.drops or {}
end

---The story of the last packet, if the switch was started with `trace = true`.
---@return p4spectec.Event[]
function Switch:trace()
  local device = self._device
  if not device.tracing then misuse.raise "start the switch with `trace = true` to get a trace" end
  return device.traced and require("p4spectec.arch.trace").events(device) or {}
end

---What a command prints about the last packet: its trace, or else its log lines.
---@return string[]
function Switch:_story()
  if self._device.tracing then
    return { require("p4spectec.arch.trace").format(self:trace()):sub(1, -2) }
  end
  local texts = {}
  for _, message in ipairs(self._device.messages or {}) do
    texts[#texts + 1] = message.kind == "log" and ("log: %s"):format(message.text) or nil
  end
  return texts
end

-- Named objects

local NOUNS = {
  table = "table",
  value_set = "value set",
  register = "register",
  counter = "counter",
  meter = "meter",
  action_profile = "action profile",
  crc = "custom CRC",
}

local function objects_of(device, kind)
  if kind == "crc" then return require("p4spectec.arch.crcs").list(device) end
  -- A profile is complete once its tables are made.
  local all_tables = (kind == "table" or kind == "action_profile") and tables.all(device)
  if kind == "table" then return all_tables end
  if kind ~= "value_set" then return objects.list(device, kind) end
  local found = {}
  for index, item in ipairs(device:listing(kind)) do
    found[index] = require("p4spectec.arch.value_sets").face(device, item)
  end
  return found
end

---As `list`, but the same array each time, in which `names.find` need not search.
---@param kind string
---@return p4spectec.Named[]
function Switch:_all(kind)
  local device = self._device
  device.by_kind[kind] = device.by_kind[kind] or objects_of(device, kind)
  return device.by_kind[kind]
end

---Every object of one kind.
---@param kind "table"|"value_set"|"register"|"counter"|"meter"|"action_profile"|"crc"
---@return p4spectec.Named[]
function Switch:list(kind)
  if not NOUNS[kind] then
    misuse.raise(
      "`%s` is not one of table, value_set, register, counter, meter, action_profile, crc",
      kind
    )
  end
  local all = self:_all(kind)
  return table.move(all, 1, #all, 1, {})
end

-- `switch:table(name)`, `switch:register(name)` and so on take a full name or a dotted suffix.
for kind, noun in pairs(NOUNS) do
  Switch[kind] = function(self, name)
    misuse.expect(name, "string", "a name")
    local object, problem = names.find(self:_all(kind), name, noun)
    return object or misuse.raise("%s", problem)
  end
end

---Loads commands of simple_switch_CLI, or a runtime.json. After a failure the switch is as it was.
---@param path string
---@return true?, p4spectec.SwitchFailure?
function Switch:load_entries(path)
  return require("p4spectec.arch.entries").load(self, misuse.expect(path, "string", "the path"))
end

-- Time

---The simulated time in microseconds. It starts at 0, and only `advance` moves it.
---@return integer
function Switch:now()
  local device = self._device
  return device.machine:read(device.store, "switch", "time") or 0
end

local function expire(self, time)
  local device = self._device
  local alarm, timer = timers.next(device, time)
  while alarm do
    local owner = self:table(alarm.table)
    device.architecture.expired(self, owner, tables.with_match(owner, alarm.id, timer, {}))
    alarm, timer = timers.next(device, time)
  end
  collect_messages(device)
end

---Moves the clock on. The timers of entries run out on the way, each at its own time.
---@param microseconds integer
---@return true?, p4spectec.SwitchFailure?
function Switch:advance(microseconds)
  local device, time = self._device, self:now() + misuse.expect(microseconds, "count", "the time")
  if time < 0 then misuse.raise "the clock would overflow" end
  if device.architecture.expired then
    local before, finished, problem = device:save(), xpcall(expire, misuse.placed, self, time)
    if not finished then return undo(device, before, problem) end
  end
  device:write("switch", "time", time)
  return true
end

-- Saving

---The whole state, in constant time.
---@return table snapshot opaque
function Switch:snapshot()
  local device = self._device
  return { _device = device, _store = device:save(), _fields = variable.plain(device.fields) }
end

---@param snapshot table from this switch's `snapshot`
---@return true
function Switch:restore(snapshot)
  if type(snapshot) ~= "table" or snapshot._device ~= self._device or not snapshot._store then
    misuse.raise "expected a snapshot of this switch; `dump` and `load` move state to another"
  end
  self._device.store = snapshot._store
  self._device:restore_packet(snapshot._fields)
  return true
end

---The whole state as JSON.
---@return string
function Switch:dump()
  return require("p4spectec.arch.dump").write(self)
end

---Replaces the whole state by that of a dump. After a failure the switch is as it was before.
---@param text string
---@return true?, p4spectec.SwitchFailure?
function Switch:load(text)
  return require("p4spectec.arch.dump").read(self, misuse.expect(text, "string", "a dump"))
end

for name, method in pairs(Replication) do
  Switch[name] = method
end
misuse.require_colon(Switch)
for name, method in pairs(Pipeline) do
  Switch[name] = method
end

return switch
