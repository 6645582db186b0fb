local copy = require "p4spectec.base.copy"
local explain = require "p4spectec.cli.explain"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"
local source = require "p4spectec.base.source"
local verdict_of = require("p4spectec.base.failure").verdict
local wording = require "p4spectec.base.wording"

---@class p4spectec.cli.Check: p4spectec.Command
local check = {}

function check.declare(command)
  command
    :summary("Type-check programs.")
    :description("Type-check programs of P4, or of the spec's language, by running the rules.")
    :epilog "Example: p4spectec check -I include --instantiate switch.p4"
  command:argument("PROGRAM", "A file, or - for standard input."):args("+"):target "programs"
  command:flag("--instantiate", "Also instantiate each program.")
  explain.declare(command)
  command:flag("--emit-ir", "Print the typed program, with casts and type arguments explicit.")
  options.language(command)
  options.programs(command)
  command:option("--arch", "As for p4c; it has no effect, as `main` tells."):argname "NAME"
  options.engine(command)
  require("p4spectec.cli.profile").declare(command)
end

---Ends the message of a warning with the name by which flags and `@noWarn` know it.
local function with_code(diagnostic)
  if not diagnostic.code then return diagnostic end
  return copy(diagnostic, { message = ("%s [%s]"):format(diagnostic.message, diagnostic.code) })
end

local function report(language, path, program, failure, arguments)
  local diagnostics = program and program.warnings or output.errors_of(failure)
  if arguments.json then
    output.json(path, verdict_of(failure), diagnostics)
  else
    for _, diagnostic in ipairs(diagnostics) do
      output.diagnostic(with_code(diagnostic))
    end
    if failure and failure.file == path and language.extension then
      output.note_kind(failure, language.extension)
    end
    if program and arguments.emit_ir then
      output.lines(source.printable(language.layout(wording.source(program.ir), program.ir)))
    elseif program then
      output.write(source.printable(path), ": ok\n")
    end
  end
  explain.show(arguments, failure)
end

local function refuse_all(arguments, failure)
  for _, path in ipairs(arguments.json and arguments.programs or {}) do
    output.json(path, "error", output.errors_of(failure))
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
  local language, faulty = require("p4spectec")._language(settings)
  if not language then return refuse_all(arguments, faulty) end
  if language.has_warnings and arguments.warnings ~= false then
    settings.warnings = arguments.warnings or true
  end
  for _, path in ipairs(arguments.programs) do
    local program, failure =
      output.guarded(path, language.check, path, settings, arguments.relation)
    report(language, path, program, failure, arguments)
    status = math.max(status, output.STATUS[verdict_of(failure)])
  end
  return status
end

return check
