local campaigns = require "p4spectec.cli.campaigns"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Generate: p4spectec.Command
local generate = {}

function generate.declare(command)
  command
    :summary("Generate ill-typed programs from valid ones.")
    :description(
      "Mutate valid programs, and write to DIR/reject a small program for each premise that has "
        .. "not failed yet. A second run goes on where the first stopped."
    )
    :epilog "Example: p4spectec generate p4c/testdata -o generated --seconds 120"
  command:argument("SEED", "A program, or a folder of them."):args("+"):target "paths"
  command:option("-o --output", "The folder for the programs."):count(1):argname "DIR"
  command
    :option("--seconds", "Try mutants for this long (default: 60, or no limit with --mutants).")
    :convert(campaigns.seconds)
    :argname "N"
  for _, option in ipairs {
    { "--mutants", "Try this many mutants. Then one --seed always gives the same files." },
    { "--seed", "Seed the random numbers (default: 0)." },
  } do
    command:option(option[1], option[2]):convert(options.whole_number_from(0)):argname "N"
  end
  campaigns.declare(command, "task")
  command:flag("--instantiate", "Also instantiate each program.")
  options.language(command)
  options.programs(command)
  options.engine(command)
end

local function show(result)
  local share = require("p4spectec.campaign.text").share
  for _, target in ipairs(result.remaining) do
    output.lines(("%s:%d: remains: %s"):format(target.file, target.line, target.title))
  end
  for _, path in ipairs(result.errors) do
    output.lines(path .. ": the rules give no verdict")
  end
  output.lines(("mutants tried:              %d"):format(result.mutants))
  output.lines(("programs written:           %d"):format(#result.files))
  output.lines("targets that failed before: " .. share(result.before, result.targets))
  output.lines("targets that fail now:      " .. share(result.after, result.targets))
end

function generate.run(arguments)
  local refusal = campaigns.refuse_standard_input(arguments)
    or arguments.output == "" and { message = "the folder of -o has no name" }
  if refusal then return output.failed(refusal) end
  local settings = campaigns.settings(arguments)
  settings.output, settings.seed = arguments.output, arguments.seed
  settings.seconds, settings.mutants = arguments.seconds, arguments.mutants
  local result, problem = require("p4spectec.generate").run(arguments.paths, settings)
  require("p4spectec.core").survive_failed_writes()
  if not result then return output.failed(problem) end
  for _, warning in ipairs(result.warnings) do
    output.diagnostic(warning)
  end
  if arguments.json then
    output.lines(require("p4spectec.base.json").encode(result))
  else
    show(result)
  end
  return result.stopped and campaigns.INTERRUPTED or output.STATUS.pass
end

return generate
