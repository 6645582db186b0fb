-- The command line: runs a command, and turns whatever goes wrong into a message and a status.

local NO_VERDICT, INTERRUPTED = 2, 130

local function run(argv)
  require("p4spectec.core").pool_allocations(package.searchpath("p4spectec.core", package.cpath))
  require("p4spectec.core").survive_failed_writes()
  local output = require "p4spectec.cli.output"
  local arguments, message, advice = require("p4spectec.cli.parser").parse(argv)
  if not arguments then
    output.diagnostic { message = message .. "\n" .. advice }
    return NO_VERDICT
  elseif arguments.version then
    output.write("p4spectec ", require("p4spectec").version, "\n")
    return output.STATUS.pass
  end
  local status = require("p4spectec.cli." .. arguments.command).run(arguments)
  if status == 0 and arguments.last_line then output.lines(arguments.last_line) end
  if arguments.profiled then require("p4spectec.cli.profile").show(arguments.profiled) end
  return status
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
  if require("p4spectec.base.interruption").is_ctrl_c(result) then return INTERRUPTED end
  io.stderr:write(require("p4spectec.base.source").format { message = last_words(result) }, "\n")
  return NO_VERDICT
end

return cli
