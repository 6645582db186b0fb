-- Splits a file into directives and the blocks of text between them.
--
-- A block stays one string. Only its words are listed, to tell at a glance that it uses no macro;
-- text becomes tokens only in directives and where a macro is used.

local lpeg = require "lpeg"
local source = require "p4spectec.base.source"

local C, Cc, Cp, Ct, P, R, S = lpeg.C, lpeg.Cc, lpeg.Cp, lpeg.Ct, lpeg.P, lpeg.R, lpeg.S

---@class p4spectec.Token
---@field kind "word"|"number"|"string"|"comment"|"other"|"nothing" the last has no text
---@field text string
---@field spaced boolean whether white space comes before it
---@field stop? integer the offset after it, where it was written
---@field offset integer the offset to report: that of the macro's use, for a token of its body
---@field frozen? boolean it names a macro that it must never expand

---@class p4spectec.Block
---@field text string
---@field offset integer
---@field words string[]

---@class p4spectec.Directive
---@field directive string its name, or "" if none follows the #
---@field offset integer of the #
---@field stop integer the offset of the next line
---@field tokens p4spectec.Token[] after the name

---@class p4spectec.Scanned
---@field file p4spectec.File
---@field text string the file's text, with continued lines joined
---@field items (p4spectec.Block|p4spectec.Directive)[]
---@field open_comment? integer the offset of a comment that never ends
---@field private joints integer[] the offsets in `text` where lines were joined
---@field private removed integer[] the bytes removed up to each joint
local Scanned = {}
Scanned.__index = Scanned

local digit = R "09"
local letter = R("az", "AZ") + "_"
local word = letter * (letter + digit) ^ 0
-- As in C, a number takes in the letters after it, so that 8wN does not use a macro N.
local number = P "." ^ -1 * digit * (S "eEpP" * S "+-" + letter + digit + ".") ^ 0

-- Text in quotes of either kind ends with its line at the latest.
local function in_quotes(quote)
  return quote * ((1 - S(quote .. "\\\n")) ^ 1 + "\\" * (1 - P "\n") ^ -1) ^ 0 * P(quote) ^ -1
end

local quoted = in_quotes '"' + in_quotes "'"
local not_star = (1 - P "*") ^ 0
local comment = "//" * (1 - P "\n") ^ 0 + "/*" * not_star * ("*" * -P "/" * not_star) ^ 0 * "*/"
local blank = S " \t\r\f\v"
local gap = (blank ^ 1 + comment) ^ 0
local open_comment = -comment * "/*"
local stray = -P "/*" * (1 - P "\n")
-- C's, and P4's `..`, whose dots must stay together.
local operator = (P "<<" + ">>") * P "=" ^ -1
  + S "+-*/%&|^<>=!" * "="
  + ".." * P "." ^ -1
  + "##"
  + "&&"
  + "||"
  + "++"
  + "--"
  + "->"
local utf8_character = R "\194\244" * R "\128\191" ^ 1

local function make_token(before, start, kind, text)
  return { kind = kind, text = text, spaced = start > before, stop = start + #text, offset = start }
end

local lexeme = Cc "word" * C(word)
  + Cc "number" * C(number)
  + Cc "string" * C(quoted)
  + Cc "comment" * C(comment)
  + Cc "other" * C(operator + utf8_character + stray)
local line_tokens = Ct((Cp() * gap * Cp() * lexeme / make_token) ^ 0) * gap
-- p4c has cpp keep comments. That makes them tokens, except in directives.
local any_token = Cp() * (blank + "\n") ^ 0 * Cp() * lexeme / make_token
local hash = blank ^ 0 * Cp() * "#" * -P "#"

local inert = (1 - letter - digit - S "\n/\"'.") ^ 1 + comment + number + quoted
local line = (C(word) + inert + stray) ^ 0
local block = Ct(line * ("\n" * -hash * line) ^ 0 * P "\n" ^ -1) * Cp()
local directive = hash * gap * C(word ^ -1) * line_tokens * P "\n" ^ -1 * Cp()
local next_word = (inert + "\n" + -letter * P(1)) ^ 0 * Cp() * C(word)
local all_words = Ct((C(word) + inert + 1) ^ 0)

local scanner = {}

function Scanned:join_lines()
  local text, removed = self.file.text, 0
  if not text:find("\\", 1, true) then return text end
  return (
    text:gsub("()\\[ \t]*\n()", function(from, to)
      table.insert(self.joints, from - removed)
      removed = removed + to - from
      table.insert(self.removed, removed)
      return ""
    end)
  )
end

---The offset in the file of an offset in `text`.
---@param offset integer
---@return integer
function Scanned:file_offset(offset)
  return offset + (self.removed[source.last_at_most(self.joints, offset)] or 0)
end

local function item_at(text, position)
  local offset, name, tokens, stop = directive:match(text, position)
  if offset then
    return { directive = name, offset = offset, tokens = tokens, stop = stop }, stop
  end
  local words, after = block:match(text, position)
  return { text = text:sub(position, after - 1), offset = position, words = words }, after
end

---@param file p4spectec.File
---@return p4spectec.Scanned
function scanner.scan(file)
  local self = setmetatable({ file = file, items = {}, joints = {}, removed = {} }, Scanned)
  local text, position = self:join_lines(), 1
  self.text = text
  while position <= #text do
    self.items[#self.items + 1], position = item_at(text, position)
    if open_comment:match(text, position) then
      self.open_comment = position
      break
    end
  end
  return self
end

---The first token at or after an offset, across lines.
---@param text string
---@param offset integer
---@return p4spectec.Token?
function scanner.token_at(text, offset)
  return any_token:match(text, offset)
end

---The first word at or after an offset, outside comments, strings and numbers.
---@param text string
---@param offset integer
---@return integer? start
---@return string? word
function scanner.word_at(text, offset)
  return next_word:match(text, offset)
end

---@param all string[]
---@return string[] words each once
function scanner.distinct(all)
  local seen, words = {}, {}
  for _, found in ipairs(all) do
    if not seen[found] then words[#words + 1] = found end
    seen[found] = true
  end
  return words
end

---@param text string
---@return string[] the words outside comments, strings and numbers, each once
function scanner.distinct_words(text)
  return scanner.distinct(all_words:match(text))
end

---@param text string
---@return string? kind if the text is exactly one token of C
function scanner.kind_of(text)
  local kind, found = lexeme:match(text)
  return found == text and kind ~= "comment" and text ~= ".." and kind or nil
end

local joining = operator + "//" + "/*" + (letter + digit) * (letter + digit)

---Whether two texts need a space between them, so that their tokens stay apart. Where cpp has none
---it matters too: P4 reads `|+|` and `&&&` as one token, and C as several.
---@param left string
---@param right string
function scanner.would_join(left, right)
  return joining:match(left:sub(-1) .. right:sub(1, 1)) == 3 and left:sub(-2) ~= "&&"
end

---@param text string
---@return p4spectec.Token[] the tokens of its first line
function scanner.tokens(text)
  return line_tokens:match(text)
end

---The tokens as written, with one space for any white space between them.
---@param tokens p4spectec.Token[]
---@return string
function scanner.spelling(tokens)
  local parts = {}
  for i, token in ipairs(tokens) do
    parts[i] = i > 1 and token.spaced and " " .. token.text or token.text
  end
  return table.concat(parts)
end

return scanner
