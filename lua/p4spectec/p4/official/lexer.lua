-- P4's tokens for the derived grammar, in the form that language/lexer.lua describes. The keywords
-- and symbols are whichever the rules have.

local lexer = require "p4spectec.language.lexer"
local lexical = require "p4spectec.p4.parser.lexical"
local lpeg = require "lpeg"

local C, Cc, Cp, Ct, P, R = lpeg.C, lpeg.Cc, lpeg.Cp, lpeg.Ct, lpeg.P, lpeg.R

local ESCAPES = { ['\\"'] = '"', ["\\n"] = "\n", ["\\\\"] = "\\" }

local function unescaped(text)
  return (text:gsub("\\.", ESCAPES))
end

---The terminals of some classes, as far as the grammar has them.
local function either(derived, ...)
  local terminals = {}
  for _, class in ipairs { ... } do
    terminals[#terminals + 1] = derived.classes[class]
  end
  return terminals
end

---A width and its letter are a token of their own; see `respell_integer` in grammar.lua.
local function integer_of(derived)
  local digits, classes = either(derived, "int", "nat"), derived.classes
  local function tokens(offset, width, is_signed, value)
    if not width then return offset, digits, value end
    local letter = classes[is_signed and "s" or "w"] or derived.invalid
    return offset, letter, width, offset, digits, value
  end
  return Cp() * lexical.integer / tokens
end

---@param derived p4spectec.Productions
---@return userdata pattern that captures the tokens of a text
return function(derived)
  local classes = derived.classes
  local function bare(terminal, pattern)
    return Cp() * pattern * Cc(terminal, false)
  end
  local name = Cc(either(derived, "identifier", "typeIdentifier", "text")) * C(lexical.word)
  local text = Cc(classes.string) * (lexical.string / unescaped)
  local other = lexical.word_part ^ 1 + R "\194\244" * R "\128\191" ^ 1 + (1 - P "\n")
  local token = bare(derived.invalid, (P "/*" + '"' - lexical.string / 0) * P(1) ^ 0)
    + Cp() * (lexer.literals(derived.literals) + name + text)
    + integer_of(derived)
    + bare(classes.unexpected_token or derived.invalid, other)
  local end_of_line = classes["the end of the line"]
  if end_of_line then
    token = bare(derived.literals["@"], "@")
        * bare(classes.pragma, "pragma" * -lexical.word_part)
        * (lexical.space_in_line * token) ^ 0
        * bare(end_of_line, true)
      + token
  end
  return Ct((lexical.space * token) ^ 0 * bare(derived.end_of_text, true))
end
