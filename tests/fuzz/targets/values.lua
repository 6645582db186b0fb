-- Gives the Lua API data of the wrong shape, as JSON. What it takes must print and come back equal.

local engine = require "tests.engine.helper"
local json = require "tests.fuzz.json"
local judge = require "tests.fuzz.judge"

local target = { words = json.words, mutate = json.mutate }

local spec = engine.load [[
extern syntax thing
syntax tree = | LEAF | NODE tree nat tree | NAMED text int? thing
syntax all = { TREE tree, LIST (nat, bool)*, SET set<int>, MAP map<text, tree>, DEEP nat?? }
]]

local named =
  { "NAMED", "\xFF", -5, { 1, { key = true, [7] = spec:value("tree", "LEAF") }, 1 << 60 } }
target.seeds = {
  spec:to_json(spec:value("all", {
    TREE = { "NODE", "LEAF", "0xFFFFFFFFFFFFFFFFFF", named },
    LIST = { { 1, true }, { 2, false } },
    SET = { 3, -1 },
    MAP = { a = "LEAF", b = named },
    DEEP = { some = 4 },
  })),
}

function target.try(_, text)
  local taken, value = pcall(spec.from_json, spec, "all", text)
  -- Misuse is raised, with the line of the caller.
  if not taken then return judge.message((value:gsub("^%S+%.lua:%d+: ", ""))) end
  assert(tostring(value) and spec:value("all", value:to_lua()) == value, "Lua data differs")
  assert(spec:from_json("all", spec:to_json(value)) == value, "JSON differs")
  return "taken"
end

return target
