-- How the tests of a user's language lie in folders, and how they are run. A program below a
-- folder `reject` must be rejected, and NAME.out is what the program NAME must print.

local failure = require "p4spectec.base.failure"
local json = require "p4spectec.base.json"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

---What a campaign needs to know of a language's tests. A *script* is a file that runs a program.
---@class p4spectec.Suite
---@field extensions string[] of programs
---@field script string the extension of scripts
---Whether a folder is left out of the search; with a reason, it is listed as skipped.
---@field passes_over? fun(prefix: string, name: string): string|boolean|nil
---@field tests fun(files: p4spectec.campaign.File[]): p4spectec.Test[]
---The options with which a program that is given as text finds the files of a folder.
---@field beside? fun(folder: string, text: string): table?
---Why a program that did not pass is no test after all.
---@field excuser? fun(tests: p4spectec.Test[]): fun(test: p4spectec.Test): string?
---The row of a test with a script, and a reason to skip it after all.
---@field group fun(test: p4spectec.Test, reply: p4spectec.campaign.Reply): string, string?
---The rest run in a worker. This one names a folder whose rules run only if an option asks.
---@field optional_folder? fun(spec: p4spectec.Spec): string?
---Completes the options of `check` from those of `start`.
---@field complete? fun(check: table, start: table)
---@field fault_in fun(start: table): p4spectec.Diagnostic?
---Gives a function that runs each test of one program that has a script, and gives the reply.
---Its second argument, if any, is a function that gets each `p4spectec.campaign.Step`.
---@field start fun(program: table, start: table): function

local function must_be_rejected(path)
  return location.resolved(path):find("/reject/", 1, true) ~= nil
end

local function test_of(file, extensions)
  local path = file.path
  if file.kind == "program" then
    return { name = path, program = path, expect = must_be_rejected(path) and "fail" or "pass" }
  end
  local test = { name = path, output = path, expect = "pass" }
  for _, extension in ipairs(extensions) do
    test.program = test.program or location.sibling(path, extension)
  end
  test.skip = not test.program and "it has no program"
    or must_be_rejected(test.program) and "its program must be rejected"
    or nil
  return test
end

---Editors add and drop white space at the end of a line or a file, and nobody sees it.
local function lines_of(text)
  local lines = {}
  for line in (text:match "^.*%S" or ""):gmatch "[^\n]*" do
    lines[#lines + 1] = line:match "^.*%S" or ""
  end
  return lines
end

---@return p4spectec.Diagnostic? at the first line that differs
local function difference(file, printed)
  local expected, found = lines_of(file.text), lines_of(printed)
  for line = 1, math.max(#expected, #found) do
    if expected[line] ~= found[line] then
      local message = found[line] and ("the program printed `%s`"):format(found[line])
        or "the program printed no more"
      return { file = file.name, line = line, column = 1, text = expected[line], message = message }
    end
  end
end

local function run(program, test, watch)
  if not test.output then
    return { verdict = "error", diagnostics = { { message = "packet tests are for P4" } } }
  end
  local file, unreadable = source.read(test.output)
  if not file then return { verdict = "error", diagnostics = { { message = unreadable } } } end
  local printed, problem = program:_output()
  if not printed then return { verdict = failure.verdict(problem), diagnostics = { problem } } end
  if watch then watch { file = test.program, text = "prints " .. json.quote(printed) } end
  problem = difference(file, printed)
  return { verdict = problem and "fail" or "pass", diagnostics = { problem } }
end

---@param extensions string[]
---@param fault_in fun(start: table): p4spectec.Diagnostic?
---@return p4spectec.Suite
return function(extensions, fault_in)
  local suite = { extensions = extensions, script = "out", fault_in = fault_in }
  function suite.tests(files)
    local tests = {}
    for index, file in ipairs(files) do
      tests[index] = test_of(file, extensions)
    end
    return tests
  end
  function suite.group()
    return "run"
  end
  function suite.start(program)
    return function(test, watch)
      return run(program, test, watch)
    end
  end
  return suite
end
