-- Where the phrase of a diagnostic ends. A value knows only where its parts begin, so the end is
-- that of its last part, with the punctuation that closes the phrase.

local interruption = require "p4spectec.base.interruption"
local source = require "p4spectec.base.source"
local wording = require "p4spectec.base.wording"
local is_handle = require("p4spectec.core").is_handle

local extent = {}

---A phrase that is placed at a later part, as a declaration at its name, is marked by that alone.
local function is_placed_within(value)
  for index = 2, #value do
    local part = value[index]
    if is_handle(part) and part:position() == value:position() then return true end
  end
end

local function last_position(value)
  local pending, last = { value }, 0
  while pending[1] do
    local whole = table.remove(pending)
    last = math.max(last, whole:position() or 0)
    for index = 1, #whole do
      local part = whole[index]
      if is_handle(part) then pending[#pending + 1] = part end
    end
  end
  return last
end

local function closing_of(value)
  local printable, text = interruption.pcall(wording.source, value)
  return printable and text:sub(-40):match '[^%w_"\128-\255]*$' or ""
end

---How many of a text's parentheses of one kind have no partner in it.
local function unmatched(text, parenthesis)
  return select(2, text:gsub('"[^"]*"', ""):gsub("%b()", ""):gsub("%" .. parenthesis, ""))
end

---Goes past what a line has of the closing punctuation. Printing adds and drops parentheses, so
---those count as far as the line has opened them.
local function past_closing(line, from, column, closing)
  local start, stop = utf8.offset(line, from) or 1, utf8.offset(line, column) or #line + 1
  local marks, first = closing:gsub("[%s)]", ""), stop
  while true do
    local mark, after = line:match("^%s*(%p)()", stop)
    if mark and mark == marks:sub(1, 1) then
      marks = marks:sub(2)
    elseif mark ~= ")" or unmatched(line:sub(start, stop - 1), "(") == 0 then
      return column + stop - first
    end
    stop = after
  end
end

---A phrase has no position for the parentheses that group its first operand.
local function with_opening(line, column, stop)
  local start = utf8.offset(line, column) or 1
  for _ = 1, unmatched(line:sub(start, (utf8.offset(line, stop) or 0) - 1), ")") do
    start = line:sub(1, start - 1):match "^.*()%(" or start
  end
  return utf8.len(line, 1, start - 1) + 1
end

local function is_before(a, b)
  return a.line < b.line or a.line == b.line and a.column < b.column
end

---Marks where a parsed value begins and ends, or else the token at the diagnostic's column.
---@param diagnostic p4spectec.Diagnostic which is placed within that value
---@param program p4spectec.Program|p4spectec.DefinedProgram
---@param value? p4spectec.Value
function extent.mark(diagnostic, program, value)
  source.mark_token(diagnostic)
  if not (diagnostic.end_line and value) or is_placed_within(value) then return end
  local first, last = program:place(value:position()), program:place(last_position(value))
  if not (first and last and last.text and last.file == diagnostic.file) then return end
  if is_before(diagnostic, first) or is_before(last, diagnostic) then return end
  source.mark_token(last)
  local line, is_one_line = source.valid_utf8(last.text), first.line == last.line
  local from = is_one_line and with_opening(line, first.column, last.column) or 1
  diagnostic.end_line = last.line
  diagnostic.end_column = past_closing(line, from, last.end_column, closing_of(value))
  local start = is_one_line and from or first.line == diagnostic.line and first.column
  if start and start < diagnostic.column then diagnostic.start_column = start end
end

return extent
