local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Elab: p4spectec.Command
local elab = {}

function elab.declare(command)
  command
    :summary("Check a spec and print its IL.")
    :description("Check a spec, and print it with every coercion and binding made explicit (IL).")
    :epilog "Example: p4spectec elab prelude.watsup rules/"
  options.spec_operands(command)
end

function elab.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then
    local status = output.failed(failure)
    output.note_kind(failure, "watsup")
    return status
  end
  output.lines(spec:il())
  return output.STATUS.pass
end

return elab
