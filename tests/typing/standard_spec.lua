-- The standard, section by section. In the files of standard/, a line begins with its kind:
--   @ text    part of the program around the cases that follow, in which HERE stands for each
--   + case    is accepted and instantiated
--   - case    is rejected
--   ~ case    exceeds a limit
--   ! words   begin the message for the case before
--   # title   of a section
-- An indented line continues the one before.

local cases = require "tests.typing.cases"
local lfs = require "lfs"
local read_cases = require "tests.typing.read_cases"

local FOLDER = "tests/typing/standard/"

local KINDS = { ["-"] = "failure", ["~"] = "error" }

for name in lfs.dir(FOLDER) do
  for _, case in ipairs(name:find "%.cases$" and read_cases(FOLDER .. name) or {}) do
    it(("%s: %s %s"):format(name, case.sign, case.text), function()
      local _, failure = cases.check(case.source, { instantiate = true })
      assert.equal(KINDS[case.sign], failure and failure.kind, tostring(failure))
      if failure then assert.equal(case.message, failure.message:sub(1, #case.message)) end
    end)
  end
end
