local explain = require "p4spectec.cli.explain"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Run: p4spectec.Command
local run = {}

function run.declare(command)
  command
    :summary("Run a program of your own language.")
    :description("Check a program, run it by its language's rules, and print the outputs.")
    :epilog "Example: p4spectec run --spec examples/while examples/while/programs/gcd.while"
  command:argument("PROGRAM", "A file, or - for standard input."):target "program"
  explain.declare(command)
  options.language(command)
  options.engine(command)
  require("p4spectec.cli.profile").declare(command)
end

local function printed_by(path, settings)
  local language, problem = require("p4spectec")._language(settings)
  if not language then return nil, problem end
  if language.has_switch then
    local message = "`run` is for a spec with a language.lua; a P4 program is run by `sim`"
    return nil, { kind = "error", message = message }
  end
  local program, failure = language.check(path, settings)
  if not program then return nil, failure end
  return program:_output()
end

function run.run(arguments)
  local spec, problem = options.load_spec(arguments)
  if not spec then return output.failed(problem) end
  local path, settings = arguments.program, { spec = spec, language = arguments.language }
  local text, failure = output.guarded(path, printed_by, path, settings)
  if text then
    output.lines(text)
    return output.STATUS.pass
  end
  local status = output.failed(failure)
  explain.show(arguments, failure)
  return status
end

return run
