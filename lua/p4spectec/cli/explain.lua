-- `--explain`: the derivation of a failure, down to the premise that did not hold.

local faults = require "p4spectec.base.faults"
local source = require "p4spectec.base.source"

local explain = {}

-- Of a longer derivation, only this many steps at each end are shown.
local STEPS_AT_EACH_END = 40
-- In characters. A context may hold a whole program.
local LONGEST_VALUE = 200

---@param command table argparse's
function explain.declare(command)
  command:flag("--explain", "After a failure, print the derivation down to the failed premise.")
end

local function value_line(name, value)
  return ("\n        %s = %s"):format(name, faults.brief(value, LONGEST_VALUE))
end

---The variables of the premise that had values, in its order; an iteration's list and its element.
local function values_in(frame)
  local lines, left = {}, {}
  for name in pairs(frame.variables or {}) do
    table.insert(left, name)
  end
  table.sort(left)
  local code = frame.premise:gsub("\\.", ""):gsub('"[^"]*"', "")
  for word in code:gmatch "[$.`]?[%a_][%w_']*" do
    for index, name in ipairs(left) do
      if name:match "^[^*?]*" == word then
        lines[#lines + 1], left[index] = value_line(name, frame.variables[name]), ""
      end
    end
  end
  return table.concat(lines)
end

---The values behind a failure: those of the last premise, and the inputs that no rule matches.
local function values_of(frame)
  if frame.premise then return values_in(frame) end
  local lines = {}
  for index, input in ipairs(frame.inputs) do
    lines[index] = value_line("input " .. index, input)
  end
  return table.concat(lines)
end

local function step(frame, place, is_under_way)
  local subject = place and ("  on %s:%d:%d"):format(place.file, place.line, place.column) or ""
  local heading = ("  %s%s"):format(frame.rule or frame.name, subject)
  if is_under_way then return heading end
  if not frame.rule then return heading .. "\n      no rule matches its inputs" end
  if not frame.premise then return heading .. "\n      its result cannot be computed" end
  local premise = frame.premise:gsub("%s+", " ")
  return ("%s\n      %s:%d:%d: %s"):format(heading, frame.file, frame.line, frame.column, premise)
end

---A rule that walks along a list shows as one step, however far it went.
local function without_repeats(derivation)
  local frames = {}
  for i, frame in ipairs(derivation) do
    local deeper = derivation[i + 1]
    local walks_on = deeper
      and not frame.position
      and deeper.name == frame.name
      and deeper.rule == frame.rule
    if not walks_on then table.insert(frames, frame) end
  end
  return frames
end

local function explanation(failure)
  local frames = without_repeats(failure.derivation)
  local lines = { "derivation, from the top to the failed premise:" }
  for i, frame in ipairs(frames) do
    if i <= STEPS_AT_EACH_END or i > #frames - STEPS_AT_EACH_END then
      local place = failure.place_of and failure.place_of(frame)
      local is_cause = i == #frames or i == #frames - 1 and not frames[#frames].premise
      local values = is_cause and not failure._was_stopped and values_of(frame) or ""
      lines[#lines + 1] = step(frame, place, failure._was_stopped) .. values
    elseif i == STEPS_AT_EACH_END + 1 then
      lines[#lines + 1] = ("  ... %d more steps ..."):format(#frames - 2 * STEPS_AT_EACH_END)
    end
  end
  return source.printable(table.concat(lines, "\n"))
end

---@param arguments table
---@param failure? p4spectec.ProgramFailure|p4spectec.Failure
function explain.show(arguments, failure)
  if arguments.explain and failure and failure.kind == "failure" and failure.derivation then
    io.stderr:write(explanation(failure), "\n")
  end
end

return explain
