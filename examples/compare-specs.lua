-- Runs a suite on two versions of a spec, and lists the tests whose verdicts differ:
--
--   lua5.4 examples/compare-specs.lua OLD_SPEC NEW_SPEC PATH...
local campaign = require "p4spectec.campaign"

local function give_up(problem)
  io.stderr:write(tostring(problem), "\n")
  os.exit(2)
end

if #arg < 3 then give_up "usage: compare-specs.lua OLD_SPEC NEW_SPEC PATH..." end

local tests, problem = campaign.find { table.unpack(arg, 3) }
if not tests then give_up(problem) end

local function results_with(spec)
  local report, failure = campaign.run(tests, { options = { spec = spec }, progress = true })
  if not report or report.stopped then give_up(failure or report.stopped) end
  return report.results
end

local old, new, changes = results_with(arg[1]), results_with(arg[2]), 0
for index, before in ipairs(old) do
  local after = new[index]
  if before.verdict ~= after.verdict then
    changes = changes + 1
    local change = after.outcome == "pass" and "mended"
      or before.outcome == "pass" and "broken"
      or "changed"
    print(("%s %s: %s -> %s"):format(change, after.name, before.verdict, after.verdict))
    if after.command then print("  repeat: " .. after.command) end
  end
end
print(("%d of %d verdicts differ"):format(changes, #tests))
os.exit(changes == 0)
