-- Turns a failure of the engine into one on the P4 line.
--
-- The words come from the mechanization: the `hint(error ...)` of the innermost failed relation or
-- function that has one, filled with that call's inputs. With `hint(limit ...)` in its place the
-- failure is no verdict on the program.

local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"

-- A value longer than this, in bytes, is cut short in a message.
local LONGEST_ITEM = 120

local function printed(value)
  if type(value) ~= "userdata" then return tostring(value) end
  local printable, text = interruption.pcall(function()
    return value:print()
  end)
  if not printable then return "" end
  text = text:gsub("  +", " "):gsub("^ ", ""):gsub(" $", ""):gsub("%( ", "(")
  text = text:gsub("([%w_])'%d+", "%1") -- The typed IR writes x'1 for an x that hides another.
  return #text > LONGEST_ITEM and text:sub(1, LONGEST_ITEM) .. "..." or text
end

local function worded_frame(spec, frame)
  local hints = spec:_hints(frame.name)
  return (hints.error or hints.limit) and frame or nil
end

---@return "failure"|"error" kind, string message
local function hinted_words(spec, frame)
  local items, is_limit = {}, spec:_hints(frame.name).limit
  for i, input in ipairs(frame.inputs) do
    items[i] = printed(input)
  end
  local message = spec:_hint_text(frame.name, is_limit and "limit" or "error", items)
  return is_limit and "error" or "failure", message
end

local function plain_message(_, frame)
  if not frame.premise then return ("no rule of `%s` applies"):format(frame.name) end
  return ("`%s` does not hold"):format((frame.premise:gsub("%s+", " "):gsub("^%-%- ", "")))
end

local function relation_rule(_, frame)
  return frame.name:sub(1, 1) ~= "$" and frame.rule or nil
end

-- A helper relation has one rule, without a name; the rule that uses it says more.
local function named_rule(_, frame)
  local rule = relation_rule(nil, frame)
  return rule and rule ~= frame.name and rule or nil
end

local function place(parsed, frame)
  return parsed:place(frame.position)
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
local function words_of(spec, cause, frames)
  if cause.kind == "failure" then
    local frame = innermost(frames, worded_frame, spec)
    if frame then return hinted_words(spec, frame) end
    return "failure", innermost(frames, plain_message) or cause.message
  end
  if not (cause.file and cause.line) then return cause.kind, cause.message end
  return cause.kind, ("%s (at %s:%d)"):format(cause.message, cause.file, cause.line)
end

local diagnosis = {}

---@param spec p4spectec.Spec
---@param parsed p4spectec.Parsed
---@param path string the program's file, for a failure that has no position
---@param cause p4spectec.Failure
---@return p4spectec.ProgramFailure
function diagnosis.of(spec, parsed, path, cause)
  local frames = cause.derivation or {}
  local where = parsed:place(cause.position) or innermost(frames, place, parsed) or { file = path }
  local kind, message = words_of(spec, cause, frames)
  local result = failure.new(kind, message, where)
  result.rule = innermost(frames, named_rule) or innermost(frames, relation_rule)
  result.derivation, result.cause = frames, cause.cause
  function result.place_of(frame)
    return place(parsed, frame)
  end
  return result
end

return diagnosis
