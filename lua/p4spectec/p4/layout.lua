-- Lays out P4 that the rules have printed on one line.

local layout = require "p4spectec.language.layout"
local is_handle = require("p4spectec.core").is_handle
local wording = require "p4spectec.base.wording"

---The printed pragmas of a value, the first last. Its text does not show where they end.
local function pragmas_of(root)
  local pragmas, pending = {}, { root }
  while pending[1] ~= nil do
    local value = table.remove(pending)
    if is_handle(value) then
      if (value:shape() or ""):find "^@ PRAGMA" then
        pragmas[#pragmas + 1] = wording.source(value):match "^.*%S"
      end
      table.move(value, 1, #value, #pending + 1, pending)
    end
  end
  return pragmas
end

---@param text string
---@param value? p4spectec.Value of which that is the text
---@return string
return function(text, value)
  local laid_out = layout(text, text:find "@ ?pragma" and pragmas_of(value) or {})
  -- P4 has no escape for a tab.
  return (laid_out:gsub("\\.", { ["\\t"] = "\t" }))
end
