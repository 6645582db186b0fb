local cjson = require "cjson"
local support = require "tests.support"

describe("warnings", function()
  it("follow p4c's flags, of which one with a name wins", function()
    local function outcome(command)
      local status, printed =
        support.run(command .. " --json a.p4", { ["a.p4"] = "const bit x = 2;" })
      local words = { status }
      for _, diagnostic in ipairs(cjson.decode(printed).diagnostics) do
        words[#words + 1] = diagnostic.code .. ":" .. (diagnostic.severity or "error")
      end
      return table.concat(words, " ")
    end
    assert.same("0 unused:warning overflow:warning", outcome "check")
    assert.same("0 overflow:warning", outcome "check --Wwarn=overflow --Wdisable")
    assert.same("1 overflow:error", outcome "check --Wdisable=unused --Werror")
    assert.same("1 unused:warning overflow:error", outcome "check --Werror=overflow")
  end)

  it("point out a name that neither p4c nor the rules have, and reject nothing for it", function()
    local files = { ["a.p4"] = "" }
    local told =
      "p4spectec: warning: there is no warning named `overflwo`; did you mean `overflow`?"
    for _, command in ipairs {
      "check --Werror --Wwarn=overflwo",
      "check --Wdisable --Wdisable=overflwo",
      "test --instantiate --Werror=overflwo",
    } do
      local status, _, stderr = support.run(command .. " a.p4", files)
      assert.same(0, status)
      support.contains(stderr, told)
    end
    local _, _, stderr = support.run("check --Werror=main --Werror=uninitialized_use a.p4", files)
    assert.matches("named `main`.*did you mean `uninitialized%-use`", stderr)
    files["own.watsup"] = 'def $warning_name(REJECTS _) = "own"\n  -- if false'
    for _, flags in ipairs {
      "--Werror=shadow --Winfo=type-error --Wdisable=preprocessor",
      "--Werror=typo --Wdisable=unknown",
      "--Werror=own --spec " .. require("p4spectec.base.paths").spec .. " --spec own.watsup",
    } do
      assert.same({ 0, "a.p4: ok\n", "" }, { support.run("check " .. flags .. " a.p4", files) })
    end
    local options = { source = "const bit x = 2;", warnings = { typo = "error", all = "error" } }
    local _, failure = require("p4spectec").check("a.p4", options)
    assert.same({ "unused", "unknown" }, { failure.code, failure.diagnostics[1].code })
  end)

  it("count in coverage only if their rules ran, in any of the merged reports", function()
    local campaign = require "p4spectec.campaign"
    local function report_with(warnings)
      local settings = { coverage = true, jobs = 1, options = { warnings = warnings } }
      local report = assert(campaign.run({ { source = "const bit x = 2;" } }, settings))
      local path = os.tmpname()
      assert(report:save(path))
      return assert(campaign.read(path)), os.remove(path)
    end
    local function total_of(report)
      return tonumber(report:format("text"):match "that fired: +%d+ of (%d+)")
    end
    local without, with = report_with(nil), report_with(true)
    assert.same(#with.coverage.rules, total_of(with))
    assert.same(total_of(with), total_of(assert(campaign.merge { without, with })))
    assert.same(select(2, without:format("lcov"):gsub("\nFN:", "")), total_of(without))
    for _, format in ipairs { "lcov", "html" } do
      assert.truthy(with:format(format):find("8-warnings", 1, true))
      assert.falsy(without:format(format):find("8-warnings", 1, true))
    end
  end)

  it("leave no other rules out of coverage, if all are in one file", function()
    local folder <close> = support.folder { ["a.p4"] = "const" }
    local _, printed = folder.sh [[
      find "$ROOT/spec" -name '*.watsup' | LC_ALL=C sort | xargs cat >all.watsup
      p4spectec test --coverage --spec all.watsup a.p4]]
    assert.matches("that fired: +0 of [1-9]", printed)
  end)

  it("fail a campaign only if it asks, and its command line says so", function()
    local files = { ["a.p4"] = "const bit x = 2;" }
    assert.same(0, (support.run("test a.p4", files)))
    local status, printed = support.run("test --Werror=overflow a.p4", files)
    assert.same(1, status)
    support.contains(printed, "check --Werror=overflow a.p4")
  end)
end)
