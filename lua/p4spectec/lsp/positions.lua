-- The protocol counts lines from 0 and columns in UTF-16 code units. Our offsets count bytes, and
-- our columns characters, both from 1.

local source = require "p4spectec.base.source"

local positions = {}

---@alias lsp.Position { line: integer, character: integer }
---@alias lsp.Range { start: lsp.Position, end: lsp.Position }

local function code_units(text)
  local characters = utf8.len(text)
  if not characters then return code_units(source.valid_utf8(text)) end
  return characters + (characters < #text and select(2, text:gsub("[\xF0-\xF4]", "")) or 0)
end

local function of_offset(file, offset)
  local line = source.locate(file, offset)
  return {
    line = line - 1,
    character = code_units(file.text:sub(file.line_starts[line], offset - 1)),
  }
end

---A place beyond the end of a line or of the file stands for that end.
---@param file p4spectec.File
---@param line integer
---@param column integer
---@return lsp.Position
function positions.of_place(file, line, column)
  local text = source.line(file, line)
  if not text then return of_offset(file, #file.text + 1) end
  text = source.valid_utf8(text)
  text = text:sub(1, (utf8.offset(text, math.max(1, column)) or #text + 1) - 1)
  return { line = line - 1, character = code_units(text) }
end

---@param file p4spectec.File
---@param from integer an offset
---@param after integer
---@return lsp.Range
function positions.range(file, from, after)
  return { start = of_offset(file, from), ["end"] = of_offset(file, after) }
end

---@param file p4spectec.File
---@param position lsp.Position
---@return integer offset
function positions.offset(file, position)
  local text, units = source.line(file, position.line + 1), 0
  if not text then return #file.text + 1 end
  local start = file.line_starts[position.line + 1]
  for offset, character in text:gmatch "()(.[\x80-\xBF]*)" do
    units = units + (#character == 4 and 2 or 1)
    if units > position.character then return start + offset - 1 end
  end
  return start + #text
end

---The word at an offset or just before it; or else one character.
---@param file p4spectec.File
---@param offset integer
---@return integer from
---@return integer after
function positions.token(file, offset)
  local text, from = file.text, offset
  while from > 1 and text:find("^[%w_]", from - 1) do
    from = from - 1
  end
  return from, text:match("^%$?[%w_]+()", from) or text:match("^[^\n][\x80-\xBF]*()", from) or from
end

return positions
