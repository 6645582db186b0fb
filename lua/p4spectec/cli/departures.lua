local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Departures: p4spectec.Command
local departures = {}

function departures.declare(command)
  command
    :summary("List p4c's departures from the standard.")
    :description(
      "List p4c's departures from the standard. For check, sim and test, --p4c turns on those of "
        .. "the test compiler p4test, --target NAME those of a back end, "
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

local function origin(departure)
  if not departure.pass then return nil end
  local is_shared = #departure.compilers > #require("p4spectec.p4.departures").TARGETS
  local compilers = is_shared and "" or "; only in " .. table.concat(departure.compilers, ", ")
  return ("      (%s%s)"):format(departure.pass, compilers)
end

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
    lines[#lines + 1] = origin(departure)
  end
  output.lines(table.concat(lines, "\n"))
  return output.STATUS.pass
end

return departures
