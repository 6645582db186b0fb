-- Evaluates the expression of `#if`, in C's 64-bit arithmetic, after its macros are expanded.
--
-- Each function returns a value and whether it is unsigned. An operand that `&&`, `||` or `?:`
-- skips is still read, but is not `live`: it may divide by zero.

local limits = require "p4spectec.p4.limits"

local PRECEDENCE = {}
for level, operators in ipairs {
  "||",
  "&&",
  "|",
  "^",
  "&",
  "== !=",
  "< > <= >=",
  "<< >>",
  "+ -",
  "* / %",
} do
  for operator in operators:gmatch "%S+" do
    PRECEDENCE[operator] = level
  end
end

local function truth(condition)
  return condition and 1 or 0, false
end

local function less(a, b, unsigned)
  if unsigned then return math.ult(a, b) end
  return a < b
end

local function quotient(a, b, unsigned)
  if not unsigned then return (a - math.fmod(a, b)) // b end
  if b < 0 then return math.ult(a, b) and 0 or 1 end
  local half = ((a >> 1) // b) << 1
  return math.ult(a - half * b, b) and half or half + 1
end

---A negative count shifts the other way.
local function shift_right(a, count, unsigned)
  return (a < 0 and count > 0 and not unsigned) and ~(~a >> count) or a >> count, unsigned
end

-- stylua: ignore
local OPERATIONS = {
  ["||"] = function(a, b) return truth(a ~= 0 or b ~= 0) end,
  ["&&"] = function(a, b) return truth(a ~= 0 and b ~= 0) end,
  ["=="] = function(a, b) return truth(a == b) end,
  ["!="] = function(a, b) return truth(a ~= b) end,
  ["<"] = function(a, b, unsigned) return truth(less(a, b, unsigned)) end,
  [">"] = function(a, b, unsigned) return truth(less(b, a, unsigned)) end,
  ["<="] = function(a, b, unsigned) return truth(not less(b, a, unsigned)) end,
  [">="] = function(a, b, unsigned) return truth(not less(a, b, unsigned)) end,
  ["|"] = function(a, b, unsigned) return a | b, unsigned end,
  ["^"] = function(a, b, unsigned) return a ~ b, unsigned end,
  ["&"] = function(a, b, unsigned) return a & b, unsigned end,
  ["+"] = function(a, b, unsigned) return a + b, unsigned end,
  ["-"] = function(a, b, unsigned) return a - b, unsigned end,
  ["*"] = function(a, b, unsigned) return a * b, unsigned end,
  ["/"] = function(a, b, unsigned) return quotient(a, b, unsigned), unsigned end,
  ["%"] = function(a, b, unsigned) return a - quotient(a, b, unsigned) * b, unsigned end,
  ["<<"] = function(a, b, unsigned) return shift_right(a, -b, unsigned) end,
  [">>"] = shift_right,
}

local Reader = {}
Reader.__index = Reader

function Reader:reject(message)
  local token = self.tokens[self.next]
  self.reporter:reject(message, token and token.offset or self.offset)
end

function Reader:expected(what)
  local token = self.tokens[self.next]
  local found = token and "`" .. token.text .. "`" or "the end of the line"
  self:reject(("expected %s in the condition, found %s"):format(what, found))
end

function Reader:accept(text)
  local token = self.tokens[self.next]
  if not (token and token.text == text) then return false end
  self.next = self.next + 1
  return true
end

function Reader:expect(text)
  if not self:accept(text) then self:expected("`" .. text .. "`") end
end

function Reader:defined()
  local enclosed = self:accept "("
  local token = self.tokens[self.next]
  if not (token and token.kind == "word") then self:expected "the name of a macro" end
  self.next = self.next + 1
  if enclosed then self:expect ")" end
  return truth(self.macros[token.text])
end

local SUFFIXES = {}
for _, long in ipairs { "", "l", "L", "ll", "LL" } do
  for _, unsigned in ipairs { "", "u", "U" } do
    SUFFIXES[long .. unsigned], SUFFIXES[unsigned .. long] = true, true
  end
end

local function integer(text)
  local digits, suffix = text:match "^(%w-)([ulUL]*)$"
  if not SUFFIXES[suffix] then return nil end
  local base = digits:find "^0[xX]" and 16
    or digits:find "^0[bB]" and 2
    or digits:find "^0" and 8
    or 10
  local value = tonumber((base == 16 or base == 2) and digits:sub(3) or digits, base)
  return value, value and (value < 0 or suffix:find "[uU]" ~= nil)
end

local ESCAPES = { a = 7, b = 8, e = 27, f = 12, n = 10, r = 13, t = 9, v = 11 }

---The byte that starts at `at` in a character constant, and the index after it.
local function byte_at(text, at)
  local octal, hex = text:match("^\\([0-7][0-7]?[0-7]?)", at), text:match("^\\x(%x+)", at)
  if octal then return tonumber(octal, 8), at + 1 + #octal end
  if hex then return tonumber(hex, 16), at + 2 + #hex end
  local escaped = text:match("^\\(.)", at)
  if escaped then return ESCAPES[escaped] or escaped:byte(), at + 2 end
  return text:byte(at), at + 1
end

---One character is a signed byte, and several make a signed 32-bit number.
local function character(text)
  local value, count, at = 0, 0, 1
  while at <= #text do
    local byte, after = byte_at(text, at)
    value, count, at = value << 8 | byte & 0xFF, count + 1, after
  end
  local sign = count == 1 and 0x80 or 0x80000000
  return (value & sign - 1) - (value & sign)
end

function Reader:literal()
  local token, value, unsigned = self.tokens[self.next] or {}, nil, false
  if token.kind == "word" then
    value = 0
  elseif token.kind == "number" then
    value, unsigned = integer(token.text)
  elseif token.kind == "string" and token.text:find "^'.+'$" then
    value = character(token.text:sub(2, -2))
  end
  if not value then self:expected "an integer" end
  self.next = self.next + 1
  return value, unsigned
end

function Reader:unary(live, depth)
  if depth > limits.nesting then
    local message = ("the condition nests deeper than the limit of %d"):format(limits.nesting)
    self.reporter:give_up(message, self.offset)
  end
  if self:accept "defined" then return self:defined() end
  if self:accept "!" then return truth(self:unary(live, depth + 1) == 0) end
  if self:accept "+" then return self:unary(live, depth + 1) end
  local negated = self:accept "-"
  if negated or self:accept "~" then
    local value, unsigned = self:unary(live, depth + 1)
    return negated and -value or ~value, unsigned
  end
  if not self:accept "(" then return self:literal() end
  local value, unsigned = self:sequence(live, depth + 1)
  self:expect ")"
  return value, unsigned
end

function Reader:binary(lowest, live, depth)
  local left, unsigned = self:unary(live, depth)
  while true do
    local token = self.tokens[self.next]
    local operator = token and token.text
    if (PRECEDENCE[operator] or 0) < lowest then return left, unsigned end
    self.next = self.next + 1
    local skipped = operator == "&&" and left == 0 or operator == "||" and left ~= 0
    local right, right_unsigned = self:binary(PRECEDENCE[operator] + 1, live and not skipped, depth)
    if right == 0 and (operator == "/" or operator == "%") then
      if live then self.reporter:reject("division by zero in the condition", token.offset) end
      right = 1
    end
    local is_shift = operator == "<<" or operator == ">>"
    if is_shift and (right_unsigned and right < 0 or right == math.mininteger) then
      right = right_unsigned and 64 or -64
    end
    left, unsigned = OPERATIONS[operator](left, right, unsigned or right_unsigned and not is_shift)
  end
end

function Reader:conditional(live, depth)
  local test, unsigned = self:binary(1, live, depth)
  if not self:accept "?" then return test, unsigned end
  local yes, yes_unsigned = self:sequence(live and test ~= 0, depth + 1)
  self:expect ":"
  local no, no_unsigned = self:conditional(live and test == 0, depth + 1)
  return test ~= 0 and yes or no, yes_unsigned or no_unsigned
end

function Reader:sequence(live, depth)
  local value, unsigned = self:conditional(live, depth)
  while self:accept "," do
    value, unsigned = self:conditional(live, depth)
  end
  return value, unsigned
end

---@param tokens p4spectec.Token[]
---@param macros table<string, p4spectec.Macro>
---@param reporter p4spectec.Preprocessor
---@param offset integer of the directive
---@return boolean
return function(tokens, macros, reporter, offset)
  local reader =
    { tokens = tokens, next = 1, macros = macros, reporter = reporter, offset = offset }
  local value = setmetatable(reader, Reader):sequence(true, 0)
  if tokens[reader.next] then reader:expected "an operator" end
  return value ~= 0
end
