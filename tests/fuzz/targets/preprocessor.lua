-- Preprocesses, and asks for the place of bytes all over the result.

local failure = require "p4spectec.base.failure"
local judge = require "tests.fuzz.judge"
local preprocess = require "p4spectec.p4.preprocessor"
local seeds = require "tests.fuzz.seeds"
local source = require "p4spectec.base.source"

local target = { seeds = seeds.literals("tests/frontend", "%.lua$", "#") }

target.words = seeds.words [[
  ¶#define~~ ¶#define~~F(a,b)~~ ¶#define~~G(...)~~ ¶#undef~~ ¶#if~~ ¶#ifdef~~ ¶#ifndef~~
  ¶#elif~~ ¶#else¶ ¶#endif¶ ¶#elifdef~~ ¶#include~~ ¶#line~~ ¶#~~7~~"f"¶ ¶#pragma~~once¶ ¶#error
  ¶#warning ¶#¶ # ## , ( ) ... defined defined( __VA_ARGS__ __VA_OPT__( __FILE__ __LINE__
  __COUNTER__ <core.p4> "input" "" "." /* */ // \¶ ' 'a' '\n' " ? : << >> / % - ! ~ && || == 1u
  0x 09 F( G( A a
]]

function target.try(path)
  local file, unreadable = source.read(path)
  if not file then return unreadable end
  local results, refusal = failure.catch(function()
    return { preprocess(file, {}) }
  end)
  if not results then return judge.diagnostic(refusal) end
  local chunks, warnings = table.unpack(results)
  for _, warning in ipairs(warnings) do
    judge.diagnostic(warning)
  end
  for _, chunk in ipairs(chunks) do
    assert(#chunk:text() == chunk.length, "a chunk has the wrong length")
    for _, offset in ipairs { 1, math.random(chunk.length), chunk.length } do
      local place = chunk:place(offset)
      place.message = "a byte of the output"
      judge.diagnostic(place)
    end
  end
  return "preprocessed " .. ("x"):rep(#file.text % 150)
end

return target
