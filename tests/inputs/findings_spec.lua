-- One small input for each kind of fault that the fuzzers have found.

local helper = require "tests.inputs.helper"
local judge = require "tests.fuzz.judge"
local support = require "tests.support"

describe("a damaged dump", function()
  local switch, dump
  setup(function()
    switch, dump =
      require("tests.fuzz.switch").v1model, support.read "tests/arch/dump-version-1.json"
  end)

  for _, row in ipairs {
    { '"registers":%[', "%0 1,", "each item of `registers` must be a table, not 1" },
    { '"value":{"committed"', '"value":1,"x":{"committed"', "a meter's cell must be a table" },
    { '"version":1', '"version":[]', "`version` must be a whole number" },
    { '"V1Switch"', "{}", "`package` must be a string" },
    { '"0xfedc%x*"', "[]", "needs an integer or an address, not a table" },
    { '"index":"all"', '"index":[]', "must be an integer, not a table" },
    { '"key":5', '"key":[]', "a string or an integer, not a table" },
    { '{"$bytes":"ff"}', '{"$pairs":1}', "bad $pairs" },
    { '{"$bytes":"ff"}', '{"$pairs":[[true,1]]}', "a bad key" },
  } do
    it("is refused with: " .. row[3], function()
      local _, failure = switch:load((dump:gsub(row[1], row[2], 1)))
      assert.matches(row[3], judge.message(failure.message), 1, true)
    end)
  end
end)

describe("eval", function()
  it("refuses an argument of type nat that comes out negative", function()
    local line, inputs =
      "p4spectec eval --spec r.watsup '$twice' -3", { ["r.watsup"] = helper.RULES }
    helper.no_verdict("argument 1 does not fit", support.sh(line, inputs))
  end)
end)
