-- The words that a specification has for a failure: the `hint(error ...)` of the innermost failed
-- relation or function that has one, filled with that call's inputs. With `hint(limit ...)` in its
-- place, the failure is no verdict on the input.

local interruption = require "p4spectec.base.interruption"

local wording = {}

-- A value longer than this, in bytes, is cut short in a message.
local LONGEST_ITEM = 120

---A value as `$print_` writes it, cut short; nothing if it cannot.
---@param value p4spectec.Value
---@param tidy? fun(text: string): string
---@return string
function wording.printed(value, tidy)
  if type(value) ~= "userdata" then return tostring(value) end
  local printable, text = interruption.pcall(function()
    return value:print()
  end)
  if not printable then return "" end
  text = text:gsub("  +", " "):gsub("^ ", ""):gsub(" $", ""):gsub("%( ", "(")
  if tidy then text = tidy(text) end
  return #text > LONGEST_ITEM and text:sub(1, LONGEST_ITEM) .. "..." or text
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
        items[i] = wording.printed(input, tidy)
      end
      local message = spec:_hint_text(frame.name, hints.limit and "limit" or "error", items)
      return message, hints.limit and "error" or "failure"
    end
  end
end

return wording
