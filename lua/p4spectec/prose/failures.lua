-- Inside this folder a failure is raised, and the public functions return it.

local faults = require "p4spectec.base.faults"

local failures = {}

---Raises a failure.
---@param message string a format
function failures.refuse(message, ...)
  error(faults.from_diagnostic { message = message:format(...) }, 0)
end

---Calls `work`, and returns its result, or nil and the failure that it raised.
---@generic T
---@param work fun(): T
---@return T? result
---@return p4spectec.Failure? failure
function failures.attempt(work)
  local finished, result = pcall(work)
  if finished then return result end
  if type(result) ~= "table" then error(result, 0) end
  return nil, result
end

return failures
