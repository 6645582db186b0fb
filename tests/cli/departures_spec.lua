local run = require("tests.support").run

local FILES = {
  ["half.p4"] = "action a(inout bit<8> x) { x = x / 2; }\n",
  ["huge.p4"] = "const int i = 1 << 100000000000;\n",
  ["rules.watsup"] = "syntax nothing = NOTHING\n",
}

local function status_of(arguments)
  return (run(arguments, FILES))
end

describe("departures on the command line", function()
  it("are off by default, and a rejection names the one that is wanted", function()
    local status, _, stderr = run("check half.p4", FILES)
    assert.equal(1, status)
    assert.matches("--departure fixed-width-division, or with --p4c", stderr, 1, true)
  end)

  it("are turned on together or alone, and off again", function()
    assert.equal(0, status_of "check --p4c half.p4")
    assert.equal(0, status_of "check --departure fixed-width-division half.p4")
    assert.equal(1, status_of "check --p4c --departure no-fixed-width-division half.p4")
  end)

  it("reach the workers of a campaign", function()
    assert.equal(1, status_of "test half.p4")
    assert.equal(0, status_of "test --p4c half.p4")
    assert.equal(0, status_of "test --departure fixed-width-division half.p4")
  end)

  it("are those of a target, among the other flags of a build", function()
    for _, flags in ipairs {
      "check --target bmv2 --arch v1model --std p4-16 --Wdisable",
      "check --Wdisable=unused --Wwarn shadow --p4v 16 --target dpdk",
      "test --target tofino --arch tna --std p4-16",
    } do
      assert.equal(0, status_of(flags .. " half.p4"), flags)
    end
    for _, flags in ipairs { "check --target fpga", "test --target fpga", "check --std p4-14" } do
      assert.equal(2, status_of(flags .. " half.p4"), flags)
    end
  end)

  it("must exist", function()
    for _, command in ipairs { "check", "test" } do
      local status, _, stderr = run(command .. " --departure division half.p4", FILES)
      assert.equal(2, status)
      assert.matches("there is no departure 'division'", stderr)
    end
    local status, _, stderr = run("check --spec rules.watsup --p4c half.p4", FILES)
    assert.equal(2, status)
    assert.matches("these rules have no departures", stderr)
  end)

  it("are listed with a sentence each", function()
    local status, stdout = run "departures"
    assert.equal(0, status)
    assert.matches("\n  fixed%-width%-division\n +`/` and `%%` are defined on `bit<W>`%.\n", stdout)
    assert.matches("\n  run%-time%-int %(on by default%)\n", stdout)
  end)
end)

it("a limit of the rules gives no verdict", function()
  local status, _, stderr = run("check huge.p4", FILES)
  assert.equal(2, status)
  assert.matches("huge.p4:1:%d+: error: .* exceeds a limit", stderr)
end)
