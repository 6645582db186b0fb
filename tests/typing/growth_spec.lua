-- Checking with warnings takes work in proportion to a program's length. Calls show a recursion
-- that is repeated, and collections a list that is built again and again without calls.

local p4spectec = require "p4spectec"

local spec = assert(p4spectec.load(nil, { profile = true }))

-- What stands between `<<` and `>>` is repeated, with its number for `#` and the next for `^`.
local PROGRAMS = {
  declarations = "<<const bit<8> k# = 256; bit<8> f#(in bit<8> x) { return x + k#; }>>",
  statements = "control C(out bit<8> x) { apply { <<if (x == 256) { bit<8> v; x = v + 1; }>> } }",
  tables = [[control C(inout bit<8> x) {
    <<action a#() { x = 256; } table t# { key = { x: exact; } actions = { a#; } }>>
    apply { <<t#.apply();>> } }]],
  variables = "control C(inout bit<8> x) { <<bit<8> v#;>> apply { <<x = v#; v# = x;>> } }",
  branches = [[control C(inout bit<8> x) {
    <<bit<8> v#;>> apply { <<if (x == 1) { v# = x; } x = v#;>> } }]],
  calls = [[control C(out bit<8> x) {
    <<action a#() { bit<8> v; x = v; }>> apply { <<if (x == 1) { a#(); } a#();>> } }]],
  states = [[parser P(out bit<8> x) { state start { transition s1; }
    <<state s# { transition select(x) { 1: s^; default: accept; } }>> state s0 {} }]],
}

local function work()
  local calls = 0
  for _, row in ipairs(spec:profile()) do
    calls = calls + row.calls
  end
  return calls, spec._engine:collections()
end

local function work_for(template, count)
  local text = template:gsub("<<(.-)>>", function(part)
    local copies = {}
    for index = 1, count do
      copies[index] = part:gsub("[#^]", { ["#"] = index, ["^"] = (index + 1) % (count + 1) })
    end
    return table.concat(copies, "\n")
  end)
  local options = { source = "#include <core.p4>\n" .. text, spec = spec, warnings = true }
  local calls, collections = work()
  assert.is_true(#assert(p4spectec.check("long.p4", options)).warnings >= count)
  local calls_after, collections_after = work()
  return calls_after - calls, collections_after - collections
end

describe("a program that is four times as long takes about four times the work #large", function()
  for name, template in pairs(PROGRAMS) do
    it("with many " .. name, function()
      local calls, collections = work_for(template, 500)
      local more_calls, more_collections = work_for(template, 2000)
      assert.is_true(more_calls < 6 * calls)
      assert.is_true(more_collections < 6 * (collections + 1))
    end)
  end
end)
