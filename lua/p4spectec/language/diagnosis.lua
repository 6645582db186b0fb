-- Turns a failure of the engine into one on the line of a program, in the words of the rules.

local failure = require "p4spectec.base.failure"
local wording = require "p4spectec.base.wording"

local function relation_rule(_, frame)
  return frame.name:sub(1, 1) ~= "$" and frame.rule or nil
end

-- A helper relation has one rule, without a name; the rule that uses it says more.
local function named_rule(_, frame)
  local rule = relation_rule(nil, frame)
  return rule and rule ~= frame.name and rule or nil
end

local function place(program, frame)
  return program:place(frame.position)
end

---What `ask` says of the innermost frame that it has an answer for.
local function innermost(frames, ask, context)
  for i = #frames, 1, -1 do
    local answer = ask(context, frames[i])
    if answer then return answer end
  end
  return nil
end

---@return "failure"|"error" kind, string message
local function words_of(spec, cause, frames, tidy)
  -- An error that a binding takes for a rejection has its words, and its calls were all under way.
  if cause.was_stopped then return cause.kind, cause.message end
  if cause.kind == "failure" then
    local message, kind = wording.of(spec, frames, tidy)
    if message then return kind, message end
    return "failure",
      frames[1] and require("p4spectec.language.reasons").of(spec, frames, tidy) or cause.message
  end
  if not (cause.file and cause.line) then return cause.kind, cause.message end
  return cause.kind, ("%s (at %s:%d)"):format(cause.message, cause.file, cause.line)
end

local diagnosis = {}

---@param program p4spectec.Program|p4spectec.DefinedProgram
---@param cause p4spectec.Failure
---@param tidy? fun(text: string): string rewrites each value that the message shows
---@return p4spectec.ProgramFailure
function diagnosis.of(program, cause, tidy)
  local frames = cause.derivation or {}
  local where = program:place(cause.position)
    or innermost(frames, place, program)
    or { file = program.path }
  local kind, message = words_of(program.spec, cause, frames, tidy)
  local result = failure.new(kind, message, where)
  result.rule = innermost(frames, named_rule) or innermost(frames, relation_rule)
  result.derivation, result.cause, result._was_stopped = frames, cause.cause, cause.was_stopped
  function result.place_of(frame)
    return place(program, frame)
  end
  return result
end

return diagnosis
