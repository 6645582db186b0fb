-- Where parsing goes on after a syntax error, and what is lost with the text in between.

local line_start = require("p4spectec.meta.syntax_error").line_start
local lpeg = require "lpeg"
local tokens = require "p4spectec.meta.tokens"

local P, S = lpeg.P, lpeg.S

local recovery = {}

---What stands in a unit for text that could not be parsed.
---@class meta.Faulty
---@field kind "faulty"
---@field file integer
---@field at integer
---@field diagnostic p4spectec.Diagnostic
---@field names string[] those that the text may have declared; a function's has its `$`
---@field continues boolean whether it may be the rest of the definition before it
---@field opens_group boolean
---@field closes_group boolean

local KEYWORDS = "syntax extern tbl relation rulegroup rule var builtin dec def"
local next_definition = "\n" * S " \t" ^ 0 * tokens.any_keyword(KEYWORDS)
local unclosed_comment = "(;" * P(1) ^ 0
local function_argument = S ",(" * S " \t\n" ^ 0 * "def"
local piece = tokens.comment + unclosed_comment + tokens.text / 0 + function_argument + 1
local skip = (piece - next_definition) ^ 0 * lpeg.Cp()

local DECLARES_NOTHING = { rule = true, rulegroup = true, def = true, hint = true }

---The words between the keyword of each line, which may be misspelt, and its `=`, `:` or bracket.
local function names_in(text)
  local names = {}
  for keyword, head in ("\n" .. text):gmatch "\n[ \t]*(%a+)([^=:(<\n]*)" do
    for name in (DECLARES_NOTHING[keyword] and "" or head):gmatch "%$?[%a_][%w_']*" do
      table.insert(names, name)
      if keyword == "dec" or head:find "%f[%a]dec " then table.insert(names, "$" .. name) end
    end
  end
  return names
end

local function before_white_space(text, at)
  while at > 1 and text:find("^%s", at - 1) do
    at = at - 1
  end
  return at
end

---A definition ends at the first token that cannot continue it, so what follows may be its rest.
local function continues(text, start)
  if tokens.any_keyword(KEYWORDS):match(text, start) then return false end
  local is_apart = text:sub(before_white_space(text, start), start):find "\n%s*\n"
  return not (is_apart and tokens.name:match(text, start))
end

---@param text string
---@param offset integer where the parser began
---@param at integer where it found the error
---@return meta.Faulty faulty without its file and diagnostic
---@return integer offset of the next line that starts with the keyword of a definition
function recovery.skip(text, offset, at)
  local start = tokens.gap:match(text, offset)
  local after = skip:match(text, math.max(start, before_white_space(text, at)))
  local faulty = { kind = "faulty", at = start, continues = continues(text, start) }
  faulty.names = names_in(text:sub(line_start(text, start), after - 1))
  faulty.opens_group = (text:find("^rulegroup ", start) or text:find("^[^\n=]*{\n", start)) ~= nil
  faulty.closes_group = text:sub(start, after - 1):find "\n}%s*$" ~= nil
  return faulty, after
end

return recovery
