-- Why a program, or the switch that runs it, got no further: a diagnostic, and whether it is a
-- verdict on the program.

local interruption = require "p4spectec.base.interruption"
local source = require "p4spectec.base.source"

---@class p4spectec.ProgramFailure: p4spectec.Diagnostic
---@field kind "failure"|"error" the program is rejected, or there is no verdict
---@field rule? string the innermost named rule that failed
---@field departures? string[] words for the option `departures` that would lift it
---@field derivation? table[] the engine's frames, outermost first
---@field place_of? fun(frame: table): p4spectec.Diagnostic? where such a frame is in the program
---@field cause? any what a Lua extern raised
---@field diagnostics p4spectec.ProgramFailure[] this error and the others, found on first use
local Failure = { __tostring = source.format }

-- For each failure whose program may have more errors, the function that finds them.
local finders = setmetatable({}, { __mode = "k" })

function Failure:__index(field)
  if field ~= "diagnostics" then return nil end
  local first = setmetatable({}, Failure)
  for name, value in pairs(self) do
    first[name] = value
  end
  source.mark_token(first)
  local found, others = true, {}
  if finders[self] then
    found, others = interruption.pcall(finders[self], first)
  end
  if not found then
    local message = "the search for more errors failed: " .. tostring(others)
    others = { setmetatable({ file = self.file, severity = "note", message = message }, Failure) }
  end
  self.diagnostics, finders[self] = { first, table.unpack(others) }, nil
  return self.diagnostics
end

---@class p4spectec.SwitchFailure: p4spectec.ProgramFailure
---@field reason? string why the control plane was refused: "duplicate", "missing", "range", ...

local failure = {}

---@param kind "failure"|"error"
---@param message string
---@param place? table with the file, line, column and text of a diagnostic
---@return p4spectec.ProgramFailure
function failure.new(kind, message, place)
  place = place or {}
  local self = { kind = kind, message = message, file = place.file, text = place.text }
  self.line, self.column = place.line, place.column
  return setmetatable(self, Failure)
end

---Says how to find the `diagnostics` of a failure, if anybody asks for them.
---@param problem p4spectec.ProgramFailure
---@param find fun(first: p4spectec.ProgramFailure): p4spectec.Diagnostic[] gets a copy of the
---failure, to which it may add, and gives the other errors
---@return p4spectec.ProgramFailure problem
function failure.with_others(problem, find)
  finders[problem] = problem.kind == "failure" and find or nil
  return problem
end

---@param x any
---@return boolean
function failure.is(x)
  return getmetatable(x) == Failure
end

---@param problem? { kind: string } of a program, or of the engine
---@return "pass"|"fail"|"error"
function failure.verdict(problem)
  return not problem and "pass" or problem.kind == "failure" and "fail" or "error"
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

---Ends the enclosing `failure.catch`: the program is wrong.
---@param message string
---@param place? table
function failure.reject(message, place)
  error(failure.new("failure", message, place))
end

---Ends the enclosing `failure.catch` without a verdict: a limit, or a file that cannot be read.
---@param message string
---@param place? table
function failure.give_up(message, place)
  error(failure.new("error", message, place))
end

---Calls `work`, and returns its result, or nil and the failure that ended it.
---@generic T
---@param work fun(...): T
---@return T? result
---@return p4spectec.ProgramFailure? failure
function failure.catch(work, ...)
  local finished, result = pcall(work, ...)
  if finished then return result end
  if failure.is(result) then return nil, result end
  error(result, 0)
end

return failure
