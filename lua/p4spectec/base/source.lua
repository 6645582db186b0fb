-- The one place that reads and decodes source files, and that shows a place in one.

local source = {}

---@class p4spectec.File
---@field name string
---@field text string UTF-8 (stray bytes are kept as they are), with lines ended by "\n"
---@field line_starts? integer[] filled in on first need

---@class p4spectec.Diagnostic
---@field message string
---@field file? string
---@field line? integer
---@field column? integer counted in characters, from 1
---@field start_column? integer where the phrase begins, if that is before `column`
---@field end_line? integer this and the next are the place just after the phrase
---@field end_column? integer
---@field text? string the source line
---@field severity? string "error" unless given

-- Longer source lines are cut to this many characters around the caret.
local EXCERPT_WIDTH = 160

-- Byte-order marks, longest first, with the `string.unpack` format of a code unit.
local WIDE_ENCODINGS = {
  { mark = "\xFF\xFE\0\0", unit = "<I4" },
  { mark = "\0\0\xFE\xFF", unit = ">I4" },
  { mark = "\xFF\xFE", unit = "<I2" },
  { mark = "\xFE\xFF", unit = ">I2" },
}

---Turns UTF-16 or UTF-32 into UTF-8; nil if it is neither.
---@return string?
local function narrow(bytes, unit, start)
  if (#bytes - start + 1) % string.packsize(unit) ~= 0 then return nil end
  local characters, position = {}, start
  while position <= #bytes do
    local code, low
    code, position = string.unpack(unit, bytes, position)
    if code >= 0xD800 and code < 0xDC00 and position <= #bytes then
      low, position = string.unpack(unit, bytes, position)
      if low < 0xDC00 or low > 0xDFFF then return nil end
      code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00)
    end
    if code > 0x10FFFF or (code >= 0xD800 and code <= 0xDFFF) then return nil end
    characters[#characters + 1] = utf8.char(code)
  end
  return table.concat(characters)
end

---@return string?
local function to_utf8(bytes)
  for _, encoding in ipairs(WIDE_ENCODINGS) do
    if bytes:sub(1, #encoding.mark) == encoding.mark then
      return narrow(bytes, encoding.unit, #encoding.mark + 1)
    end
  end
  -- UTF-16 without a mark shows in its first two characters, which are ASCII in any source.
  if bytes:find "^[\t\n\r -~]\0[\t\n\r -~]\0" then return narrow(bytes, "<I2", 1) end
  if bytes:find "^\0[\t\n\r -~]\0[\t\n\r -~]" then return narrow(bytes, ">I2", 1) end
  return bytes:sub(1, 3) == "\xEF\xBB\xBF" and bytes:sub(4) or bytes
end

local function with_unix_line_ends(text)
  if text:byte(-1) == 26 then text = text:sub(1, -2) end -- DOS's end-of-file mark
  if not text:find("\r", 1, true) then return text end
  return (text:gsub(text:find("\n", 1, true) and "\r+\n" or "\r", "\n"))
end

---Makes a file of bytes that came from elsewhere.
---@param name string
---@param bytes string
---@return p4spectec.File? file
---@return string? message
function source.decode(name, bytes)
  local text = to_utf8(bytes)
  if not text then return nil, name .. " is damaged: it starts as UTF-16 or UTF-32, but is not" end
  if text:find("\0", 1, true) then return nil, name .. " is a binary file, not text" end
  return { name = name, text = with_unix_line_ends(text) }
end

local EISDIR = 21
local LARGE_FILE, FIRST_BLOCK = 1 << 20, 1 << 16

local unsaved

---Calls `work`, during which `read` takes an editor's text of a file in place of the disk's.
---@param text_of fun(path: string): string?
---@param work fun(): ...
---@return any ... its results
function source.with_texts(text_of, work)
  unsaved = text_of
  local _ <close> = setmetatable({}, {
    __close = function()
      unsaved = nil
    end,
  })
  return work()
end

---Reads a text file in any of the usual encodings. The path "-" is standard input.
---@param path string
---@return p4spectec.File? file
---@return string? message which names the file
function source.read(path)
  local text = unsaved and unsaved(path)
  if text then return source.decode(path, text) end
  local name, stream = "<stdin>", io.stdin
  if path ~= "-" then
    local problem
    name, stream, problem = path, io.open(path, "rb")
    if not stream then return nil, "cannot read " .. problem end
  end
  -- A first block tells an endless device or a huge binary file from text.
  local bytes, reason, code = stream:read(FIRST_BLOCK)
  if bytes and not bytes:find("\0\0\0\0\0\0\0\0", 1, true) then
    local rest
    rest, reason, code = stream:read "a"
    bytes = rest and bytes .. rest
  end
  if stream ~= io.stdin then stream:close() end
  if code == EISDIR then return nil, name .. " is a folder, not a file" end
  if reason then return nil, ("cannot read %s: %s"):format(name, reason) end
  return source.decode(name, bytes or "")
end

---Like `read`, for a file that is only gone through line by line. A large one in UTF-8 is left
---where it is, and has no `text`.
---@param path string
---@return p4spectec.File? file
---@return string? message
function source.open(path)
  local attributes = path ~= "-" and require("lfs").attributes(path)
  local is_large = attributes and attributes.mode == "file" and attributes.size >= LARGE_FILE
  local stream <close> = is_large and io.open(path, "rb")
  local start = stream and stream:read(FIRST_BLOCK)
  if start and start:find("\n", 1, true) and not start:find("\0", 1, true) then
    return { name = path }
  end
  return source.read(path)
end

---Iterates over the lines of a file from `read` or `open`, without their ends.
---@param file p4spectec.File
---@return fun(): string?
function source.lines(file)
  if file.text then return file.text:gmatch "([^\n]*)\n?" end
  local next_line, is_first = io.lines(file.name), true
  return function()
    local line = next_line()
    if not line then return nil end
    if is_first then
      line, is_first = to_utf8(line), false
    end
    local last = #line
    while line:byte(last) == 13 or line:byte(last) == 26 do
      last = last - 1
    end
    return last < #line and line:sub(1, last) or line
  end
end

local function line_starts(file)
  if not file.line_starts then
    local starts, stop = {}, 0
    while stop do
      starts[#starts + 1], stop = stop + 1, file.text:find("\n", stop + 1, true)
    end
    file.line_starts = starts
  end
  return file.line_starts
end

---The index of the last number of a sorted array that is at most `value`, or 0.
---@param numbers integer[]
---@param value integer
---@return integer
function source.last_at_most(numbers, value)
  local low, high = 0, #numbers
  while low < high do
    local middle = (low + high + 1) // 2
    if numbers[middle] <= value then
      low = middle
    else
      high = middle - 1
    end
  end
  return low
end

---Replaces each byte that is not part of a UTF-8 character by U+FFFD.
---@param text string
---@return string
function source.valid_utf8(text)
  if utf8.len(text) then return text end
  local parts, start = {}, 1
  while true do
    local _, bad = utf8.len(text, start)
    if not bad then return table.concat(parts) .. text:sub(start) end
    parts[#parts + 1] = text:sub(start, bad - 1) .. "\u{FFFD}"
    start = bad + 1
  end
end

---@param file p4spectec.File
---@param offset integer from 1
---@return integer line
---@return integer column
function source.locate(file, offset)
  offset = math.max(1, math.min(offset, #file.text + 1))
  local starts = line_starts(file)
  local line = source.last_at_most(starts, offset)
  return line, utf8.len(source.valid_utf8(file.text:sub(starts[line], offset - 1))) + 1
end

---The text of a line, without its end; nil if the file has no such line.
---@param file p4spectec.File
---@param line integer
---@return string?
function source.line(file, line)
  local starts = line_starts(file)
  return starts[line] and file.text:sub(starts[line], (starts[line + 1] or 1) - 2)
end

---@param file p4spectec.File
---@param offset integer
---@param message string
---@return p4spectec.Diagnostic
function source.diagnostic(file, offset, message)
  local line, column = source.locate(file, offset)
  local text = source.line(file, line)
  return { file = file.name, line = line, column = column, message = message, text = text }
end

---Makes text safe for a terminal, one character for one: what could move the cursor, start an
---escape sequence or reorder the line becomes U+FFFD. Tabs and newlines stay.
---@param text string
---@return string
function source.printable(text)
  return (
    source
      .valid_utf8(text)
      :gsub("[\0-\8\11-\31\127]", "\u{FFFD}")
      :gsub("\xC2[\x80-\x9F]", "\u{FFFD}")
      :gsub("\xE2\x80[\xAA-\xAE]", "\u{FFFD}")
      :gsub("\xE2\x81[\xA6-\xA9]", "\u{FFFD}")
  )
end

local function characters(text, first, count)
  local from = utf8.offset(text, first) or #text + 1
  return text:sub(from, (utf8.offset(text, count + 1, from) or #text + 1) - 1)
end

---Lets a diagnostic end with the word, string or other character at its column.
---@param diagnostic p4spectec.Diagnostic
function source.mark_token(diagnostic)
  if not (diagnostic.text and diagnostic.column) then return end
  local line = source.valid_utf8(diagnostic.text)
  local start = utf8.offset(line, math.max(1, diagnostic.column)) or #line + 1
  local rest = line:sub(start):gsub('\\[\\"]', "..")
  local token = rest:match "^[%w_]+" or rest:match '^"[^"]*"' or " "
  diagnostic.end_line, diagnostic.end_column = diagnostic.line, diagnostic.column + utf8.len(token)
end

local function cut_around(text, column)
  local length = utf8.len(text)
  if length <= EXCERPT_WIDTH then return text, column end
  local first = math.max(1, math.min(column - EXCERPT_WIDTH // 2, length - EXCERPT_WIDTH + 1))
  local before = first > 1 and "..." or ""
  local after = first + EXCERPT_WIDTH <= length and "..." or ""
  return before .. characters(text, first, EXCERPT_WIDTH) .. after, column - first + 1 + #before
end

-- The caret's line repeats the tabs of the source line, so that it lines up at any tab width.
local function excerpt(text, column, before, width)
  text, column = cut_around(source.printable(text), column)
  before = math.min(before, column - 1)
  local indent = characters(text, 1, column - 1 - before):gsub(utf8.charpattern, function(character)
    return character == "\t" and character or " "
  end)
  local phrase = characters(text, column, width):match "^.*%S" or ""
  return text .. "\n" .. indent .. ("~"):rep(before) .. "^" .. ("~"):rep(utf8.len(phrase) - 1)
end

---`FILE:LINE:COLUMN: error: MESSAGE`, then the source line with the phrase underlined;
---no final newline.
---@param diagnostic p4spectec.Diagnostic
---@return string
function source.format(diagnostic)
  local place = { ((diagnostic.file or "p4spectec"):gsub("\n", "\u{FFFD}")) }
  place[2] = diagnostic.line
  place[3] = diagnostic.line and diagnostic.column
  local severity = diagnostic.severity or "error"
  local heading = ("%s: %s: %s"):format(table.concat(place, ":"), severity, diagnostic.message)
  heading = source.printable(heading)
  if not (diagnostic.text and diagnostic.column) then return heading end
  local width = not diagnostic.end_line and 1
    or diagnostic.end_line > diagnostic.line and #diagnostic.text
    or diagnostic.end_column - diagnostic.column
  local before = diagnostic.column - (diagnostic.start_column or diagnostic.column)
  return heading .. "\n" .. excerpt(diagnostic.text, math.max(1, diagnostic.column), before, width)
end

return source
