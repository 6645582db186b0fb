-- Reads on after a syntax error. A missing `;` or `()` is put in, an unknown type is taken for one,
-- and any other faulty statement is left out. A repair counts only if the parser then gets further.

local Chunk = require "p4spectec.p4.chunk"
local Tracker = require "p4spectec.p4.parser.tracker"
local failure = require "p4spectec.base.failure"
local includes = require "p4spectec.p4.includes"
local lexical = require "p4spectec.p4.parser.lexical"
local parser = require "p4spectec.p4.parser"
local recovery = require "p4spectec.language.recovery"
local sorted_keys = require("p4spectec.base.json").sorted_keys
local source = require "p4spectec.base.source"
local spelling = require "p4spectec.base.spelling"

local TOKENS_BACK, LONGEST_STATEMENT = 2, 2000
local KEYWORDS = { "apply", "state", table.unpack(sorted_keys(lexical.RESERVED)) }

-- After any other name and `=`, braces hold an expression, in which no `;` ends anything.
local LISTS = { key = true, actions = true, entries = true }

---A program with its repairs. It is a `p4spectec.Parsed` of one unit, which ends before the first
---declaration from which something was left out.
---@class p4spectec.Repaired: p4spectec.Parsed
---@field errors p4spectec.ProgramFailure[]
---@field is_cut_short? boolean
---@field advise fun(name: string): string?, boolean?
---@field private text string
---@field private added integer[] the offset of each character that was put in
---@field private left_out table<string, true> words
local Repaired = {}
Repaired.__index = Repaired

---@param position integer?
---@return p4spectec.Diagnostic?
function Repaired:place(position)
  if not position or position > #self.text + 1 then return nil end
  return self.chunk:place(position - source.last_at_most(self.added, position - 1))
end

local function spliced(text, first, after, new)
  return text:sub(1, first - 1) .. new .. text:sub(after)
end

---The name at or just before the error that would be read further as a type.
function Repaired:unknown_type(start, tokens, offsets, later)
  for index = #tokens, math.max(1, #tokens - TOKENS_BACK), -1 do
    local word = tokens[index]
    if word:find "^[%a_]" and not (lexical.RESERVED[word] or self.types[word]) then
      self.types[word] = true
      local enough = later[index == #tokens and 3 or 2] or #self.text + 1
      if parser.reach(self.text, start, self.types) > enough then return word, offsets[index] end
      self.types[word] = nil
    end
  end
end

---The keyword with which the parser would get well past the error, in place of a word near it.
function Repaired:keyword_meant(start, tokens, offsets, later)
  for index = #tokens, math.max(1, #tokens - TOKENS_BACK), -1 do
    local word, offset = tokens[index], offsets[index]
    local near = word:find "^%a" and not lexical.RESERVED[word] and spelling.nearest(word, KEYWORDS)
    local text = near and spliced(self.text, offset, offset + #word, near)
    local enough = later[3] or math.huge
    if near and parser.reach(text, start, self.types) >= enough + #near - #word then return near end
  end
end

local function suggestion(name)
  return name and ("did you mean `%s`?"):format(name)
end

---@return string? advice
---@return boolean? is_repeated
function Repaired:advice_on(word, keyword)
  if self.left_out[word] then return nil, true end
  local advice, is_repeated = self.advise(word)
  if advice then return advice, is_repeated end
  self.types[word] = nil
  local near = spelling.nearest(word, sorted_keys(self.types))
  self.types[word] = true
  return suggestion(near or keyword)
end

function Repaired:leave_out(start, problem)
  local tokens, offsets = Tracker.tokens(self.text, start, problem.stop + LONGEST_STATEMENT)
  local first = source.last_at_most(offsets, problem.stop)
  local last = first
  while first > 1 and not tokens[first - 1]:find "^[;{}]" do
    first = first - 1
  end
  while tokens[last] and not tokens[last]:find "^[;{}]" do
    last = last + 1
  end
  if tokens[last] ~= ";" or first == 1 or not offsets[last + 1] then return false end
  local is_in_value = tokens[first - 1] == "{" and tokens[first - 2] == "="
  if is_in_value and not LISTS[tokens[first - 3]] then return false end
  local from, after = offsets[first], offsets[last] + 1
  local text = spliced(self.text, from, after, (" "):rep(after - from))
  local is_in_loop_head = self.text:sub(start, after):gsub("%b()", ""):find "%f[%w_]for%s*%("
  if is_in_loop_head then return false end
  if parser.reach(text, start, self.types) <= offsets[last + 1] then return false end
  for index = first, last do
    self.left_out[tokens[index]] = true
  end
  self.text = text
  return true
end

---Notes the error of a declaration, and gives whether it could be repaired.
function Repaired:mend(start)
  local problem = parser.diagnose(self.text, start, self.types)
  if problem.is_limit then return false end
  local found = failure.new("failure", problem.message, self:place(problem.offset))
  found._order = problem.offset
  source.mark_token(found)
  table.insert(self.errors, found)
  if problem.missing then
    self.text = spliced(self.text, problem.gap, problem.gap, problem.missing)
    for index = 1, #problem.missing do
      table.insert(self.added, problem.gap + index - 1)
    end
    return true
  end
  -- The tokens up to the error with their offsets, and the offsets of those from it on.
  local tokens, offsets = Tracker.tokens(self.text, start, problem.stop + 1)
  local _, later = Tracker.tokens(self.text, problem.stop, problem.stop + LONGEST_STATEMENT)
  local keyword = self:keyword_meant(start, tokens, offsets, later)
  local word, offset = self:unknown_type(start, tokens, offsets, later)
  if not word then
    if keyword then found.message = found.message .. "; " .. suggestion(keyword) end
    self.is_whole = false
    return self:leave_out(start, problem)
  end
  local advice, is_repeated = self:advice_on(word, keyword)
  if advice and not found.message:find "not a declared type" then
    found.message = ("%s (`%s` is not a declared type)"):format(found.message, word)
  end
  if advice then found.message = found.message .. "; " .. advice end
  if is_repeated then table.remove(self.errors) end
  table.insert(self.unknown_types, self:place(offset))
  return true
end

---Whether an error of the typing rules is that of an unknown type, which the parser has reported.
---@param problem p4spectec.Diagnostic
---@return boolean
function Repaired:has_reported(problem)
  for _, place in ipairs(self.unknown_types) do
    if place.file == problem.file and place.line == problem.line then return true end
  end
  return false
end

---@param chunks p4spectec.Chunk[] of a program with a syntax error
---@return p4spectec.Repaired
return function(chunks)
  local self = setmetatable({ chunks = chunks, chunk = Chunk.join(chunks, 1) }, Repaired)
  self.text, self.types, self.advise = self.chunk:text(), {}, includes(self)
  self.errors, self.added, self.left_out, self.unknown_types = {}, {}, {}, {}
  local declarations, start = {}, 1
  self.is_whole = true
  local is_enough = recovery.patience()
  repeat
    local more, _, stuck = parser.parse(self.text, self.types, start)
    if self.is_whole then table.move(more, 1, #more, #declarations + 1, declarations) end
    if not (stuck and self:mend(stuck)) then break end
    start, self.is_cut_short = stuck, is_enough(#self.errors)
  until self.is_cut_short
  self.units = { { declarations = declarations, base = 0 } }
  return self
end
