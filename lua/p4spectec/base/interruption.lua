-- Ctrl-C and a lack of memory arrive as Lua errors, in any code. They say nothing about the input,
-- so whoever catches errors to make a verdict of them has to let these two through.

local interruption = {}

---@param problem any a caught error
---@return boolean
function interruption.is_ctrl_c(problem)
  return type(problem) == "string" and problem:sub(-12) == "interrupted!"
end

---@param problem any a caught error
---@return boolean
function interruption.is(problem)
  return interruption.is_ctrl_c(problem) or problem == "not enough memory"
end

---Whether LPeg or Lua says that a stack is full, which does tell of the input: it is too deep.
---@param problem any a caught error
---@return boolean
function interruption.is_overflow(problem)
  if type(problem) ~= "string" then return false end
  return (problem:find "overflow" or problem:find "too many" or problem:find "too deep") ~= nil
end

---Raises a caught error again if it is an interruption.
---@param problem any
function interruption.pass(problem)
  if interruption.is(problem) then error(problem, 0) end
end

local function passing(finished, ...)
  if not finished then interruption.pass(...) end
  return finished, ...
end

---Like `pcall`, but catches no interruption.
---@param work function
---@return boolean finished
---@return any ...
function interruption.pcall(work, ...)
  return passing(pcall(work, ...))
end

return interruption
