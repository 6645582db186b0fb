-- Syntax errors. The grammar never backtracks over a token that decides a construct, so the first
-- thing it misses is the error. This module words it, from what stands there instead.

local lpeg = require "lpeg"
local tokens = require "p4spectec.meta.tokens"

local C, Cp, P, S = lpeg.C, lpeg.Cp, lpeg.P, lpeg.S

local syntax_error = {}

---@class meta.SyntaxError
---@field at integer
---@field message string

---@param at integer
---@param message string
function syntax_error.raise(at, message, ...)
  error({ at = at, message = message:format(...) }, 0)
end

local raise = syntax_error.raise

local ABBREVIATIONS = { syn = "syntax", rel = "relation", ext = "extern" }

local DEFINITION = "a definition"
local IN_ARITHMETIC = "arithmetic and order comparisons go inside $( )"

-- For tokens that have lost their definition.
local STRANDED = {
  ["--"] = "a premise follows a rule or a clause, with no blank line before it",
  ["hint("] = "a hint follows a declaration, a case or a field, with no blank line before it",
  ["|"] = "at most one blank line may stand before a `|`, and a space must follow it",
}

local ADVICE = {
  [">("] = "put a space between `>` and `(`",
  ["["] = "a list needs parentheses around it to be indexed, or to follow another item",
}
for atom in ("|- -| ~> ~>* ~~ :="):gmatch "%S+" do
  ADVICE[atom] = "a relational atom cannot stand in parentheses, lists or arguments"
end
for operator in ("+ - / ^ < > <= >="):gmatch "%S+" do
  ADVICE[operator] = IN_ARITHMETIC
end

local token = C(
  tokens.word * S "(<" ^ -1
    + (tokens.number + tokens.text + tokens.ticked_atom + tokens.current_atom) / 0
    + "`" * S "([{<>}])"
    + "." * tokens.word
    + tokens.punctuation
)

---Where the first token on the line of `at` starts.
local function line_start(text, at)
  while at > 1 and text:byte(at - 1) ~= 10 do
    at = at - 1
  end
  return text:match("^[ \t]*()", at)
end

---Raises if a keyword stands here in the short form that the paper's listings use.
local function refuse_abbreviation(text, start)
  local word = text:match("^(%l+)[ \t]+[%a_]", start)
  if ABBREVIATIONS[word] then
    raise(start, "`%s` is not a keyword: write `%s`", word, ABBREVIATIONS[word])
  end
end

local function refuse_text(text, at)
  local stop = (tokens.text_start / 0 * Cp()):match(text, at)
  if text:find("^\\", stop) then
    raise(
      stop,
      [[bad escape in a text: write \n, \r, \t, \\, \', \", \HH or \u{H...}, in capitals]]
    )
  end
  if stop > #text or text:find("^\r?\n", stop) then
    raise(at, "this text is not closed on its line")
  end
  raise(stop, "a control character in a text must be written as an escape")
end

---Raises unless a token starts at `at`; returns the token.
local function read_token(text, at)
  if P("(;"):match(text, at) then raise(at, "this comment is never closed with `;)`") end
  local found = token:match(text, at)
  if found then return found end
  if text:find('^"', at) then refuse_text(text, at) end
  if text:find("^'", at) then raise(at, "this quoted symbol is not closed on its line") end
  if text:find("^`", at) then
    raise(at, "a backtick must quote a symbol, a bracket or an upper-case name")
  end
  if text:find("^[@&!]", at) then
    raise(at, "`%s` is an atom only in quotes or after a backtick", text:sub(at, at))
  end
  if utf8.len(text, at, at) and text:byte(at) > 127 then
    raise(at, "stray character U+%04X outside a text or a comment", utf8.codepoint(text, at))
  end
  if text:find("^%g", at) then raise(at, "stray character `%s`", text:sub(at, at)) end
  raise(at, "stray byte 0x%02X", text:byte(at))
end

local function advice_on(found, between_definitions)
  if between_definitions and STRANDED[found] then return STRANDED[found] end
  if ADVICE[found] then return ADVICE[found] end
  local name, opener = found:match "^([%a_][%w_']*)([(<])$"
  return name and found ~= "hint(" and ("put a space between `%s` and `%s`"):format(name, opener)
end

---Raises the error for a place where `what` is missing.
---@param text string
---@param at integer
---@param what string
function syntax_error.expected(text, at, what)
  if at > #text then
    raise(text:match "^.*%S()" or 1, "expected %s, but the text ends here", what)
  end
  if tokens.blank_line:match(text, at) then
    raise(at, "expected %s, but a blank line ends the definition here", what)
  end
  local start = line_start(text, at)
  refuse_abbreviation(text, start)
  local found = read_token(text, at)
  -- A closer is missed in the spelling of what stands in its place.
  if found:find "^`[)%]}>]$" then what = what:gsub("^`([)%]}>])`$", "``%1`") end
  local advice = advice_on(found, what == DEFINITION)
  advice = advice and ": " .. advice or ""
  -- A definition ends at the first token that cannot continue it.
  if what == DEFINITION and at > start then raise(at, "unexpected `%s`%s", found, advice) end
  raise(at, "expected %s, but found `%s`%s", what, found, advice)
end

return syntax_error
