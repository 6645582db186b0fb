-- Keeps names and messages text, wherever they are put.

local source = require "p4spectec.base.source"

local text = {}

---Safe for a terminal, and on one line.
---@param name string
---@return string
function text.one_line(name)
  return (source.printable(name):gsub("\n", "\u{FFFD}"))
end

local ENTITIES = {
  ["&"] = "&amp;",
  ["<"] = "&lt;",
  [">"] = "&gt;",
  ['"'] = "&quot;",
  ["\n"] = "&#10;",
  ["\t"] = "&#9;",
}

local function escaped(value)
  -- XML forbids U+FFFE and U+FFFF as it does control characters.
  local legal = source.printable(tostring(value)):gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}")
  return (legal:gsub('[&<>"\n\t]', ENTITIES))
end

---Fills each `%s` of XML or HTML with a value, as text.
---@param template string
---@param ... string|number
---@return string
function text.markup(template, ...)
  local values = { ... }
  for index, value in ipairs(values) do
    values[index] = escaped(value)
  end
  return template:format(table.unpack(values))
end

local function octal(character)
  return ("\\%03o"):format(character:byte())
end

local function shell_word(word)
  if word:find "^[%w_./:+,@-][%w_./:+,@=-]*$" then return word end
  if text.one_line(word) == word then return "'" .. word:gsub("'", [['\'']]) .. "'" end
  return ([["$(printf '%s')"]]):format((word:gsub("[^%w_./]", octal)))
end

---A command for a POSIX shell, in printable characters.
---@param words string[]
---@return string
function text.command(words)
  local quoted = {}
  for index, word in ipairs(words) do
    quoted[index] = shell_word(word)
  end
  return table.concat(quoted, " ")
end

---A part of a whole, as "12 of 16 (75.0%)". It is rounded down, so that 100% means all.
---@param part integer
---@param whole integer
---@return string
function text.share(part, whole)
  if whole == 0 then return "0 of 0" end
  return ("%d of %d (%.1f%%)"):format(part, whole, part * 1000 // whole / 10)
end

return text
