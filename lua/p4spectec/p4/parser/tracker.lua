-- Finds the furthest place that a failed parse reached, and says what could have stood there.

local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cmt, Cp, P = lpeg.C, lpeg.Cmt, lpeg.Cp, lpeg.P

---@class p4spectec.Tracker
---@field furthest integer
---@field private expected string[]
---@field private starts integer[] where each watched pattern that is being matched began
local Tracker = {}
Tracker.__index = Tracker

---@return p4spectec.Tracker
function Tracker.new()
  return setmetatable({}, Tracker)
end

---@param position integer
function Tracker:reset(position)
  self.furthest, self.expected, self.starts = position, {}, {}
end

function Tracker:failed(position, description)
  -- "an expression" stands for all that an expression may start with.
  if position < self.furthest or position == self.starts[#self.starts] then return end
  if position > self.furthest then
    self.furthest, self.expected = position, {}
  end
  if description and not self.expected[description] then
    self.expected[description], self.expected[#self.expected + 1] = true, description
  end
end

---A pattern that matches as `pattern` does, and notes its failures.
---@param pattern table
---@param description? string
function Tracker:watch(pattern, description)
  local enter = Cmt(P(true), function(_, position)
    self.starts[#self.starts + 1] = position
    return true
  end)
  local leave = Cmt(P(true), function()
    self.starts[#self.starts] = nil
    return true
  end)
  local fail = Cmt(P(true), function()
    self:failed(table.remove(self.starts), description)
    return false
  end)
  return enter * (pattern * leave + fail * P(false))
end

local function alternatives(descriptions)
  if #descriptions == 1 then return descriptions[1] end
  return table.concat(descriptions, ", ", 1, #descriptions - 1)
    .. " or "
    .. descriptions[#descriptions]
end

local function is_identifier(token)
  return token and token:find "^[%a_]" and not lexical.RESERVED[token]
end

local function describe(token, scope)
  if #token > 40 then token = token:sub(1, 40) .. "..." end
  if lexical.RESERVED[token] then return ("the keyword `%s`"):format(token) end
  if token:find "^%d" and not (lexical.integer / 0):match(token) then
    return ("the malformed number `%s`"):format(token)
  end
  if token:find "^[^ -~]" and utf8.len(token) == 1 then
    return ("the character U+%04X"):format(utf8.codepoint(token))
  end
  return (scope:is_type(token) and "the type `%s`" or "`%s`"):format((token:gsub("\n", " ")))
end

local next_token = Cp() * C(lexical.token) * lexical.space * Cp()

---The tokens from `start` up to `position`, and their offsets.
---@param text string
---@param start integer
---@param position integer
---@return string[] tokens
---@return integer[] offsets
function Tracker.tokens(text, start, position)
  local tokens, offsets = {}, {}
  while start and start < position do
    offsets[#offsets + 1], tokens[#tokens + 1], start = next_token:match(text, start)
  end
  return tokens, offsets
end

---@param text string
---@param start integer where the failed declaration begins
---@param scope p4spectec.Scope as it was when the parse failed
---@return string message
---@return integer offset
function Tracker:report(text, start, scope)
  local position = self.furthest
  local _, token = next_token:match(text, position)
  local tokens, offsets = Tracker.tokens(text, start, position)
  local before, before_offset = tokens[#tokens], offsets[#offsets]
  local expected = self.expected[1] and "expected " .. alternatives(self.expected) .. ", found "
    or "unexpected "
  if position > #text then
    return "syntax error: " .. expected .. "the end of the file", before_offset or start
  elseif not token then
    return "syntax error: this string has no closing quote", position
  elseif self.expected["a type"] and is_identifier(token) and not scope:is_type(token) then
    return ("syntax error: %s`%s`, which is not a declared type"):format(expected, token), position
  end
  local message = "syntax error: " .. expected .. describe(token, scope)
  local same_line = before and not text:sub(before_offset, position):find "\n"
  if same_line and is_identifier(token) and is_identifier(before) and not scope:is_type(before) then
    message = ("%s (`%s` is not a declared type)"):format(message, before)
  end
  return message, position
end

return Tracker
