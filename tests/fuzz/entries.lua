-- Loads a file of entries. One that is refused changes nothing; one that is taken gives a switch
-- that works.

local judge = require "tests.fuzz.judge"
local switch = require("tests.entries.helper").start()

local fresh, empty = switch:snapshot(), switch:dump()

return function(path)
  switch:restore(fresh)
  switch.warnings = {}
  local loaded, failure = switch:load_entries(path)
  if not loaded then
    assert(switch:dump() == empty, "a refused file changed the switch")
    return judge.diagnostic(failure)
  end
  for _, warning in ipairs(switch.warnings) do
    judge.diagnostic(warning)
  end
  for _, packet in ipairs { "\1\4\x12\0\1", "\2\4\2\1", "\3\1\2\1" } do
    local outputs, problem = switch:send(0, packet)
    if not outputs then judge.message(problem.message) end
  end
  local again, refusal = switch:load(switch:dump())
  return again and "loaded" or error("the switch refuses its own dump: " .. refusal.message, 0)
end
