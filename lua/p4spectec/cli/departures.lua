local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Departures: p4spectec.Command
local departures = {}

function departures.declare(command)
  command
    :summary("List p4c's departures from the standard.")
    :description(
      "List p4c's departures from the standard. For check, sim and test, --p4c turns all on, "
        .. "--departure NAME turns one on, and --departure no-NAME turns one off."
    )
    :epilog "Example: p4spectec check --departure fixed-width-division switch.p4"
  options.spec_operands(command)
end

local HEADINGS = {
  accepts = "What p4c accepts beyond the standard:",
  rejects = "What p4c checks in addition:",
  runs = "How p4c runs programs:",
}

function departures.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  local lines, effect = {}, nil
  for _, departure in ipairs(require("p4spectec").departures(spec)) do
    if departure.effect ~= effect then
      lines[#lines + 1] = (effect and "\n" or "") .. HEADINGS[departure.effect]
      effect = departure.effect
    end
    local state = departure.default and " (on by default)" or ""
    lines[#lines + 1] = ("  %s%s\n      %s"):format(departure.name, state, departure.description)
  end
  output.lines(table.concat(lines, "\n"))
  return output.STATUS.pass
end

return departures
