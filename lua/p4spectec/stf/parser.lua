-- Parses STF, p4c's format for packet tests, into commands.

local cells = require "p4spectec.arch.entries.cells"
local lines = require "p4spectec.arch.entries.lines"
local lpeg = require "lpeg"
local number = require "p4spectec.base.number"
local replication = require "p4spectec.arch.entries.replication"

local P, R, S = lpeg.P, lpeg.R, lpeg.S
local C, Cc, Cg, Cp, Cs, Ct = lpeg.C, lpeg.Cc, lpeg.Cg, lpeg.Cp, lpeg.Cs, lpeg.Ct
local blank, line_end, name, integer = lines.blank, lines.line_end, lines.name, lines.integer
local expected, field, required, symbol = lines.expected, lines.field, lines.required, lines.symbol

local parser = {}

local space, digit, hex_digit = blank ^ 0, R "09", R("09", "af", "AF")

-- Packets

local port = field("port", #(digit ^ 1 * (blank + line_end)) * integer, "a decimal port")

local function hex_data(digits)
  return Cs((digits ^ 1 + blank ^ 1 / "") ^ 0) / string.lower
end

local function bytes_of(column, digits)
  if #digits % 2 == 1 then lines.fail(column, "the packet has an odd number of hex digits") end
  return number.bytes_of_hex(digits)
end

local packet_data = (Cp() * #hex_digit * hex_data(hex_digit) * (#line_end + expected "a hex digit"))
  / bytes_of

local expectation = Cg(Cp(), "data_column")
  * Cg(hex_data(hex_digit + "*"), "digits")
  * Cg(symbol "$" * Cc(true) + #line_end * Cc(false) + expected "a hex digit, `*` or `$`", "whole")

-- Tables

local wildcard_number = lines.spelling(hex_digit + "*", S "01*") / string.lower
local prefix = symbol "/" * field("prefix", integer, "a prefix length")
local mask = symbol "&&&" * field("mask", lines.number, "a mask")
local key = Ct(
  Cg(name, "name")
    * symbol ":"
    * field("value", wildcard_number, "a number, in which `*` may stand for hex or binary digits")
    * (prefix + mask) ^ -1
)
local argument =
  Ct(field("name", name, "a parameter") * required ":" * field("value", lines.number, "a number"))
local arguments = symbol "("
  * (symbol ")" + argument * (symbol "," * argument) ^ 0 * (symbol ")" + expected "`,` or `)`"))
local action = field("action", name, "an action") * Cg(Ct(arguments ^ -1), "args")
local table_name = field("table", name, "a table")

-- Other objects

local object = field("name", name, "a name")

local comparison = Cg(C(P "packets" + "bytes") * space, "unit")
  * field("operator", C(S "=!<>" * "=" + S "<>") * space, "a comparison")
  * field("count", integer, "a number")
local counter_cell = required "("
  * (Cg(lines.number, "index") + field("label", name, "an index or an entry's label"))
  * required ")"

local COMMANDS = {
  packet = port * field("bytes", packet_data, "the packet's bytes in hex"),
  expect = port * expectation,
  add = table_name
    * Cg(integer, "priority") ^ -1
    * Cg(Ct(key ^ 1 + expected "KEY:VALUE"), "keys")
    * action
    * (symbol "=" * field("label", name, "a label")) ^ -1,
  setdefault = table_name * action,
  remove = required "all",
  wait = P(true),
  no_packet = P(true),
  check_counter = object * counter_cell * comparison ^ -1,
  mirroring_get = field("session", integer, "a clone session"),
  register_read = object * cells.index,
  counter_read = object * cells.index,
  meter_get_rates = object * cells.index,
}

for word, syntax in pairs(COMMANDS) do
  COMMANDS[word] = { syntax = syntax }
end

local parse_line = lines.grammar("STF", COMMANDS, replication, cells.commands)

local MOST_CONTINUATIONS = 1000

local function first_word(line)
  return line:match("^%s*([%w_]*)"):lower()
end

---To p4c's grammar a line's end is white space. So an `add` or `setdefault` that is unfinished
---there goes on, unless the next line starts another command.
local function parse_lines(line, more)
  local word = first_word(line)
  if word ~= "add" and word ~= "setdefault" then return parse_line(line) end
  local parsed, command = pcall(parse_line, line)
  for _ = 1, MOST_CONTINUATIONS do
    local is_unfinished = not parsed
      and command.column
      and lines.line_end:match(line, command.column)
    local following = is_unfinished and more()
    word = following and first_word(following)
    if not word or COMMANDS[word] or replication[word] or cells.commands[word] then break end
    line = line:sub(1, command.column - 1) .. " " .. following:match "^%s*(.*)"
    parsed, command = pcall(parse_line, line)
  end
  if type(command) == "table" then command.source = line end
  return parsed and command or error(command, 0)
end

---Iterates over the commands of a test. A syntax error is raised as a table with `line`, `column`
---and `message`.
---@param file p4spectec.File
---@return fun(): p4spectec.LineCommand?
function parser.commands(file)
  return lines.commands(file, parse_lines)
end

return parser
