local support = require "tests.support"

---Runs .ci/setup with nothing on the PATH but the given scripts, each of which may use `log` and
---`add`. Returns its status, and what it printed and logged.
local function setup(job, scripts)
  local folder <close> = support.folder { log = "" }
  local prelude = '#!/bin/sh\nlog() { echo "$*" >>"$PATH/log"; }\n'
    .. 'add() { echo "#!/bin/sh" >"$PATH/$1"; /bin/chmod +x "$PATH/$1"; }\n'
  for name, body in pairs(scripts) do
    assert(os.execute("chmod +x " .. folder.write(name, prelude .. body .. "\n")))
  end
  local status, printed = support.shell(("PATH=%s .ci/setup %s"):format(folder.path, job))
  return status, printed, folder.read "log"
end

local APT = 'log apt-get "$@"; [ "$1" = update ] || add luarocks-5.4'
local ENV = 'shift; exec "$@"'

describe(".ci/setup", function()
  it("does nothing if nothing is missing", function()
    assert.same({ 0, "", "" }, { setup("rock", { ["luarocks-5.4"] = "", ["apt-get"] = APT }) })
  end)

  it("says which packages are missing, and installs them", function()
    local status, printed, log = setup("rock", { ["apt-get"] = APT, id = "echo 0", env = ENV })
    assert.equal(0, status)
    assert.matches("Missing packages: luarocks\n", printed)
    assert.matches("^apt%-get update.*\napt%-get install .* luarocks\n$", log)
  end)

  it("uses sudo unless it is root", function()
    local scripts = { ["apt-get"] = APT, id = "echo 1000", env = ENV, sudo = 'log sudo; exec "$@"' }
    local status, _, log = setup("rock", scripts)
    assert.equal(0, status)
    assert.matches("sudo\napt%-get install", log)
  end)

  it("names what to install where there is no apt-get", function()
    local status, printed = setup("rock", {})
    assert.equal(1, status)
    assert.matches("^Please install:\n  %- LuaRocks", printed)
  end)
end)
