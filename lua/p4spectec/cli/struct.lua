local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Struct: p4spectec.Command
local struct = {}

function struct.declare(command)
  command
    :summary("Print a spec as algorithms (SL).")
    :description("Merge the rules of each relation into one algorithm, and print the result (SL).")
    :epilog "Example: p4spectec struct --stats"
  options.spec_operands(command)
  command:flag("--groups", "Give each rule group an algorithm of its own.")
  command:flag("--stats", "Count the premises and instructions of each stage instead.")
end

local function statistics(counts)
  local row = "%-6s%8s%8s%8s%8s"
  local lines = { row:format("", "rule", "if", "let", "total") }
  for _, stage in ipairs { "el", "il", "sl" } do
    local rules, ifs, lets = counts[stage].rule, counts[stage]["if"], counts[stage].let
    lines[#lines + 1] = row:format(stage:upper(), rules, ifs, lets, rules + ifs + lets)
  end
  lines[#lines + 1] = ("injected else branches: %d"):format(counts.elses)
  return table.concat(lines, "\n")
end

function struct.run(arguments)
  local spec, failure = options.load_spec(arguments)
  if not spec then return output.failed(failure) end
  output.lines(
    arguments.stats and statistics(spec:stats()) or spec:sl { groups = arguments.groups }
  )
  return output.STATUS.pass
end

return struct
