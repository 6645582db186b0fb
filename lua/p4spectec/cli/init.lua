-- The command line. Each command is a module of this folder with two functions:
-- `declare(command)` describes it to argparse, and `run(arguments)` returns its exit status.

local COMMANDS =
  { "check", "sim", "test", "departures", "elab", "struct", "eval", "prose", "splice", "doc" }
local VERSION = "0.1.0"

local NO_VERDICT, INTERRUPTED = 2, 130

-- The paper writes these with one dash.
local ONE_DASH = { ["-sl"] = true, ["-il"] = true, ["-det"] = true }

local function normalized(argv)
  local words, literal = {}, false
  for i, word in ipairs(argv) do
    literal = literal or word == "--"
    words[i] = not literal and ONE_DASH[word] and "-" .. word or word
    -- A space keeps a negative number, which is an argument, from being read as an option.
    if argv[1] == "eval" and word:find "^%-%d" then words[i] = " " .. word end
  end
  return words
end

local function build_parser()
  local argparse = require "argparse"
  local parser = argparse("p4spectec")
    :description "Executable language specifications, and P4's in particular."
    :epilog(
      "Exit status: 0 all passed; 1 a program was rejected, a test failed or no rule applied;\n"
        .. "2 no verdict. `p4spectec COMMAND --help` describes a command."
    )
    :command_target("command")
    :require_command(false)
    :help_max_width(100)
    :usage_max_width(100)
  parser:flag("--version", "Show the version and exit.")
  for _, name in ipairs(COMMANDS) do
    require("p4spectec.cli." .. name).declare(parser:command(name))
  end
  return parser
end

local function invocation(argv)
  for _, name in ipairs(COMMANDS) do
    if argv[1] == name then return "p4spectec " .. name end
  end
  return "p4spectec"
end

local function run(argv)
  require("p4spectec.core").pool_allocations(package.searchpath("p4spectec.core", package.cpath))
  local output = require "p4spectec.cli.output"
  local parsed, arguments = build_parser():pparse(normalized(argv))
  if parsed and arguments.version then
    output.write("p4spectec ", VERSION, "\n")
    return output.STATUS.pass
  elseif parsed and arguments.command then
    local status = require("p4spectec.cli." .. arguments.command).run(arguments)
    if arguments.profiled then require("p4spectec.cli.profile").show(arguments.profiled) end
    return status
  end
  output.diagnostic { message = parsed and "a command is required" or arguments }
  io.stderr:write(("Try `%s --help`.\n"):format(invocation(argv)))
  return NO_VERDICT
end

local function last_words(problem)
  local message = tostring(problem)
  local missing = message:match "module '([^']*)' not found"
  if missing then
    return ("the Lua module %s is missing; in a checkout, run `make`"):format(missing)
  end
  if type(problem) == "table" then return problem.message or message end
  return message == "not enough memory" and message or "internal error: " .. message
end

local cli = {}

---Runs a command. Whatever goes wrong ends in a message and a status, never a traceback.
---@param argv string[]
---@return integer status
function cli.main(argv)
  local finished, result = pcall(run, argv)
  if finished then return result end
  if tostring(result):find "interrupted!$" then return INTERRUPTED end
  io.stderr:write(require("p4spectec.source").format { message = last_words(result) }, "\n")
  return NO_VERDICT
end

return cli
