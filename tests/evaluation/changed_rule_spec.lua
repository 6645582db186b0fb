-- The rules decide what a packet becomes: nothing else knows what P4 means.
local paths = require "p4spectec.paths"

local function simulate(spec)
  local command = "bin/p4spectec sim --spec '%s' --arch examples/vss/vss.lua %s 2>&1"
  local pipe =
    assert(io.popen(command:format(spec, "examples/vss/relay.p4 examples/vss/relay.stf")))
  local output = pipe:read "a"
  return select(3, pipe:close()), output
end

it("changing the rule for subtraction changes the packet", function()
  local copy = os.tmpname()
  finally(function()
    os.execute(("rm -r '%s'"):format(copy))
  end)
  assert(os.remove(copy) and os.execute(("cp -r '%s' '%s'"):format(paths.spec, copy)))
  assert.equal(0, (simulate(copy)))

  local path = copy .. "/3-operations/2-operators.watsup"
  local file = assert(io.open(path))
  local rules, count = file:read("a"):gsub("(def %$binary%(`%-,[^\n]*) %- ", "%1 + ")
  file:close()
  assert.equal(1, count)
  assert(io.open(path, "w")):write(rules):close()

  -- The relay counts hops down from 5, and now counts them up.
  local status, output = simulate(copy)
  assert.equal(1, status)
  assert.matches("0a06c0ffee", output:gsub(" ", ""):lower())
end)
