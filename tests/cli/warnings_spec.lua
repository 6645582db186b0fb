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

  it("fail a campaign only if it asks, and its command line says so", function()
    local files = { ["a.p4"] = "const bit x = 2;" }
    assert.same(0, (support.run("test a.p4", files)))
    local status, printed = support.run("test --Werror=overflow a.p4", files)
    assert.same(1, status)
    support.contains(printed, "check --Werror=overflow a.p4")
  end)
end)
