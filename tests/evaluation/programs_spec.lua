-- Each file in programs/ states its own expectations:
--   show(x); // => 1; 2        the values shown by this line, in order, or `never`
--   // packet 0a0b => accept   a packet for the parser, and its error or `accept`
--   // emits 0a0b              what the control emits, or `nothing`
-- One whose name begins with `p4c-` is checked with all the departures of p4c.

local harness = require "tests.evaluation.harness"
local lfs = require "lfs"
local support = require "tests.support"

local FOLDER = "tests/evaluation/programs/"

local function read_expectations(path)
  local expected, number = { shown = {}, packets = {} }, 0
  for line in io.lines(path) do
    number = number + 1
    local shown = line:match "// => (.*)"
    local hex, outcome = line:match "^// packet (%x+) => (%a+)"
    expected.shown[number] = shown ~= "never" and shown or nil
    expected.packets[#expected.packets + 1] = hex and { hex = hex, outcome = outcome }
    expected.emitted = line:match "^// emits (%x+)$" or expected.emitted
  end
  expected.packets[1] = expected.packets[1] or { hex = "", outcome = "accept" }
  return expected
end

local function shown_by_line(run)
  local texts, lines = run:shown()
  local shown = {}
  for i, line in ipairs(lines) do
    shown[line] = (shown[line] and shown[line] .. "; " or "") .. texts[i]
  end
  return shown
end

for name in lfs.dir(FOLDER) do
  for interpreter, options in pairs(name:find "%.p4$" and harness.INTERPRETERS or {}) do
    it(("%s runs as it says in %s"):format(name, interpreter), function()
      local settings =
        { spec = options.spec, il = options.il, det = options.det, p4c = name:find "^p4c%-" ~= nil }
      local expected, run =
        read_expectations(FOLDER .. name), harness.load(FOLDER .. name, settings)
      for _, packet in ipairs(expected.packets) do
        local outcome, failure = run:apply(packet.hex)
        if not outcome then error(tostring(run.program:_diagnose(failure)), 0) end
        assert.equal(packet.outcome, outcome, "packet " .. packet.hex)
      end
      assert.is_not_nil(next(expected.shown))
      assert.same(expected.shown, shown_by_line(run))
      assert.equal(expected.emitted or "", support.hex(run.machine:emitted(run.store)))
    end)
  end
end
