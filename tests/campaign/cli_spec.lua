local argparse = require "argparse"
local cjson = require "cjson"
local helper = require "tests.campaign.helper"
local support = require "tests.support"

local SUITE = {
  ["p4_16_errors/bad.p4"] = helper.INVALID,
  ["p4_16_errors/good.p4"] = helper.VALID,
  ["p4_16_samples/bad.p4"] = helper.INVALID,
  ["p4_16_samples/echo.p4"] = helper.ECHO,
  ["p4_16_samples/echo.stf"] = helper.PASSES,
  ["p4_16_samples/echo_1.stf"] = helper.FAILS,
  ["p4_16_samples/lost.stf"] = helper.PASSES,
  ["p4_16_samples/own.p4"] = "package Own(); Own() main;",
  ["p4_16_samples/own.stf"] = helper.PASSES,
}

describe("p4spectec test", function()
  it("prints each failure with a command that repeats it, and a table", function()
    local folder <close> = support.folder(SUITE)
    local status, stdout, stderr = folder.sh "p4spectec test ."
    assert.same({ 1, "" }, { status, stderr })
    assert.equal(
      [[
tests          pass    fail   error   known   fixed    skip   total
accept            2       1       0       0       0       0       3
reject            1       1       0       0       0       0       2
v1model           1       0       0       0       0       0       1
v1model-gen       0       1       0       0       0       0       1
other             0       0       0       0       0       2       2
total             4       3       0       0       0       2       9
]],
      stdout:match "\n(tests .*)"
    )
    assert.matches("FAIL p4_16_errors/good.p4: accepted, but must be rejected", stdout, 1, true)
    assert.matches("own.stf: no architecture implements the package `Own`", stdout, 1, true)
    local statuses = {}
    for command in stdout:gmatch "repeat: ([^\n]*)" do
      statuses[#statuses + 1] = folder.sh(command)
    end
    assert.same({ 0, 1, 1 }, statuses)
  end)

  it("uses an architecture beside its header, and does not skip a faulty one", function()
    local folder <close> = support.folder()
    local status, stdout = folder.sh 'cp -R "$ROOT/examples/vss" .; p4spectec test vss'
    assert.equal(0, status)
    assert.matches("\nVSS +1 +0 +0 ", stdout)
    for _, fault in ipairs { "error 'faulty'", "os.exit(3)" } do
      folder.write("vss/vss.lua", fault)
      status, stdout = folder.sh "p4spectec test vss"
      assert.equal(2, status)
      assert.matches("\nVSS +0 +0 +1 ", stdout)
    end
  end)

  it("has every option of check and sim that can change a verdict", function()
    local function flags(name)
      local command, set = argparse():command(name), {}
      require("p4spectec.cli." .. name).declare(command)
      for flag in command:get_help():gmatch "\n   (%-[%w-]+)" do
        set[flag] = true
      end
      return set
    end
    local own = flags "test"
    local only_print = { ["--explain"] = 1, ["--emit-ir"] = 1, ["--trace"] = 1, ["--profile"] = 1 }
    for _, name in ipairs { "check", "sim" } do
      assert.is_true(flags(name)["--det"])
      for flag in pairs(flags(name)) do
        assert.truthy(own[flag] or only_print[flag], flag)
      end
    end
  end)

  it("hands its options to the workers and to the commands", function()
    local folder <close> = support.folder {
      ["include/size.p4"] = "const bit<WIDTH> size = 1;",
      ["a.p4"] = "#include <size.p4>\nconst bit<8> a = size;",
    }
    assert.equal(0, (folder.sh "p4spectec test -I include -DWIDTH=8 ."))
    local status, stdout = folder.sh "p4spectec test --il --seed 4 -I include -D 'WIDTH=(4 + 5)' ."
    assert.equal(1, status)
    assert.equal(
      " check -D 'WIDTH=(4 + 5)' --il -I include a.p4",
      stdout:match "repeat: %S+([^\n]*)"
    )
  end)

  it("tells known failures from those that have come to pass", function()
    local folder <close> = support.folder(SUITE)
    local list = "# Ours.\r\n\r\nsamples/bad.p4: no such\r\np4_16_samples/bad.p4: see: this\r\n"
      .. "good.p4: unchecked\r\necho_*.stf: wrong test\r\n"
    folder.write("known", list)
    local status, stdout, stderr = folder.sh "p4spectec test --known known --report r.json ."
    assert.equal(0, status)
    assert.matches("\ntotal +4 +0 +0 +3 +0 +2 +9\n", stdout)
    assert.equal("known:3: warning: no test of this campaign is named samples/bad.p4\n", stderr)
    local reasons = helper.by_name(folder.json("r.json").results, "reason")
    assert.equal("see: this", reasons["p4_16_samples/bad.p4"])

    folder.write("more", "echo.p4: was broken")
    status, stdout = folder.sh "p4spectec test --known known --known more ."
    assert.equal(1, status)
    assert.matches("^FIXED p4_16_samples/echo.p4: passes, but is listed .*: was broken", stdout)

    folder.write("more", "a.p4: fine\necho.p4\n")
    status, stdout, stderr = folder.sh "p4spectec test --known more ."
    assert.same({ 2, "" }, { status, stdout })
    assert.matches("^more:2:1: error: expected `NAME: REASON`", stderr)
  end)

  it("runs the tests that a script returns, and prints lines of JSON", function()
    local folder <close> = support.folder {
      ["tests.lua"] = [[return { { name = "wide", source = "const bit<4096> a = 1;" } }]],
    }
    local status, stdout, stderr = folder.sh "p4spectec test --json tests.lua"
    local line = cjson.decode(stdout)
    assert.same({ 0, "wide", "pass", "pass" }, { status, line.file, line.verdict, line.outcome })
    assert.matches("\ntotal +1 ", stderr)
  end)

  it("shows a bar on a terminal, and erases it", function()
    local folder <close> = support.folder { ["a.p4"] = helper.VALID }
    local _, screen = folder.sh "TERM=xterm script -qec 'p4spectec test a.p4' /dev/null </dev/null"
    assert.matches("%[%.+%] 0/1.*\r\27%[Ktests ", screen)
  end)

  for arguments, message in pairs {
    ["empty"] = "there are no tests in empty",
    ["--shard 3/2 a.p4"] = "expected a shard I/N",
    ["-j 0 a.p4"] = "expected a whole number from 1",
    ["--timeout 0 a.p4"] = "expected a number of seconds",
    ["--junit none/r.xml a.p4"] = "cannot write none/r.xml: its folder is missing",
    ["--report empty a.p4"] = "cannot write empty: it is a folder",
    ["--spec bad.watsup a.p4"] = "bad.watsup:1:",
    ["--externs nil.lua a.p4"] = "nil.lua: error: expected a table of externs",
    ["--arch tofino a.p4"] = "there is no architecture `tofino`",
    ["nil.lua"] = "nil.lua: error: as the script's result: expected a list of tests",
    ["raises.lua"] = "raises.lua:1:1: error: no",
  } do
    it("refuses " .. arguments, function()
      local folder <close> = support.folder {
        ["a.p4"] = helper.VALID,
        ["empty/notes.txt"] = "",
        ["bad.watsup"] = "syntax = =",
        ["nil.lua"] = "",
        ["raises.lua"] = "error 'no'",
      }
      local status, stdout, stderr = folder.sh("p4spectec test " .. arguments)
      assert.same({ 2, "" }, { status, stdout })
      assert.matches(message, stderr, 1, true)
    end)
  end
end)
