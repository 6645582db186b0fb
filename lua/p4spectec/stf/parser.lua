-- Parses STF, p4c's format for packet tests, into commands. A command is one line: a
-- word, which selects a pattern in COMMANDS, and that pattern's fields.

local lpeg = require "lpeg"
local names = require "p4spectec.arch.names"
local number = require "p4spectec.base.number"
local source = require "p4spectec.base.source"

local P, R, S = lpeg.P, lpeg.R, lpeg.S
local C, Cc, Cg, Cp, Cs, Ct = lpeg.C, lpeg.Cc, lpeg.Cg, lpeg.Cp, lpeg.Cs, lpeg.Ct

local parser = {}

---@class p4spectec.StfCommand
---@field kind string the command's word, in lower case
---@field line integer
---@field column integer
---@field source string the line itself
---@field [string] any the named captures of its pattern

---@class p4spectec.StfName
---@field text string
---@field column integer

-- Tokens

local function fail(column, message)
  error({ column = column, message = message }, 0)
end

local function expected(what)
  return P(function(line, column)
    local found = line:match("^[%w_]+", column) or line:match("^[^#][\128-\191]*", column)
    if found and (found:find "%c" or not utf8.len(found)) then
      found = ("\\x%02x"):format(found:byte())
    end
    found = found and "`" .. found:sub(1, 40) .. "`" or "the end of the line"
    fail(column, ("expected %s, found %s"):format(what, found))
  end)
end

local blank = S " \t\r\f\v" + "\u{a0}"
local space = blank ^ 0
local digit, letter = R "09", R("az", "AZ") + S "_$"
local hex_digit = R("09", "af", "AF")
local boundary = -(letter + digit + S ".*")
local line_end = P "#" + -1

local function symbol(text)
  return P(text) * space
end

local function required(text)
  return symbol(text) + expected("`" .. text .. "`")
end

---A field of the command that must be there.
local function field(key, pattern, what)
  return Cg(pattern + expected(what), key)
end

local identifier = C(letter * (letter + digit) ^ 0)
  + P '"' * C((1 - P '"') ^ 1) * ('"' + expected 'a closing `"`')
local part = identifier * C("[" * digit ^ 1 * "]") ^ -1
local dotted = Ct(part * (C "." * (part + expected "a name after the dot")) ^ 0) / table.concat
local name = Ct(Cg(Cp(), "column") * Cg(dotted, "text")) * space

local function spelling(hex, binary)
  return C("0" * S "xX" * hex ^ 1 + "0" * S "bB" * binary ^ 1 + digit ^ 1) * boundary * space
end

local any_number = spelling(hex_digit, S "01") / number.parse
local wildcard_number = spelling(hex_digit + "*", S "01*") / string.lower
local integer = (Cp() * any_number)
  / function(column, n)
    return type(n) == "number" and n or fail(column, "this number is too large")
  end

-- Packets

local port = field("port", #(digit ^ 1 * (blank + line_end)) * integer, "a decimal port")

local function hex_data(digits)
  return Cs((digits ^ 1 + blank ^ 1 / "") ^ 0) / string.lower
end

local function bytes_of(column, digits)
  if #digits % 2 == 1 then fail(column, "the packet has an odd number of hex digits") end
  return number.bytes_of_hex(digits)
end

local packet_data = (Cp() * #hex_digit * hex_data(hex_digit) * (#line_end + expected "a hex digit"))
  / bytes_of

local expectation = Cg(Cp(), "data_column")
  * Cg(hex_data(hex_digit + "*"), "digits")
  * Cg(symbol "$" * Cc(true) + #line_end * Cc(false) + expected "a hex digit, `*` or `$`", "whole")

-- Tables

local key = Ct(
  Cg(name, "name")
    * symbol ":"
    * field("value", wildcard_number, "a number, in which `*` may stand for hex or binary digits")
    * (symbol "/" * field("prefix", integer, "a prefix length")) ^ -1
)
local argument =
  Ct(field("name", name, "a parameter") * required ":" * field("value", any_number, "a number"))
local arguments = symbol "("
  * (symbol ")" + argument * (symbol "," * argument) ^ 0 * (symbol ")" + expected "`,` or `)`"))
local action = field("action", name, "an action") * Cg(Ct(arguments ^ -1), "args")
local table_name = field("table", name, "a table")

-- Other objects

local object = field("name", name, "a name")
local index = field("index", any_number, "an index")
local group = field("group", integer, "a multicast group")
local node = field("node", integer, "a node's handle")
local session = field("session", integer, "a clone session")
local ports = Cg(Ct(integer ^ 0), "ports")

local fraction = (digit ^ 1 * ("." * digit ^ 0) ^ -1 + "." * digit ^ 1)
  * (S "eE" * S "+-" ^ -1 * digit ^ 1) ^ -1
local band = Ct(Cg(fraction / tonumber, "rate") * required ":" * field("burst", integer, "a burst"))
local rates = field("committed", band, "RATE:BURST") * field("peak", band, "RATE:BURST")

local comparison = Cg(C(P "packets" + "bytes") * space, "unit")
  * field("operator", C(S "=!<>" * "=" + S "<>") * space, "a comparison")
  * field("count", integer, "a number")
local counter_cell = required "("
  * (Cg(any_number, "index") + field("label", name, "an index or an entry's label"))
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
  mc_mgrp_create = group,
  mc_node_create = field("id", integer, "a replication id") * ports,
  mc_node_associate = group * node,
  mc_node_update = node * ports,
  mirroring_add = session * field("port", integer, "a port"),
  mirroring_add_mc = session * group,
  mirroring_delete = session,
  mirroring_get = session,
  register_read = object * index,
  register_write = object * index * field("value", any_number, "a value"),
  register_reset = object,
  counter_read = object * index,
  counter_write = object
    * index
    * field("packets", integer, "a number of packets")
    * field("bytes", integer, "a number of bytes"),
  meter_get_rates = object * index,
  meter_set_rates = object * index * rates,
  meter_array_set_rates = object * rates,
}

local KNOWN = {}
for word, pattern in pairs(COMMANDS) do
  COMMANDS[word] = Ct(pattern) * (line_end + expected "the end of the line")
  KNOWN[#KNOWN + 1] = { name = word }
end

local command_word = space
  * (line_end * Cc(nil) + Cp() * C((letter + digit) ^ 1) * space * Cp() + expected "a command")

---@return p4spectec.StfCommand? command nil for a line without one
local function parse_line(line)
  local column, word, rest = command_word:match(line)
  if not column then return nil end
  local kind = word:lower()
  local pattern = COMMANDS[kind] or fail(column, names.unknown(KNOWN, word, "command", "STF"))
  local command = pattern:match(line, rest)
  command.kind, command.column = kind, column
  return command
end

---Iterates over the commands of a text, one line at a time, so that a long test takes no memory.
---A syntax error is raised as a table with `line`, `column` and `message`.
---@param file p4spectec.File with lines ended by "\n"
---@return fun(): p4spectec.StfCommand?
function parser.commands(file)
  local next_line, line_number = source.lines(file), 0
  return function()
    for line in next_line do
      line_number = line_number + 1
      local parsed, command = pcall(parse_line, line)
      if type(command) == "table" then
        command.line, command.source = line_number, line
      end
      if not parsed then error(command, 0) end
      if command then return command end
    end
  end
end

return parser
