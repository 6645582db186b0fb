-- The syntax that STF and the commands of BMv2 share. A command is one line: a word, which selects
-- a pattern, and that pattern's fields. A mistake is raised as a table with a `column` and a
-- `message`.

local lpeg = require "lpeg"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"
local source = require "p4spectec.base.source"

local P, R, S = lpeg.P, lpeg.R, lpeg.S
local C, Cc, Cg, Cmt, Cp, Ct = lpeg.C, lpeg.Cc, lpeg.Cg, lpeg.Cmt, lpeg.Cp, lpeg.Ct

local lines = {}

---@class p4spectec.LineCommand
---@field kind string the command's word, in lower case
---@field run? function that of its kind
---@field line integer
---@field column integer
---@field source string the line itself
---@field [string] any the named captures of its pattern

---What one word does. `run` gets a runner, which has the `switch`, and returns nil and a failure if
---the switch refuses.
---@class p4spectec.CommandKind
---@field syntax userdata the pattern of its fields
---@field run? fun(runner: table, command: p4spectec.LineCommand): any, p4spectec.SwitchFailure?

---@class p4spectec.Word
---@field text string
---@field column integer

---@param column integer in bytes
---@param format string
function lines.fail(column, format, ...)
  error({ column = column, message = format:format(...) }, 0)
end

-- Tokens. Each takes the blanks after it.

---A pattern that only complains.
---@param what string
function lines.expected(what)
  return P(function(line, column)
    local found = line:match("^[%w_]+", column) or line:match("^[^#][\128-\191]*", column)
    if found and (found:find "%c" or not utf8.len(found)) then
      found = ("\\x%02x"):format(found:byte())
    end
    found = found and "`" .. found:sub(1, 40) .. "`" or "the end of the line"
    lines.fail(column, "expected %s, found %s", what, found)
  end)
end

local expected = lines.expected

lines.blank = S " \t\r\f\v" + "\u{a0}"
lines.line_end = P "#" + -1

local space = lines.blank ^ 0
local digit, letter = R "09", R("az", "AZ") + S "_$"
local hex_digit = R("09", "af", "AF")
local boundary = -(letter + digit + S ".*")

---@param text string
function lines.symbol(text)
  return P(text) * space
end

---@param text string
function lines.required(text)
  return lines.symbol(text) + expected("`" .. text .. "`")
end

---A field of the command that must be there.
---@param key string
---@param pattern userdata
---@param what string
function lines.field(key, pattern, what)
  return Cg(pattern + expected(what), key)
end

---Captures a pattern's text as a p4spectec.Word.
---@param pattern userdata
function lines.placed(pattern)
  return Ct(Cg(Cp(), "column") * Cg(pattern, "text")) * space
end

local identifier = C(letter * (letter + digit) ^ 0)
  + P '"' * C((1 - P '"') ^ 1) * ('"' + expected 'a closing `"`')
local part = identifier * C("[" * digit ^ 1 * "]") ^ -1
local dotted = Ct(part * (C "." * (part + expected "a name after the dot")) ^ 0) / table.concat

lines.name = lines.placed(dotted)

local an_address = Cmt(C((hex_digit + S ".:") ^ 1), function(_, _, text)
  return number.address_width(text) ~= nil
end)

local function numeral(hex, binary)
  return C("0" * S "xX" * hex ^ 1 + "0" * S "bB" * binary ^ 1 + digit ^ 1) * boundary
end

---Captures the spelling of an address, or of a number with these hex and binary digits.
---@param hex userdata
---@param binary userdata
function lines.spelling(hex, binary)
  return (numeral(hex, binary) * -P ":" + C(an_address) * boundary) * space
end

lines.number = lines.spelling(hex_digit, S "01") / number.parse

-- Never an address: where STF may have a priority, `da:fe80::1` is a key and its value.
lines.integer = (Cp() * (numeral(hex_digit, S "01") / number.parse) * space)
  / function(column, n)
    return type(n) == "number" and n or lines.fail(column, "this number is too large")
  end

-- Commands

local command_word = space
  * (
    lines.line_end * Cc(nil)
    + Cp() * C((letter + digit) ^ 1) * space * Cp()
    + expected "a command"
  )

---Makes the parser of a line, which gives nil for one without a command.
---@param language string its name, for messages
---@param ... table<string, p4spectec.CommandKind> by their words
---@return fun(line: string): p4spectec.LineCommand?
function lines.grammar(language, ...)
  local whole, runs, known = {}, {}, {}
  for _, kinds in ipairs { ... } do
    for word, kind in pairs(kinds) do
      whole[word] = Ct(kind.syntax) * (lines.line_end + expected "the end of the line")
      runs[word], known[#known + 1] = kind.run, { name = word }
    end
  end
  return function(line)
    local column, word, rest = command_word:match(line)
    if not column then return nil end
    local kind = word:lower()
    local pattern = whole[kind]
      or lines.fail(column, "%s", names.unknown(known, word, "command", language))
    local command = pattern:match(line, rest)
    command.kind, command.column, command.run = kind, column, runs[kind]
    return command
  end
end

---Iterates over the commands of a text, one line at a time, so that a long one takes no memory.
---A syntax error is raised with its `line` and `source`.
---@param file p4spectec.File
---@param parse fun(line: string, more: function): p4spectec.LineCommand? `more` takes another line
---@return fun(): p4spectec.LineCommand?
function lines.commands(file, parse)
  local next_line, line_number = source.lines(file), 0
  local function more()
    line_number = line_number + 1
    return next_line()
  end
  return function()
    for line in more do
      local first = line_number
      local parsed, command = pcall(parse, line, more)
      if type(command) == "table" then
        command.line, command.source = first, command.source or line
      end
      if not parsed then error(command, 0) end
      if command then return command end
    end
  end
end

---@param file p4spectec.File
---@param command { line: integer, source: string }
---@param column integer in bytes
---@param message string
---@return p4spectec.Diagnostic
function lines.diagnostic(file, command, column, message)
  local text = command.source
  column = utf8.len(source.valid_utf8(text:sub(1, column - 1))) + 1
  return { file = file.name, line = command.line, column = column, text = text, message = message }
end

return lines
