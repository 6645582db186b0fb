local explain = require "p4spectec.cli.explain"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Eval: p4spectec.Command
local eval = {}

function eval.declare(command)
  command
    :summary("Run a relation of a spec.")
    :description("Run a relation on inputs written in the meta-language, and print its outputs.")
    :epilog [[Example: p4spectec eval --spec tree.watsup Weigh 'LEAF 1']]
  command:argument("RELATION", "The name of the relation."):target "relation"
  command:argument("ARG", "One for each of its inputs."):args("*"):target "inputs"
  explain.declare(command)
  options.engine(command)
  require("p4spectec.cli.profile").declare(command)
end

function eval.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local results, problem = spec:eval(arguments.relation, arguments.inputs)
  if not results then
    local status = output.failed(problem)
    explain.show(arguments, problem)
    return status
  end
  output.lines(table.concat(results, "\n"))
  return output.STATUS.pass
end

return eval
