-- What goes wrong at a switch. A failure is returned after nil; misuse is raised.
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

local OWN_FOLDER = debug.getinfo(1, "S").source:match "^(.*)arch[/\\]failure%.lua$"

---Raises an error at the line of the nearest caller outside this library.
---@param format string
function failure.misuse(format, ...)
  local level, frame = 2, debug.getinfo(2, "S")
  while frame and (frame.what == "C" or frame.source:sub(1, #OWN_FOLDER) == OWN_FOLDER) do
    level = level + 1
    frame = debug.getinfo(level, "S")
  end
  error(format:format(...), level)
end

---Raises unless `x` has the Lua type `wanted`. "count" is an integer that is not negative.
---@generic T
---@param x T
---@param wanted string
---@param what string
---@return T
function failure.expect(x, wanted, what)
  if type(x) == wanted or wanted == "count" and math.type(x) == "integer" and x >= 0 then
    return x
  end
  local found = type(x) == "number" and tostring(x) or type(x)
  wanted = wanted == "count" and "whole number from 0" or wanted
  failure.misuse("%s must be a %s, not %s", what, wanted, found)
end

---Raises unless `fields` is a table whose keys are all in the set `known`.
---@param fields table
---@param known table<string, any>
---@param what string
function failure.expect_fields(fields, known, what)
  for key in pairs(failure.expect(fields, "table", what)) do
    if not known[key] then
      local list = {}
      for name in pairs(known) do
        list[#list + 1] = name
      end
      table.sort(list)
      failure.misuse("%s has no field `%s`; it has %s", what, key, table.concat(list, ", "))
    end
  end
end

return failure
