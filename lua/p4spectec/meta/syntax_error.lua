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

-- What other languages write, and what it is here. Each is looked for around the error.
local HABITS = {
  { "==", "equality is `=`; as an atom, write '=='" },
  { "!=", "inequality is `=/=`; as an atom, write '!='" },
  { "&&", "conjunction is `/\\`; as an atom, write '&&'" },
  { "||", "disjunction is `\\/`; as an atom, write '||'" },
  { "//", "a comment starts with `;;`" },
  { "/*", "a comment is written `(; ... ;)`" },
  { "!", "negation is `~`; as an atom, write '!'" },
}

local token = C(
  tokens.word * S "(<" ^ -1
    + (tokens.number + tokens.text + tokens.ticked_atom + tokens.current_atom) / 0
    + "`" * S "([{<>}])"
    + "." * tokens.word
    + tokens.punctuation
)

---Where the first token on the line of `at` starts.
---@param text string
---@param at integer
---@return integer
function syntax_error.line_start(text, at)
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

---The first half of `==` or `//` may have passed for a token.
local function refuse_habit(text, at)
  for _, habit in ipairs(HABITS) do
    local spelling, advice = habit[1], habit[2]
    for start = math.max(1, at - #spelling + 1), at do
      if (spelling * -P ">"):match(text, start) then
        raise(at, "unexpected `%s`: %s", spelling, advice)
      end
    end
  end
end

---A backtick takes the longest symbol that it knows, and the parser stops at the rest.
local function refuse_ticked_symbol(text, at)
  local taken = text:sub(math.max(1, at - 5), at - 1):match "`([-+*/\\<>=|&~:^!]+)$"
  local rest = text:match("^[-+*/\\<>=|&~:^!]*", at)
  if taken and rest ~= "" then
    raise(at, "a backtick cannot quote `%s`: write '%s'", taken .. rest, taken .. rest)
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
    local symbol = text:match("^`([^%s'`]+)", at)
    local advice = symbol and (": write '%s'"):format(symbol) or ""
    raise(at, "a backtick must quote a symbol of C, a bracket or an upper-case name%s", advice)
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
  if what == "`>`" then what = "`>` to close `< (less-than as an atom is '<')" end
  if at > #text then
    raise(text:match "^.*%S()" or 1, "expected %s, but the text ends here", what)
  end
  if tokens.blank_line:match(text, at) then
    raise(at, "expected %s, but a blank line ends the definition here", what)
  end
  local start = syntax_error.line_start(text, at)
  refuse_abbreviation(text, start)
  refuse_ticked_symbol(text, at)
  refuse_habit(text, at)
  local found = read_token(text, at)
  -- A closer is missed in the spelling of what stands in its place.
  if found:find "^`[)%]}>]$" then what = what:gsub("^`([)%]}>])`", "``%1`") end
  local advice = advice_on(found, what == DEFINITION)
  advice = advice and ": " .. advice or ""
  -- A definition ends at the first token that cannot continue it.
  if what == DEFINITION and at > start then raise(at, "unexpected `%s`%s", found, advice) end
  raise(at, "expected %s, but found `%s`%s", what, found, advice)
end

---Raises the error for a symbol that stands in a notation as it is.
---@param after integer
---@param symbol string
function syntax_error.unquoted(_, after, symbol)
  local arrows = symbol == "=>" and ", or use one of the arrows `->`, `~>` and `==>`" or ""
  local message = "`%s` cannot stand in a notation as it is: write '%s'%s"
  raise(after - #symbol, message, symbol, symbol, arrows)
end

---@param after integer
---@param keyword string
function syntax_error.keyword_as_label(_, after, keyword)
  local message = "expected a rule name, but `%s` is a keyword: write `%s_`, for one"
  raise(after - #keyword, message, keyword, keyword)
end

return syntax_error
