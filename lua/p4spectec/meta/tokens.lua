-- The tokens of the meta-language, as LPeg patterns. There is no separate scanner: the grammar
-- uses these directly, so each one refuses to match where a longer token would.

local lpeg = require "lpeg"

local C, Cs, P, R, S, V = lpeg.C, lpeg.Cs, lpeg.P, lpeg.R, lpeg.S, lpeg.V

local tokens = {}

---@param text string
---@return string[]
local function split(text)
  local words = {}
  for word in text:gmatch "%S+" do
    words[#words + 1] = word
  end
  return words
end

local PUNCTUATION = split [[
  |- -| -> ->_ => =>_ <=> ==> ~> ~>* ~~ /\ \/ ~ = =/= < <= > >= >( <: <-
  . .. ... , ; : :: :/ := + ++ - -- * / \ ^ ? | $ # ## ( ) [ ] { } % %% !%
]]

local QUOTED = split [[
  ` " _ -> => . .. ... , ; : # $ @ ? ! != ~ {#} << <= <<= >> >= >>= = == + ++ += - -= * *= / /=
  % %= & && &&& &= ^ ^= | || |= |+| |+|= |-| |-|=
]]

local KEYWORDS = split [[
  bool nat int text syntax extern tbl relation rulegroup rule var builtin dec def if otherwise
  debug eps true false
]]

---Any of the spellings, the longest first.
---@param spellings string[]
local function longest_of(spellings)
  local sorted = table.move(spellings, 1, #spellings, 1, {})
  table.sort(sorted, function(a, b)
    return #a > #b or #a == #b and a < b
  end)
  local choice = P(false)
  for _, spelling in ipairs(sorted) do
    choice = choice + spelling
  end
  return choice
end

-- White space

local indent = S " \t\r" ^ 0
local line_comment = ";;" * (1 - P "\n") ^ 0
local block_comment = P { "(;" * (V(1) + (1 - P ";)" - "(;")) ^ 0 * ";)" }
tokens.comment = line_comment + block_comment
local filler = tokens.comment + "\\" * P "\r" ^ -1 * "\n"
local bar_line = (indent * line_comment * "\n") ^ 0 * indent * "|" * S " \t"

---The end of a line that a blank line follows. Inside a definition, white space stops here.
tokens.blank_line = "\n" * indent * "\n" * -bar_line

---What may follow any token. The grammar holds it as its rule `space`.
tokens.space = indent * (("\n" - tokens.blank_line + filler) * indent) ^ 0

---White space and blank lines, as between definitions.
tokens.gap = (S " \t\r\n" + filler) ^ 0

local space = V "space"

-- Names

local letter = R("az", "AZ") + "_"
local name_character = letter + R "09" + "'"

---A name or a keyword.
tokens.word = letter * name_character ^ 0
tokens.upper_case = R "AZ" * name_character ^ 0
tokens.name = -(longest_of(KEYWORDS) * -name_character + "hint(") * tokens.word

---Holds after a word that does not form one token with a `(` or `<`.
tokens.apart = -S "(<"

---Any of the keywords in a list separated by spaces; captures nothing and skips no space.
---@param keywords string
function tokens.any_keyword(keywords)
  return longest_of(split(keywords)) * -name_character * tokens.apart
end

---@param keyword string
function tokens.keyword(keyword)
  return tokens.any_keyword(keyword) * space
end

-- Punctuation

---Holds where a token of this spelling may end. `:==>` and `:=>_` are a colon and an arrow.
---@param spelling string
local function ending(spelling)
  return spelling == ":=" and -(P "=" ^ -1 * ">") or P(true)
end

---The punctuation token alone, without the space after it.
---@param spelling string
local function exactly(spelling)
  local token = spelling * ending(spelling)
  for _, longer in ipairs(PUNCTUATION) do
    if #longer > #spelling and longer:sub(1, #spelling) == spelling then
      token = token * -(longer:sub(#spelling + 1) * ending(longer))
    end
  end
  if spelling == "." then return token * -letter end
  if spelling == "(" then return token * -P ";" end
  return token
end

---@param spelling string
function tokens.symbol(spelling)
  return exactly(spelling) * space
end

---Any of the punctuation tokens in a list separated by spaces; captures the one found.
---@param spellings string
function tokens.operator(spellings)
  local choice, initials = P(false), ""
  for _, spelling in ipairs(split(spellings)) do
    choice, initials = choice + exactly(spelling), initials .. spelling:sub(1, 1)
  end
  return #S(initials) * C(choice) * space
end

tokens.punctuation = longest_of(PUNCTUATION)

---A comma at the end of a line takes the newline with it, so a blank line may follow.
tokens.comma = "," * (indent * line_comment ^ -1 * "\n") ^ -1 * space

-- Atoms. Both patterns capture the atom as a shape spells it (csrc/value/shape.h).

---An atom in the paper's spelling, which starts with a backtick.
tokens.ticked_atom = C("`" * (tokens.upper_case + "_"))
  + "``" * C(S "<>[]{}")
  + "`" * C(longest_of(QUOTED))

---@param symbol string what stands between the quotes
local function as_in_shape(symbol)
  if symbol == "_" then return "`_" end
  local is_clear = symbol == "`" or symbol:find "^[^%u%s`]%S*$"
  return is_clear and symbol or "'" .. symbol .. "'"
end

---A silent atom in the current spelling.
tokens.tag = "_" * tokens.upper_case * tokens.apart

---An atom in the current spelling.
tokens.current_atom = Cs(#tokens.tag * (P "_" / "`") * tokens.upper_case)
  + "'" * ((1 - S "'\n\0") ^ 0 / as_in_shape) * "'"

-- Literals

local hex_digit = R("09", "AF")

local function digits(digit)
  return digit * (digit + P "_" / "" * digit) ^ 0
end

---Captures the number without its underscores.
tokens.number = Cs("0x" * digits(hex_digit) + digits(R "09"))

local ESCAPES = { n = "\n", r = "\r", t = "\t", ["\\"] = "\\", ["'"] = "'", ['"'] = '"' }

local function byte(hex)
  return string.char(tonumber(hex, 16))
end

local function code_point(_, after, hex)
  local code = #hex:match "^0*(.*)" <= 6 and tonumber(hex, 16)
  if not code or code > 0x10FFFF or code >= 0xD800 and code <= 0xDFFF then return false end
  return after, utf8.char(code)
end

local escape = "\\" * C(S "nrt\\'\"") / ESCAPES
  + "\\" * C(hex_digit * hex_digit) / byte
  + lpeg.Cmt("\\u{" * C(hex_digit ^ 1) * "}", code_point)

---A text literal up to its closing quote, or up to what is wrong in it. Captures the bytes.
tokens.text_start = '"' * Cs(((1 - S '"\\\127' - R "\0\31") ^ 1 + escape) ^ 0)
tokens.text = tokens.text_start * '"'

return tokens
