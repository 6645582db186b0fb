-- What `sim` and `replay` share.

local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"

local switches = {}

---@param command table argparse's
function switches.declare(command)
  command:flag("--trace", "Tell each packet's story.")
  options.switch(command)
  options.programs(command)
  options.engine(command)
  require("p4spectec.cli.profile").declare(command)
end

---Checks a program, and starts the switch that the arguments ask for. Its `warnings` begin with
---those of the program.
---@param path string
---@param spec p4spectec.Spec
---@param arguments table
---@return p4spectec.Switch?, table? failure
function switches.start(path, spec, arguments)
  local settings, arch = options.for_check(arguments, spec), arguments.arch
  if arch and arch:find "[./]" then table.insert(settings.include, arch:match "^(.*/)" or ".") end
  local program, failure = require("p4spectec").check(path, settings)
  if not program then return nil, failure end
  if not program.start then
    return nil, { kind = "error", message = "only P4 has a switch; try `p4spectec run`" }
  end
  -- Nearly all that a packet allocates dies with it, and is cheapest to collect while in the cache.
  collectgarbage("generational", 5)
  local switch, problem = program:start {
    arch = arch,
    externs = arguments.externs,
    entries = arguments.entries,
    trace = arguments.trace,
    seed = arguments.seed,
    max_steps = arguments.max_steps,
    max_blocks = arguments.max_blocks,
  }
  for index, warning in ipairs(switch and program.warnings or {}) do
    table.insert(switch.warnings, index, warning)
  end
  return switch, problem
end

---With --json, standard output holds nothing but the results.
---@param arguments table
---@return fun(text: string)
function switches.printer(arguments)
  return function(text)
    if not arguments.json then return output.lines(source.printable(text)) end
    io.stderr:write(source.printable(text), "\n")
  end
end

return switches
