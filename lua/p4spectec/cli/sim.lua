local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"
local switches = require "p4spectec.cli.switches"
local verdict_of = require("p4spectec.base.failure").verdict

---@class p4spectec.cli.Sim: p4spectec.Command
local sim = {}

function sim.declare(command)
  command
    :summary("Run packet tests on P4 programs.")
    :description("Run packet tests in STF on P4 programs, each test on a fresh switch.")
    :epilog "Example: p4spectec sim --trace switch.p4 unicast.stf multicast.stf"
  command
    :argument("FILE", "A P4 program and its tests; each further .p4 file starts another program.")
    :target("files")
    :args("+")
    :argname "PROGRAM.p4 TEST.stf"
  switches.declare(command)
end

local function has_extension(path, extension)
  return path:lower():sub(-#extension) == extension
end

---@return { path: string, tests: string[] }[]? programs, string? problem
local function group_by_program(files)
  if has_extension(files[1], ".stf") then
    return nil, ("the test %s must come after its program"):format(files[1])
  end
  local programs = {}
  for index, path in ipairs(files) do
    if index == 1 or has_extension(path, ".p4") then
      programs[#programs + 1] = { path = path, tests = {} }
    else
      table.insert(programs[#programs].tests, path)
    end
  end
  for _, program in ipairs(programs) do
    if not program.tests[1] then return nil, ("no test follows %s"):format(program.path) end
  end
  return programs
end

local function result_of(failure)
  return { verdict = verdict_of(failure), diagnostics = output.errors_of(failure) }
end

local function run_test(switch, path, arguments)
  local run = require("p4spectec.stf").run_file
  local result, failure = output.guarded(path, run, switch, path, switches.printer(arguments))
  return result or result_of(failure)
end

local function report(path, result, arguments)
  if arguments.json then return output.json(path, result.verdict, result.diagnostics) end
  for _, diagnostic in ipairs(result.shown and {} or result.diagnostics) do
    output.diagnostic(diagnostic)
  end
  result.shown = true
  output.write(source.printable(path), ": ", result.verdict, "\n")
end

---@return integer status
local function run_program(program, spec, failure, arguments)
  local switch, status = nil, output.STATUS.pass
  if spec then
    switch, failure = output.guarded(program.path, switches.start, program.path, spec, arguments)
  end
  local not_started = not switch and result_of(failure)
  for index, path in ipairs(program.tests) do
    local result = not_started or run_test(switch, path, arguments)
    local warnings = switch and index == 1 and switch.warnings or {}
    table.move(warnings, 1, #warnings, #result.diagnostics + 1, result.diagnostics)
    report(path, result, arguments)
    status = math.max(status, output.STATUS[result.verdict])
  end
  return status
end

function sim.run(arguments)
  local programs, problem = group_by_program(arguments.files)
  if not programs then return output.failed { message = problem } end
  local spec, failure = options.load_spec(arguments)
  if not spec and not arguments.json then return output.failed(failure) end
  local status = output.STATUS.pass
  for _, program in ipairs(programs) do
    status = math.max(status, run_program(program, spec, failure, arguments))
  end
  return status
end

return sim
