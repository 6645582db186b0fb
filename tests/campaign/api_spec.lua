local campaign = require "p4spectec.campaign"
local helper = require "tests.campaign.helper"
local lfs = require "lfs"
local support = require "tests.support"

describe("campaign.run", function()
  it("runs generated tests, and keeps only the files of those that went wrong", function()
    local seen = 0
    local report = assert(campaign.run({
      { source = helper.ECHO, commands = helper.FAILS, expect = "fail", group = "mine" },
      { source = helper.ECHO, commands = helper.FAILS, name = "wrong" },
      { source = "const bit<W> a = 8w1;" },
      { source = "const bit<W> a = 8w1;", options = { define = { W = 9 } }, known = "too wide" },
      { source = helper.INVALID, skip = "not today" },
    }, {
      jobs = 2,
      options = { define = { "W=8" } },
      on_result = function()
        seen = seen + 1
      end,
    }))
    local mine, wrong, valid, known = table.unpack(report.results)
    assert.same({ pass = 2, fail = 1, error = 0, known = 1, fixed = 0, skip = 1 }, report.counts)
    assert.same({ false, 5 }, { report.ok, seen })
    assert.same({ "test 1", "mine", "fail" }, { mine.name, mine.group, mine.verdict })
    assert.same({ "v1model", 2 }, { wrong.group, wrong.diagnostics[1].line })
    assert.same({ "accept", "pass" }, { valid.group, valid.outcome })
    assert.same({ "known", "too wide" }, { known.outcome, known.reason })
    assert.equal(("p4spectec sim -D W=8 %s %s"):format(wrong.program, wrong.stf), wrong.command)
    assert.equal(helper.FAILS, support.read(wrong.stf))
    for _, kept in ipairs { wrong.program, wrong.stf, known.program } do
      assert(os.remove(kept))
    end
    assert(lfs.rmdir(wrong.stf:match "^.*/"))
  end)

  it("holds a test to the rule and the message that it must fail with", function()
    local report = assert(campaign.run({
      { source = helper.INVALID, rule = "Declaration_ok/constant", message = "not `bool`" },
      { source = helper.INVALID, rule = "Declaration_ok" },
      { source = '#include "forward.p4"', folder = "examples" },
      { source = "const bool a = ;", rule = "Declaration_ok" },
      { source = helper.INVALID, message = "is not declared" },
    }, { jobs = 1 }))
    assert.same({ 3, 2 }, { report.counts.pass, report.counts.fail })
    assert.matches("but must fail in rule Declaration_ok", report:format "text")
    assert.equal("with the message: is not declared", report.results[5].reason)
    for index = 4, 5 do
      assert(os.remove(report.results[index].program))
    end
    assert(lfs.rmdir(report.results[5].program:match "^.*/"))
  end)

  it("spreads the many tests of one program over shards", function()
    local tests, reports = {}, {}
    for index = 1, 40 do
      tests[index] = { source = helper.ECHO, commands = helper.PASSES }
    end
    for shard = 1, 2 do
      reports[shard] = assert(campaign.run(tests, { shard = { shard, 2 } }))
      assert.is_true(#reports[shard].results >= 16)
    end
    local whole = assert(campaign.merge(reports))
    assert.same({ true, 40, "test 17" }, { whole.ok, whole.counts.pass, whole.results[17].name })
  end)

  it("gives a report for no tests", function()
    assert.is_true(campaign.run({}).ok)
  end)

  it("returns a failure for an option that nobody takes", function()
    local report, failure = campaign.run({ { source = "" } }, { options = { inclde = { "." } } })
    assert.is_nil(report)
    assert.matches("no field `inclde`", failure.message)
  end)

  it("lets an error of `on_result` through", function()
    local function refuse(result)
      error("enough of " .. result.name)
    end
    assert.error_matches(function()
      campaign.run({ { source = "" } }, { on_result = refuse })
    end, "enough of test 1")
    assert.is_true(campaign.run({ { source = "" } }).ok)
  end)

  for message, arguments in pairs {
    ["expected a list of tests"] = { { program = "a.p4" } },
    ["in test 1, give a `program` or a `source`"] = { { { stf = "a.stf" } } },
    ['in test 1, `expect` must be "pass" or "fail"'] = { { { source = "", expect = "reject" } } },
    ["`spec` is one for the whole campaign"] = { { { source = "", options = { spec = "." } } } },
    ["has no field `job`"] = { {}, { job = 2 } },
    ["`shard` must be { i, n }"] = { {}, { shard = { 0, 2 } } },
    ["`externs` cannot be sent"] = { {}, { options = { externs = { f = print } } } },
  } do
    it("raises: " .. message, function()
      assert.error_matches(function()
        campaign.run(table.unpack(arguments))
      end, message, 1, true)
    end)
  end
end)

describe("examples/random-packets.lua", function()
  it("agrees with forward.p4, and catches a fault in it", function()
    local faulty, changes = support.read("examples/forward.p4"):gsub("= port;", "= port | 1;")
    assert.equal(1, changes)
    local folder <close> = support.folder { ["faulty.p4"] = faulty }
    local status, stdout = folder.sh 'lua5.4 "$ROOT/examples/random-packets.lua"'
    assert.equal(0, status)
    assert.matches("\ntotal +20 +0 ", stdout)
    status, stdout = folder.sh 'lua5.4 "$ROOT/examples/random-packets.lua" 7 faulty.p4'
    assert.equal(1, status)
    assert.matches("^FAIL seed 7, test ", stdout)
    assert.equal(1, (folder.sh(stdout:match "repeat: ([^\n]*)")))
  end)
end)

describe("examples/compare-specs.lua", function()
  it("lists the verdicts that a changed rule changes", function()
    local folder <close> =
      support.folder { ["same.p4"] = helper.VALID, ["shift.p4"] = "const int a = 1 << 8;" }
    local status, stdout = folder.sh [[
      cp -R "$ROOT/spec" new
      file=$(grep -rl '^def $shift_limit = ' new)
      sed 's/^def $shift_limit = .*/def $shift_limit = 4/' "$file" >edited && mv edited "$file"
      lua5.4 "$ROOT/examples/compare-specs.lua" "$ROOT/spec" new *.p4]]
    assert.equal(1, status)
    assert.equal(
      "broken shift.p4: pass -> error\n  repeat: p4spectec check --spec new shift.p4\n"
        .. "1 of 2 verdicts differ\n",
      stdout
    )
  end)
end)
