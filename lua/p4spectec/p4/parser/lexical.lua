-- P4's tokens, as patterns that skip no white space.

local lpeg = require "lpeg"
local set_of = require "p4spectec.base.set_of"

local C, Cc, P, R, S = lpeg.C, lpeg.Cc, lpeg.P, lpeg.R, lpeg.S

local lexical = {}

---The keywords that can never be names.
lexical.RESERVED = set_of [[
  _ abstract action bit bool break const continue control default else enum error exit extern false
  for header header_union if in inout int match_kind out package parser return select string struct
  switch table this transition true tuple typedef value_set varbit void
]]

local digit = R "09"
local letter = R("az", "AZ") + "_"
local not_star = (1 - P "*") ^ 0
local block_comment = "/*" * not_star * ("*" * -P "/" * not_star) ^ 0 * "*/"
local blank = S " \t\n\r\f\v" ^ 0

lexical.word_part = letter + digit
lexical.word = letter * lexical.word_part ^ 0
lexical.space = blank * (("//" * (1 - P "\n") ^ 0 + block_comment) * blank) ^ 0
lexical.space_in_line = (S " \t\r\f\v" + "//" * (1 - P "\n") ^ 0 + block_comment) ^ 0

---Captures what stands between the quotes.
lexical.string = '"' * C(((1 - S '"\\') ^ 1 + "\\" * P(1)) ^ 0) * '"'

---Rewrites binary or octal digits as hexadecimal ones, twelve bits at a time.
local function to_hexadecimal(digits, base)
  local group = base == 2 and 12 or 4
  local padded = ("0"):rep(-#digits % group) .. digits
  return (
    padded:gsub(("."):rep(group), function(part)
      return ("%03x"):format(tonumber(part, base))
    end)
  )
end

local SAFE_DIGITS = { [2] = 62, [8] = 20, [10] = 18, [16] = 15 }

---@return integer|string a Lua integer, or else decimal or "0x" digits
local function magnitude(base, digits)
  if digits:find("_", 1, true) then digits = "0" .. digits:gsub("_", "") end
  if #digits <= SAFE_DIGITS[base] then return tonumber(digits, base) end
  if base == 10 then return digits end
  return "0x" .. (base == 16 and digits or to_hexadecimal(digits, base))
end

local function in_base(prefix, base, digits)
  return "0" * S(prefix) * Cc(base) * C((digits + "_") ^ 1)
end

local unsized = in_base("xX", 16, R("09", "af", "AF"))
  + in_base("bB", 2, S "01")
  + in_base("oO", 8, R "07")
  + in_base("dD", 10, digit)
  + Cc(10) * C(digit * (digit + "_") ^ 0)
local width = Cc(10) * C(digit ^ 1) / magnitude * ("w" * Cc(false) + "s" * Cc(true))

---Captures the width (or nil), whether it is signed, and the value.
lexical.integer = #digit * (width + Cc(nil, false)) * (unsized / magnitude) * -lexical.word_part

---The characters that would make a longer token of a symbol.
lexical.NOT_BEFORE = {
  ["="] = P "=",
  ["!"] = P "=",
  ["+"] = P "+",
  ["&"] = P "&",
  ["&&"] = P "&",
  ["|"] = "|" + S "+-" * "|",
  ["."] = P ".",
  [".."] = P ".",
  ["{"] = P "#}",
}

local long_symbol = P "{#}"
  + "&&&"
  + "..."
  + "|+|"
  + "|-|"
  + ".."
  + "<<"
  + ">>"
  + "&&"
  + "||"
  + "++"
  + S "=!<>" * "="

---Any one token, without captures.
lexical.token = lexical.word_part ^ 1
  + lexical.string / 0
  + long_symbol
  + R "\194\244" * R "\128\191" ^ 1
  + (1 - S ' \t\n\r\f\v"')

return lexical
