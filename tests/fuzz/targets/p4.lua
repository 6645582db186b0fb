-- Checks and instantiates programs.

local catch = require("p4spectec.base.failure").catch
local frontend = require "p4spectec.p4.frontend"
local judge = require "tests.fuzz.judge"
local p4spectec = require "p4spectec"
local seeds = require "tests.fuzz.seeds"

local target = { seeds = {} }

target.words = seeds.words [[
  bit<8> bit<0> int<1> int varbit<8> bool string void error tuple<> tuple<bit<8>> list<int> _
  this header header_union struct enum typedef type const extern action table control parser
  package state in out inout abstract apply return exit if else switch for break default true
  false {#} ... {} {1,2} 8w1 8s1 0w0 1s0 "s" + - * / % << >> ++ |+| |-| & | ^ ~ ! == < <= && ?1:
  .. &&& = += [0] [1:0] [0+:1] [2] .next .last .size .isValid() .minSizeInBits() .apply() () <_>
  (bit<8>) (int) (bool) @name("n") @optional @a[k=1] @pragma main ; , .
]]

local CORE = "#include <core.p4>\n"
local LOCALS = [[
header H { bit<8> a; bit<8> b; } struct S { H h; H[2] hs; bool c; } enum bit<8> E { a = 1 }
control C(inout bit<8> x, inout bit<8> y, in bool b, inout S s, inout H h) {
]]
local MAIN = [[

control T(inout bit<8> x, inout bit<8> y, in bool b, inout S s, inout H h);
package P(T t); P(C()) main;
]]

for _, text in ipairs(seeds.literals("tests/typing", "_spec%.lua$", "[;}]%s*$")) do
  local body = text:find "^actions" or text:find "^key"
  body = body and "action a() {} table t { %s } apply {}" or "apply { %s }"
  seeds.add(target.seeds, { text, LOCALS .. body:format(text) .. " }" .. MAIN }, CORE)
end
for _, path in ipairs(seeds.paths("tests/typing", "%.cases$")) do
  for _, case in ipairs(require "tests.typing.read_cases"(path)) do
    seeds.add(target.seeds, { case.source }, CORE)
  end
end
seeds.add(target.seeds, seeds.literals("tests/evaluation", "_spec%.lua$", "[;}]%s*$"), CORE)
seeds.add(target.seeds, seeds.literals("tests/frontend", "^parser", "[;}]%s*$"))
local programs = seeds.add(seeds.files("tests", "%.p4$"), seeds.files("examples", "%.p4$"))
for _ = 1, #target.seeds // #programs // 2 do
  seeds.add(target.seeds, programs)
end

local spec = assert(p4spectec.load(nil, { max_memory = 256 << 20 }))
local include = { "tests/evaluation/programs", "examples/vss" }

function target.is_sound(path)
  return catch(frontend.parse, path, { include = include }) ~= nil
end

function target.try(path, text)
  local program, failure = p4spectec.check(path, { spec = spec, include = include })
  if not program then return judge.diagnostic(failure) end
  assert(program.ir:print())
  local instance, refusal = program:_instantiate()
  return instance and "instantiated " .. ("x"):rep(#text % 150) or judge.diagnostic(refusal)
end

return target
