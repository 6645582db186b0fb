-- The rules decide what a packet becomes: nothing else knows what P4 means.

local support = require "tests.support"

local function simulate(spec)
  local command = "bin/p4spectec sim --spec '%s' --arch examples/vss/vss.lua %s"
  return support.shell(command:format(spec, "examples/vss/relay.p4 examples/vss/relay.stf"))
end

it("changing the rule for subtraction changes the packet", function()
  local folder <close> = support.folder()
  assert.equal(0, (folder.sh 'cp -r "$ROOT/spec" .'))
  local copy = folder.path .. "/spec"
  assert.equal(0, (simulate(copy)))

  local path = copy .. "/3-operations/2-operators.watsup"
  local rules, count = support.read(path):gsub("(def %$binary%(`%-,[^\n]*) %- ", "%1 + ")
  assert.equal(1, count)
  support.write(path, rules)

  -- The relay counts hops down from 5, and now counts them up.
  local status, output = simulate(copy)
  assert.equal(1, status)
  assert.matches("0a06c0ffee", output:gsub(" ", ""):lower())
end)
