local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Reduce: p4spectec.Command
local reduce = {}

function reduce.declare(command)
  command
    :summary("Print a small program that fails in the same way.")
    :description(
      "Shrink a program by its grammar while it fails by the same premise, or while a command "
        .. "keeps its exit status."
    )
    :epilog "Example: p4spectec reduce --command 'p4test {} 2>&1 | grep -q Bug' switch.p4"
  command:argument("PROGRAM", "A file, or - for standard input."):target "program"
  command
    :option("--command", "Keep the exit status of this command; {} is the file.")
    :target("checker")
    :argname "COMMAND"
  command:flag("--instantiate", "Also instantiate the program.")
  options.language(command)
  options.programs(command)
  options.engine(command)
end

function reduce.run(arguments)
  local spec, problem = options.load_spec(arguments)
  if not spec then return output.failed(problem) end
  local settings = { options = options.for_check(arguments, spec), command = arguments.checker }
  settings.options.instantiate = arguments.instantiate
  local path = arguments.program
  local text, failure = output.guarded(path, require("p4spectec.generate").reduce, path, settings)
  if arguments.json then
    output.json(path, text and "pass" or "error", { failure }, text and { program = text })
  elseif text then
    output.lines(text)
  end
  return text and output.STATUS.pass or output.failed(failure)
end

return reduce
