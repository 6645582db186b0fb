local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Completion: p4spectec.Command
local completion = {}

function completion.declare(command)
  command
    :summary("Print a script that completes commands in a shell.")
    :description("Print a script with which a shell completes commands and options.")
    :epilog "Example: source <(p4spectec completion bash)"
  command:argument("SHELL", "bash, zsh or fish."):target("shell"):choices { "bash", "zsh", "fish" }
end

function completion.run(arguments)
  local parser = require("p4spectec.cli.parser").build()
  output.lines(parser["get_" .. arguments.shell .. "_complete"](parser))
  return output.STATUS.pass
end

return completion
