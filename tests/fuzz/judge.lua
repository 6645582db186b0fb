-- What counts as a fault in the answer to a bad input.

local source = require "p4spectec.base.source"

local judge = {}

-- Lua's own words, which show that an error was caught but not foreseen.
local ACCIDENTS = {
  "internal error",
  "stack traceback",
  "attempt to ",
  "bad argument #",
  "stack overflow",
  "has no integer representation",
  "table index is ",
  "invalid value ",
  "too many results",
  "too many captures",
  "nesting too deep",
  "resulting string too large",
  "%.lua:%d+:",
  "table: 0x",
}

---Raises an error if a message tells of an accident. Gives the message.
function judge.message(message)
  assert(type(message) == "string", "a failure has no message")
  for _, pattern in ipairs(ACCIDENTS) do
    if message:find(pattern) then error("an accident: " .. message, 0) end
  end
  return message
end

---The same for a diagnostic, which must also print and have a place. Gives its message.
function judge.diagnostic(diagnostic)
  local message = judge.message(diagnostic.message)
  source.format(diagnostic)
  local is_about_the_file = message:find "is a binary file" or message:find "starts as UTF%-16"
  if not (diagnostic.file and diagnostic.line and diagnostic.column or is_about_the_file) then
    error("no place: " .. message, 0)
  end
  return message
end

return judge
