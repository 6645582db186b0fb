-- Turns the engine's faults into failures, which have places in files and print well.

local interruption = require "p4spectec.base.interruption"
local source = require "p4spectec.base.source"

local faults = {}

---A call that failed or was under way.
---@class p4spectec.Frame
---@field name string of the relation, or of the function with its `$`
---@field inputs p4spectec.Value[]
---@field position? integer of the first input that has one
---@field rule? string the one that got furthest; nil if the inputs matched none
---@field premise? string the one that failed; nil if it was the rule's outputs
---@field premise_index? integer
---@field variables? table<string, p4spectec.Value> those bound before the failure
---@field file? string this and the next two are the place of the premise, rule or declaration
---@field line? integer
---@field column? integer

---@class p4spectec.Failure : p4spectec.Diagnostic
---@field kind "failure"|"error" no rule applied; or there is no verdict
---@field related? p4spectec.Diagnostic a second place that the message speaks of
---@field cause? any what an extern raised
---@field derivation p4spectec.Frame[] outermost first
---@field position? integer of the innermost frame that has one

local LONGEST_INPUT = 60

---@param files table<integer, p4spectec.File>
---@param place { file?: integer, offset?: integer }
---@param message string
---@return p4spectec.Diagnostic
function faults.diagnostic(files, place, message)
  local file = files[place.file]
  return file and source.diagnostic(file, place.offset, message) or { message = message }
end

---@param frames table[] as the engine gives them
---@return p4spectec.Frame[]
local function locate_frames(files, frames)
  for _, frame in ipairs(frames) do
    local file = files[frame.file]
    frame.file = file and file.name
    if file then
      frame.line, frame.column = source.locate(file, frame.offset)
      frame.text = source.line(file, frame.line)
    end
    frame.offset = nil
  end
  return frames
end

local function innermost_position(frames)
  for index = #frames, 1, -1 do
    if frames[index].position then return frames[index].position end
  end
end

local function format(self)
  local text = source.format(self)
  return self.related and text .. "\n" .. source.format(self.related) or text
end

local Error = { __name = "p4spectec.failure", __tostring = format }

---An error that is not the engine's, such as an unreadable file or a syntax error.
---@param diagnostic p4spectec.Diagnostic
---@return p4spectec.Failure
function faults.from_diagnostic(diagnostic)
  ---@cast diagnostic p4spectec.Failure
  diagnostic.kind = "error"
  diagnostic.derivation = diagnostic.derivation or {}
  return setmetatable(diagnostic, Error)
end

---@param files table<integer, p4spectec.File>
---@param fault table
---@return p4spectec.Failure
function faults.from_error(files, fault)
  local self = faults.diagnostic(files, fault, fault.message) --[[@as p4spectec.Failure]]
  if fault.related then
    self.related = faults.diagnostic(files, fault.related, "the other one is here")
    self.related.severity = "note"
  end
  self.cause = fault.cause
  self.derivation = locate_frames(files, fault.calls)
  self.position = innermost_position(self.derivation)
  return faults.from_diagnostic(self)
end

---A value as rules write it, on one line.
---@param value p4spectec.Value
---@param longest integer in characters, beyond which it is cut short
---@return string
function faults.brief(value, longest)
  local is_printable, text = interruption.pcall(tostring, value)
  if not is_printable then return "..." end
  if type(value) == "string" then text = ("%q"):format(text):gsub("\\\n", "\\n") end
  text = source.valid_utf8(text):gsub("\n%s*", " ")
  local cut = utf8.offset(text, longest + 1)
  return cut and cut <= #text and text:sub(1, cut - 1) .. "..." or text
end

---@param frame p4spectec.Frame
local function describe(frame)
  if frame.premise then
    return ("the premise `%s` of %s does not hold"):format(frame.premise, frame.rule)
  elseif frame.rule then
    return ("the result of %s cannot be computed"):format(frame.rule)
  end
  local inputs = {}
  for index, input in ipairs(frame.inputs) do
    inputs[index] = faults.brief(input, LONGEST_INPUT)
  end
  local alternative = frame.name:find "^%$" and "clause" or "rule"
  return ("no %s of %s applies to (%s)"):format(alternative, frame.name, table.concat(inputs, ", "))
end

---@param frames p4spectec.Frame[]
local function conclude(self, frames)
  local cause = frames[#frames]
  -- The declaration of what had no rule says less than the premise that called it.
  local place = not cause.rule and frames[#frames - 1] or cause
  self.derivation, self.position = frames, innermost_position(frames)
  self.file, self.line, self.column, self.text = place.file, place.line, place.column, place.text
  self.message = describe(cause)
  if #frames > 1 or cause.rule then self.message = frames[1].name .. " fails: " .. self.message end
end

-- For each failure that nobody has looked at yet, the function that finds its derivation.
local unexplained = setmetatable({}, { __mode = "k" })

-- For each failure that can be explained, the call that repeats it.
local replays = setmetatable({}, { __mode = "k" })

local Failure = { __name = "p4spectec.failure", __tostring = format }

function Failure:__index(field)
  local derive = unexplained[self]
  if not derive then return nil end
  unexplained[self] = nil
  conclude(self, derive())
  return self[field]
end

---A call to which no rule applied. All fields but `kind` are worked out on first use.
---@param files table<integer, p4spectec.File>
---@param fault table
---@param name string
---@param explain fun(): table[]?
---@return p4spectec.Failure
function faults.from_call(files, fault, name, explain)
  local self = setmetatable({ kind = "failure" }, Failure)
  replays[self], fault.name = fault.replay and fault, name
  unexplained[self] = function()
    local frames = fault.replay and explain()
    if not frames or #frames == 0 then
      frames = { { name = name, inputs = fault.inputs, file = fault.file, offset = fault.offset } }
    end
    return locate_frames(files, frames)
  end
  return self
end

---Why a call failed, without the cost of its derivation: the `site` of each premise that failed,
---outermost first, and of a missing case. Any other failure has one cause, which is a text.
---@param engine userdata
---@param failure p4spectec.Failure
---@return (integer|string)[]
function faults.causes(engine, failure)
  local call = replays[failure]
  local sites = call and engine:causes(call.replay, call.name, nil, table.unpack(call.inputs))
  if sites and sites[1] then return sites end
  return { failure.line and ("%s:%d"):format(failure.file, failure.line) or failure.message }
end

return faults
