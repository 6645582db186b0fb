-- Ctrl-C, and running out of memory.

local helper = require "tests.inputs.helper"
local support = require "tests.support"

local INPUTS = {
  ["r.watsup"] = helper.RULES,
  ["a.p4"] = helper.ECHO:gsub("s.egress_spec = 1;", 'log_msg("{}", { h.h.code }); %0'),
  ["a.stf"] = "mirroring_add 1 2\npacket 0 01\nexpect 1 02\n",
  ["bad.p4"] = "const bool b = 8w1 + 8w2;",
  ["a.adoc"] = "${func-prose: twice}",
}

describe("Ctrl-C #large", function()
  local FOR_EVER = "eval --spec r.watsup --max-tail-calls 1000000000000000 "
  for name, row in pairs {
    ["a rule that recurses for ever"] = { FOR_EVER .. "Spin 0" },
    ["slow arithmetic"] = { FOR_EVER .. "Grind 0 2000000" },
    ["a long parse"] = {
      "check long.p4",
      "yes 'const bit<8> a = 1 + 2;' | head -n 2000000 >long.p4",
    },
    ["a long packet test"] = {
      "sim a.p4 long.stf",
      "yes 'packet 0 00' | head -n 9000000 >long.stf",
    },
    ["a wait for input"] = { "check - <&3", "mkfifo pipe; exec 3<>pipe" },
  } do
    -- If it went on, it would be killed, which gives another status.
    it("stops " .. name, function()
      local line = "%s; timeout --foreground --preserve-status -sINT -k10 1 p4spectec %s >log"
      assert.same({ 130, "", "" }, { support.sh(line:format(row[2] or ":", row[1]), INPUTS) })
    end)
  end

  -- Lua answers the signal by raising this error from a hook. Here it comes all over a run.
  local SWEEP = [[
    local cli, total = require "p4spectec.cli", 0
    local function run(hook, count)
      debug.sethook(hook, "", count)
      local _, status = pcall(cli.main, arg)
      debug.sethook()
      return status
    end
    run()
    run(function() total = total + 100 end, 100)
    for point = 1, 39 do
      local fired = false
      local status = run(function()
        debug.sethook()
        fired = true
        error "interrupted!"
      end, total * point // 40)
      if fired then print("\nstatus " .. tostring(status)) end
    end]]

  for _, command in ipairs {
    "sim --trace a.p4 a.stf",
    "check --explain bad.p4",
    "eval --spec r.watsup '$twice' 2",
    "splice --spec r.watsup a.adoc -o out",
  } do
    it(("is never taken for a verdict by `%s`"):format(command), function()
      local folder <close> = support.folder(INPUTS)
      folder.write("sweep.lua", SWEEP)
      local _, stdout = folder.sh("lua5.4 sweep.lua " .. command .. " | grep ^status | sort -u")
      assert.equal("status 130\n", stdout)
    end)
  end
end)

describe("running out of memory #large #unsanitized", function()
  local SCRIPT = [[
    local p4spectec = require "p4spectec"
    local spec = assert(p4spectec.load "r.watsup")
    local finished, result, failure = pcall(spec.run, spec, "Hoard", {})
    print(finished and failure.message or result)
    result, failure = nil, nil
    collectgarbage()
    print(assert(p4spectec.load "r.watsup"):call("twice", 21))]]

  it("is an error that Lua can catch", function()
    local folder <close> = support.folder { ["r.watsup"] = helper.RULES, ["a.lua"] = SCRIPT }
    for kilobytes = 60000, 90000, 2100 do
      local status, stdout, stderr = folder.sh(("ulimit -v %d; lua5.4 a.lua"):format(kilobytes))
      assert.same({ 0, "" }, { status, stderr })
      assert.matches("^[^\n]* memory\n42\n$", stdout)
    end
  end)

  -- Lua takes all the memory, and gives it back bit by bit until the power can be worked out.
  local SQUEEZE = [[
    local spec, ballast = assert(require("p4spectec").load "power.watsup"), {}
    assert(spec:call("power", 2) == 441)
    pcall(function()
      for index = 1, math.huge do ballast[index] = ("x"):rep(1 << 18) end
    end)
    for refusals = 0, #ballast do
      table.remove(ballast)
      collectgarbage()
      local finished, result = pcall(spec.call, spec, "power", 1000000)
      if finished and result then return print(refusals > 0, result) end
    end]]

  it("does not make GMP abort", function()
    local rule = "var n : nat dec $power(nat) : nat def $power(n) = $(3 ^ n * 7 ^ n \\ 1000)"
    local inputs = { ["power.watsup"] = rule, ["a.lua"] = SQUEEZE }
    assert.same({ 0, "true\t1\n", "" }, { support.sh("ulimit -v 80000; lua5.4 a.lua", inputs) })
  end)

  it("does not come of evaluating expressions, whose results last", function()
    local script = [[
      local spec = assert(require("p4spectec").load "e.watsup")
      local kept, long = spec:value("e", 'E "kept"'), ("x"):rep(20000)
      for index = 1, 2000 do
        spec:value("e", ('E "%s%d"'):format(long, index))
        assert(not spec:eval("$f", { ('E "%s"[99999]'):format(long) }))
      end
      print(kept[1])]]
    local inputs = { ["e.watsup"] = "syntax e = E text extern dec $f(e) : e", ["a.lua"] = script }
    assert.same({ 0, "kept\n", "" }, { support.sh("ulimit -v 70000; lua5.4 a.lua", inputs) })
  end)

  it("leaves a program without a verdict", function()
    local folder <close> =
      support.folder { ["a.p4"] = helper.lines(100000, "const bit<32> a@ = ^;") }
    for kilobytes = 30000, 150000, 15000 do
      local line = ("ulimit -v %d; p4spectec check a.p4"):format(kilobytes)
      helper.no_verdict(" memory", folder.sh(line))
    end
  end)
end)
