-- `--explain`: the derivation of a failure, down to the premise that did not hold.

local source = require "p4spectec.base.source"

local explain = {}

-- Of a longer derivation, only this many steps at each end are shown.
local STEPS_AT_EACH_END = 40

---@param command table argparse's
function explain.declare(command)
  command:flag("--explain", "After a failure, print the derivation down to the failed premise.")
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
      lines[#lines + 1] = step(frame, place, failure._was_stopped)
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
