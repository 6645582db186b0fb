-- Judges programs by the exit status of a user's command, in place of the rules.

local text = require "p4spectec.campaign.text"

local checker = {}

-- From here on a status is the shell's: it could not start the command, or a signal ended it.
local FIRST_OF_SHELL = 126
local KEPT_OUTPUT = 1000

---@param template string in which `{}` stands for the file; without one, the file comes last
---@param path string
---@return string
function checker.command(template, path)
  local word = text.command { (path:gsub("^%-", "./-")) }
  local command, count = template:gsub("([\"']){}%1", "{}"):gsub("{}", { ["{}"] = word })
  return count > 0 and command or command .. " " .. word
end

local function shell(script)
  local process = assert(io.popen("exec </dev/null 2>&1\n" .. script))
  local output = process:read(KEPT_OUTPUT) or ""
  repeat
  until not process:read(1 << 16)
  local _, how, code = process:close()
  return how == "signal" and 128 + code or code, output:match "^%s*(.*%S)" or ""
end

---@param template string
---@param path string
---@return integer status as a shell gives it
---@return string output the start of it
function checker.run(template, path)
  if not template:find "%S" then return FIRST_OF_SHELL, "it is empty" end
  local command = checker.command(template, path)
  local status, output = shell(command)
  -- The shell's own status for a syntax error would pass for a rejection.
  local is_malformed = status == 2 and shell("set -n\n" .. command) ~= 0
  return is_malformed and FIRST_OF_SHELL or status, output
end

---What a worker has in place of a `p4spectec.campaign.Tester`.
---@param setup { checker: string }
---@return table tester
---@return p4spectec.campaign.Reply
function checker.new(setup)
  local function answer(_, test)
    local readable, problem = io.open(test.program)
    if not readable then
      return { verdict = "error", diagnostics = { { message = "cannot read " .. problem } } }
    end
    readable:close()
    local status, output = checker.run(setup.checker, test.program)
    if status == 0 then return { verdict = "pass", diagnostics = {} } end
    local message = "the command exited with status " .. status .. output:gsub("^.", ":\n%0")
    local verdict = status < FIRST_OF_SHELL and "fail" or "error"
    return { verdict = verdict, diagnostics = { { message = message } } }
  end
  return { answer = answer }, { verdict = "pass", diagnostics = {} }
end

return checker
