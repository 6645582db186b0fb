-- Parses texts with derived parsers: P4 by rules in the official style, and the same rules by the
-- default lexer, where `(a) - b` and much else is ambiguous.

local catch = require("p4spectec.base.failure").catch
local frontend = require "p4spectec.p4.frontend"
local judge = require "tests.fuzz.judge"
local layout = require "p4spectec.p4.layout"
local official = require "p4spectec.p4.official"
local p4spectec = require "p4spectec"
local parser = require "p4spectec.language.parser"
local seeds = require "tests.fuzz.seeds"
local support = require "tests.support"

local target = { seeds = seeds.literals("tests/official", "^checking", "[;}]%s*$") }

target.words = seeds.words [[
  bit bit<8> bool T .T .x <T> >> < > ( ) { } ; , = ? : + - ! * == && if else const void extern
  struct typedef apply true 1 8w1 2s0x "s" " /* // @a @pragma (T) f<T>(x) f(x,y)
]]

local spec = assert(p4spectec.load "tests/official/rules")
local plain = assert(parser.derive(spec, { start = "p4program" }))

local function parse(path)
  local parsed, problem = catch(frontend.parse, path, {}, official.reader(spec))
  return parsed and official.program(spec, parsed), problem
end

function target.is_sound(path)
  return parse(path) ~= nil
end

function target.try(path, text)
  local value, message, offset = plain(text)
  assert(value or judge.message(message) and offset >= 1 and offset <= #text + 1)
  local program, problem = parse(path)
  if not program then return judge.diagnostic(problem) end
  local printed = layout(program:print(), program)
  -- Printing drops unexpected tokens, and escapes more bytes than P4 does.
  if not (printed:find "unexpected_token" or printed:find "\\") then
    local folder <close> = support.folder { ["printed.p4"] = printed }
    assert(parse(folder.path .. "/printed.p4") == program, "it does not parse back")
  end
  return "parsed " .. ("x"):rep(#text % 150)
end

return target
