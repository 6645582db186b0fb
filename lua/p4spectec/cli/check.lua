local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"

---@class p4spectec.cli.Check: p4spectec.Command
local check = {}

function check.declare(command)
  command
    :summary("Type-check P4 programs.")
    :description("Type-check P4 programs by running the typing rules.")
    :epilog "Example: p4spectec check -I include --instantiate switch.p4"
  command:argument("PROGRAM.p4", "A P4 file, or - for standard input."):args("+"):target "programs"
  command:flag("--instantiate", "Also instantiate each program.")
  command:flag("--explain", "Print the failed derivation of a rejected program.")
  command:flag("--emit-ir", "Print the typed program, with casts and type arguments explicit.")
  options.programs(command)
  options.engine(command)
  require("p4spectec.cli.profile").declare(command)
end

-- Of a longer derivation, only this many steps at each end are shown.
local STEPS_AT_EACH_END = 40

local function step(frame, place)
  local subject = place and ("  on %s:%d:%d"):format(place.file, place.line, place.column) or ""
  local heading = ("  %s%s"):format(frame.rule or frame.name, subject)
  if not frame.rule then return heading .. "\n      no rule matches its inputs" end
  if not frame.premise then return heading .. "\n      its result cannot be computed" end
  local premise = frame.premise:gsub("%s+", " ")
  return ("%s\n      %s:%d:%d: %s"):format(heading, frame.file, frame.line, frame.column, premise)
end

---A rule that walks along a list shows as one step, however far it went.
local function without_repeats(derivation)
  local frames = {}
  for i, frame in ipairs(derivation) do
    local deeper = derivation[i + 1]
    local walks_on = deeper and not frame.position and deeper.rule == frame.rule
    if not walks_on then table.insert(frames, frame) end
  end
  return frames
end

local function explanation(failure)
  local frames = without_repeats(failure.derivation)
  local lines = { "derivation, from the program to the failed premise:" }
  for i, frame in ipairs(frames) do
    if i <= STEPS_AT_EACH_END or i > #frames - STEPS_AT_EACH_END then
      lines[#lines + 1] = step(frame, failure.place_of(frame))
    elseif i == STEPS_AT_EACH_END + 1 then
      lines[#lines + 1] = ("  ... %d more steps ..."):format(#frames - 2 * STEPS_AT_EACH_END)
    end
  end
  return source.printable(table.concat(lines, "\n"))
end

local function report(path, program, failure, arguments)
  local diagnostics = program and program.warnings or { failure }
  if arguments.json then
    output.json(path, output.verdict_of(failure), diagnostics)
  else
    for _, diagnostic in ipairs(diagnostics) do
      output.diagnostic(diagnostic)
    end
    if failure and failure.file == path then output.note_kind(failure, "p4") end
    if program and arguments.emit_ir then
      output.lines(source.printable(require "p4spectec.p4.layout"(program.ir:print())))
    elseif program then
      output.write(source.printable(path), ": ok\n")
    end
  end
  if arguments.explain and failure and failure.place_of and failure.kind == "failure" then
    io.stderr:write(explanation(failure), "\n")
  end
end

local function refuse_all(arguments, failure)
  for _, path in ipairs(arguments.json and arguments.programs or {}) do
    output.json(path, "error", { failure })
  end
  return output.failed(failure)
end

function check.run(arguments)
  if arguments.json and arguments.emit_ir then
    return output.failed { message = "--emit-ir and --json cannot be used together" }
  end
  local spec, problem = options.load_spec(arguments)
  if not spec then return refuse_all(arguments, problem) end
  local settings, status = options.for_check(arguments, spec), output.STATUS.pass
  settings.instantiate = arguments.instantiate
  for _, path in ipairs(arguments.programs) do
    local program, failure = output.guarded(path, require("p4spectec.p4").check, path, settings)
    report(path, program, failure, arguments)
    status = math.max(status, output.STATUS[output.verdict_of(failure)])
  end
  return status
end

return check
