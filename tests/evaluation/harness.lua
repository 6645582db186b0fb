-- Runs the one block of a program that includes harness.p4, and gathers what it shows.

local p4 = require "p4spectec.p4"
local p4spectec = require "p4spectec"
local support = require "tests.support"
local values = require "p4spectec.arch.values"
local variable = require "p4spectec.arch.variable"

local harness = {}

harness.INTERPRETERS = {
  ["SL"] = {},
  ["IL with --det"] = { il = true, det = true },
  ["SL, specialised"] = { spec = assert(p4spectec.load(nil, { specialise = "always" })) },
}

local Run = {}
Run.__index = Run

-- What is shown goes into the store, as any effect of an extern must.
local function record(run, call)
  local count = (run.machine:read(call.store, "shown", "count") or 0) + 1
  local shown = { line = run.program:place(call.position).line, value = call.arguments[1] }
  call.store = run.machine:write(call.store, "shown", "count", count)
  call.store = run.machine:write(call.store, "shown", count, shown)
end

---`host` may have `externs`, functions by name, beside the choices that a machine takes.
function harness.load(path, options, host)
  options, host = options or {}, host or {}
  local program, failure = p4.check(path, {
    include = { "tests/evaluation" },
    instantiate = true,
    spec = options.spec,
    il = options.il,
    det = options.det,
    p4c = options.p4c,
    departures = options.departures,
  })
  if not program then error(tostring(failure), 0) end
  local run = setmetatable({ program = program, instance = program:_instantiate() }, Run)
  function host.call(call)
    if call.name == "show" then return record(run, call) end
    return host.externs[call.name](call, run.machine)
  end
  run.machine, run.store = run.instance:machine(host)
  run.block = run.instance.main and run.instance.main.blocks.block
  return run
end

---The source begins on line 2.
function harness.compile(source, options, host)
  local folder <close> = support.folder()
  return harness.load(folder.write("main.p4", '#include "harness.p4"\n' .. source), options, host)
end

---"accept" or the parser's error; or nil and a failure.
function Run:apply(hex)
  local store = self.machine:receive(self.store, support.bytes(hex or ""))
  local machine, blank = self.machine, self.block.parameters[1].blank
  self.procedure = self.procedure or machine:procedure(self.block, machine:list { blank }, "\0")
  self.argument = variable.new(blank)
  machine.switchboard:attach(machine)
  local changed, ending = self.procedure(store, nil, self.argument)
  -- A failure finds its derivation on first use, and needs the externs for that.
  local _ = not changed and ending.derivation
  machine.switchboard:attach(nil)
  if not changed then return nil, ending end
  self.store = changed
  return ending or "accept"
end

---The texts shown since the last call, and their lines.
function Run:shown()
  local cells, texts, lines = self.machine:cells(self.store, "shown"), {}, {}
  for i = 1, cells.count or 0 do
    texts[i], lines[i] = values.format(cells[i].value), cells[i].line
  end
  self.store = self.machine:clear(self.store, "shown")
  return texts, lines
end

---Applies the block, and joins what it shows.
function Run:show(hex)
  assert(self:apply(hex))
  return table.concat(self:shown(), "; ")
end

function Run:object(kind, name)
  for _, object in ipairs(self.instance:list(kind)) do
    if object.name == name then return object end
  end
  error(("no %s named %s"):format(kind, name))
end

return harness
