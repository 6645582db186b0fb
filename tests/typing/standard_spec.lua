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

local FOLDER = "tests/typing/standard/"

local KINDS = { ["-"] = "failure", ["~"] = "error" }

local function read_cases(path)
  local file <close> = assert(io.open(path))
  local found, frame, previous = {}, "", nil
  for sign, text in ("\n" .. file:read("a"):gsub("\n +", " ")):gmatch "\n(%p) ([^\n]*)" do
    if sign == "@" then
      frame = (previous == "@" and frame .. "\n" or "") .. text
    elseif sign == "!" then
      found[#found].message = text
    elseif sign ~= "#" then
      local source = frame:gsub("HERE", { HERE = text })
      found[#found + 1] = { sign = sign, text = text, source = source }
    end
    previous = sign
  end
  return found
end

for name in lfs.dir(FOLDER) do
  for _, case in ipairs(name:find "%.cases$" and read_cases(FOLDER .. name) or {}) do
    it(("%s: %s %s"):format(name, case.sign, case.text), function()
      local _, failure = cases.check(case.source, { instantiate = true })
      assert.equal(KINDS[case.sign], failure and failure.kind, tostring(failure))
      if failure then assert.equal(case.message, failure.message:sub(1, #case.message)) end
    end)
  end
end
