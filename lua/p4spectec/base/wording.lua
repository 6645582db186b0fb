-- The words that a specification has for a failure: the `hint(error ...)` of the innermost failed
-- relation or function that has one, filled with that call's inputs. With `hint(limit ...)` in its
-- place, the failure is no verdict on the input.

local interruption = require "p4spectec.base.interruption"
local is_handle = require("p4spectec.core").is_handle
local none = require("p4spectec.core").none

local wording = {}

-- A value longer than this, in bytes, is cut short in a message.
local LONGEST_ITEM = 120

-- The source of a value is sought in this many of the calls around the failed one.
local NEAREST_CALLS = 3

local function as_byte(escape)
  local byte = escape:find "^%d%d%d" and tonumber(escape)
  return byte and byte >= 128 and byte < 256 and string.char(byte)
end

---A value as `$print_` writes it, but with the characters outside ASCII as they are.
---@param value p4spectec.Value
---@return string
function wording.source(value)
  if value == none then return "" end
  if type(value) ~= "userdata" then return tostring(value) end
  return (value:print():gsub("\\([\\12]%d?%d?)", as_byte))
end

---The same for a message: cut short, and nothing if it cannot be printed.
---@param value p4spectec.Value
---@param tidy? fun(text: string): string
---@return string
function wording.printed(value, tidy)
  if type(value) ~= "userdata" then return tostring(value) end
  local printable, text = interruption.pcall(wording.source, value)
  if not printable then return "" end
  text = text:gsub("  +", " "):gsub("^ ", ""):gsub(" $", ""):gsub("%( ", "(")
  if tidy then text = tidy(text) end
  return #text > LONGEST_ITEM and text:sub(1, LONGEST_ITEM) .. "..." or text
end

local function holds(variable, value)
  local is_option = type(variable) == "userdata"
    and variable ~= none
    and variable:kind() == "option"
  return (is_option and variable[1] or variable) == value
end

---The phrase of the program from which the rules made a value, or else that value. A variable
---`fooIR_x` is taken to hold what was made from `foo_x`, or from `x`.
local function as_written(frames, depth, value)
  if not is_handle(value) or value:kind() ~= "case" then return value end
  for outer = depth - 1, math.max(1, depth - NEAREST_CALLS), -1 do
    local variables, found = frames[outer].variables or {}, {}
    for name, variable in pairs(variables) do
      local stem, suffix = name:match "^(%w+)IR([%w_]*)%??$"
      local phrase = stem and (variables[stem .. suffix] or variables[suffix:sub(2)])
      if type(phrase) == "userdata" and holds(variable, value) then found[#found + 1] = phrase end
    end
    if #found == 1 and found[1]:position() then return found[1] end
  end
  return value
end

---@param spec p4spectec.Spec
---@param frames p4spectec.Frame[]
---@param tidy? fun(text: string): string rewrites each printed input
---@return string? message nil if none of the frames has a hint
---@return "failure"|"error"|nil kind
function wording.of(spec, frames, tidy)
  for depth = #frames, 1, -1 do
    local frame = frames[depth]
    local hints, items = spec:_hints(frame.name), {}
    if hints.error or hints.limit then
      for i, input in ipairs(frame.inputs) do
        items[i] = wording.printed(as_written(frames, depth, input), tidy)
      end
      local message = spec:_hint_text(frame.name, hints.limit and "limit" or "error", items)
      return message, hints.limit and "error" or "failure"
    end
  end
end

return wording
