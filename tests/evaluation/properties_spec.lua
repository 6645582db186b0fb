-- Seeded random programs are accepted, never get stuck, and show what an independent model says.

local generate = require "tests.evaluation.generate"
local harness = require "tests.evaluation.harness"

local ROUNDS = tonumber(os.getenv "P4SPECTEC_ROUNDS") or 1

local function in_hexadecimal(text)
  local n = text:find "^-?%d+$" and math.tointeger(tonumber(text))
  return n and ("%s0x%x"):format(n < 0 and "-" or "", math.abs(n)) or text
end

local function shown_by(source, options)
  local run = harness.compile(source, options)
  local finished, failure = run:apply()
  if not finished then error(tostring(run.program:_diagnose(failure)), 0) end
  return run:shown()
end

local function check(seed, options)
  local source, expected = generate(seed)
  local ran, shown, lines = pcall(shown_by, source, options)
  if not ran then error(("seed %d: %s"):format(seed, shown), 0) end
  for index = 1, math.max(#expected, #shown) do
    local where = ("seed %d, value %d, line %s"):format(seed, index, lines[index])
    assert.equal(expected[index], shown[index] and in_hexadecimal(shown[index]), where)
  end
  return #expected
end

describe("random programs", function()
  for interpreter, share in pairs {
    ["SL"] = { 0, 25 },
    ["IL with --det"] = { 1, 5 },
    ["SL, specialised"] = { 1, 25 },
  } do
    it("agree with the model in " .. interpreter, function()
      local parity, count = share[1], share[2] * ROUNDS
      local compared = 0
      for round = 1, count do
        compared = compared + check(2 * round + parity, harness.INTERPRETERS[interpreter])
      end
      assert.is_true(compared > 5 * count)
    end)
  end
end)
