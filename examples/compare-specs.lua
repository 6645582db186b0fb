-- What `p4spectec test --against` finds, with a report of your own: one line for each change.
--
--   lua5.4 examples/compare-specs.lua OLD_SPEC NEW_SPEC PATH...
local campaign = require "p4spectec.campaign"

local function give_up(problem)
  io.stderr:write(tostring(problem), "\n")
  os.exit(2)
end

if #arg < 3 then give_up "usage: compare-specs.lua OLD_SPEC NEW_SPEC PATH..." end

local options = { spec = arg[2] }
local tests, problem = campaign.find({ table.unpack(arg, 3) }, options)
if not tests then give_up(problem) end

local report, failure =
  campaign.run(tests, { options = options, against = arg[1], progress = true })
if not report or report.stopped then give_up(failure or report.stopped) end

for _, new in ipairs(report.results) do
  local old = new.against
  if old then
    local change = new.verdict == old.verdict and "changed"
      or new.verdict == new.expect and "mended"
      or old.verdict == new.expect and "broken"
      or "changed"
    print(("%s %s: %s -> %s"):format(change, new.name, old.verdict, new.verdict))
    print("  repeat: " .. new.command)
  end
end
print(("%d of %d verdicts differ"):format(report.counts.fail, #tests))
os.exit(report.counts.fail == 0)
