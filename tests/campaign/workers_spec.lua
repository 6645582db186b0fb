local helper = require "tests.campaign.helper"
local support = require "tests.support"

local EXTERNS = [[
local uv = require "luv"
local acts, hoard = {}, {}
acts[0xf0] = function() uv.kill(uv.os_getpid(), "sigkill") end
acts[0xf1] = function() io.stderr:write "last words" os.exit(3) end
acts[0xf2] = function()
  assert(io.open("busy.tmp", "w")):write(("%d"):format(uv.os_getpid())):close()
  os.rename("busy.tmp", "busy")
  while true do uv.sleep(10) end
end
acts[0xf3] = function()
  for _ = 1, 33 do hoard[#hoard + 1] = ("x"):rep(1 << 10):rep(1 << 14) uv.sleep(2) end
  while true do uv.sleep(10) end
end
acts[0xf4] = function() print "noise on standard output" end
acts[0xf5] = function()
  for _ = 1, 22 do hoard[#hoard + 1] = ("x"):rep(1 << 10):rep(1 << 13) end
  uv.sleep(100)
end
return { act = function(_, code) acts[code]() end }
]]

---A folder with one program, and a test for each code that its extern is to get.
local function suite(...)
  local inputs = { ["echo.p4"] = helper.ECHO, ["externs.lua"] = EXTERNS }
  for index, code in ipairs { ... } do
    inputs[("echo_%d.stf"):format(index)] = ("packet 0 %s\nexpect 1 %s\n"):format(code, code)
  end
  return support.folder(inputs)
end

local TEST = "p4spectec test --externs externs.lua --report r.json "

---"pass", or else the message, for each packet test.
local function endings(folder)
  local list = {}
  for _, result in ipairs(folder.json("r.json").results) do
    local ending = result.outcome == "pass" and "pass" or result.diagnostics[1].message
    list[#list + 1] = result.stf and ending or nil
  end
  return list
end

local WHEN_BUSY = [[
  for i in $(seq 1200); do [ -e busy ] && break; sleep 0.05; done
  kill -%s $!; wait $!; status=$?]]

describe("a worker", function()
  it("costs one test when it dies", function()
    local folder <close> = suite("f0", "01", "f1", "f4")
    local status, stdout = folder.sh(TEST .. ".")
    assert.equal(2, status)
    assert.same({
      "the worker was ended by SIGKILL",
      "pass",
      "the worker exited with status 3: last words",
      "pass",
    }, endings(folder))
    assert.matches("\nv1model%-gen +2 +0 +2 ", stdout)
    assert.not_matches("noise", stdout)
  end)

  it("costs one test when it takes too long", function()
    local folder <close> = suite("f2", "01")
    assert.equal(2, (folder.sh(TEST .. "--timeout 3 .")))
    assert.same({ "the time limit of 3 s was reached", "pass" }, endings(folder))
  end)

  it("costs one test when it grows too large, and none for what earlier tests left", function()
    local folder <close> = suite("f3", "f5", "f5", "f5")
    assert.equal(2, (folder.sh(TEST .. "--memory 512 .")))
    local exceeded = "the memory limit of 512 MiB was reached"
    assert.same({ exceeded, "pass", "pass", "pass" }, endings(folder))
  end)

  for _, signal in ipairs { "INT", "TERM" } do
    it("is ended at SIG" .. signal .. ", and the results so far are kept", function()
      local folder <close> = suite("01", "f2", "01")
      local alive = "\nkill -0 $(cat busy) && echo alive; exit $status"
      local status, stdout = folder.sh(TEST .. ". &" .. WHEN_BUSY:format(signal) .. alive)
      assert.equal(130, status)
      assert.matches("\nincomplete: interrupted; 2 of 4 tests were not run\n$", stdout)
      assert.same({ "pass" }, endings(folder))
      assert.equal("interrupted", folder.json("r.json").stopped)
    end)
  end

  it("does not outlive a campaign that is killed", function()
    local folder <close> = suite "f2"
    -- The worker inherits descriptor 9, so the shell's output ends only when the worker does.
    local line = "{ " .. TEST .. ". 9>&1 &" .. WHEN_BUSY:format "KILL" .. "; } | timeout 60 cat"
    assert.equal(0, (folder.sh(line)))
    assert.matches("^%d+$", folder.read "busy")
  end)
end)
