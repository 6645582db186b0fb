-- What goes wrong at a switch. A failure is returned after nil.
local failure = {}

---@class p4spectec.SwitchFailure: p4spectec.ProgramFailure
---@field reason? string why the control plane was refused: "duplicate", "missing", "range", ...

failure.new = require("p4spectec.p4.failure").new

local Failure = getmetatable(failure.new("error", ""))

---@param x any
---@return boolean
function failure.is(x)
  return getmetatable(x) == Failure
end

---The results of a control-plane operation that the switch does not carry out.
---@param reason string
---@param format string
---@return nil, p4spectec.SwitchFailure
function failure.refusal(reason, format, ...)
  local refusal = failure.new("failure", format:format(...))
  refusal.reason = reason
  return nil, refusal
end

failure.pass_interrupt = require("p4spectec.interruption").pass

---A Lua error's message without the file and line that Lua puts first.
---@param problem any
---@return string
function failure.words(problem)
  return (tostring(problem):gsub("^[^\n]-:%d+: ", "", 1))
end

return failure
