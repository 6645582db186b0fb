-- The protocol counts lines from 0 and columns in UTF-16 code units. Our offsets count bytes, and
-- our columns characters, both from 1.

local source = require "p4spectec.base.source"

local positions = {}

---@alias lsp.Position { line: integer, character: integer }
---@alias lsp.Range { start: lsp.Position, end: lsp.Position }

---A place beyond the end of a line or of the file stands for that end.
---@param file p4spectec.File
---@param line integer
---@param column integer
---@return lsp.Position
function positions.of_place(file, line, column)
  local text = source.line(file, line)
  if not text then return positions.of_place(file, source.locate(file, #file.text + 1)) end
  text = source.valid_utf8(text)
  text = text:sub(1, (utf8.offset(text, math.max(1, column)) or #text + 1) - 1)
  local _, surrogate_pairs = text:gsub("[\xF0-\xF4]", "")
  return { line = line - 1, character = utf8.len(text) + surrogate_pairs }
end

---@param file p4spectec.File
---@param from integer an offset
---@param after integer
---@return lsp.Range
function positions.range(file, from, after)
  return {
    start = positions.of_place(file, source.locate(file, from)),
    ["end"] = positions.of_place(file, source.locate(file, after)),
  }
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
