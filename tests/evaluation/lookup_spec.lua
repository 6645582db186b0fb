-- The index of a table finds the entry that the plain definition, `$winning_entry`, gives. The
-- normative reading of the rules has that definition in place of the index.

local arch = require "p4spectec.arch"
local helper = require "tests.prose.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local PROGRAM = [[
#include <core.p4>
struct Data { bit<4> a; int<4> b; bit<16> entry; }
control Lookup(inout Data data);
package Looking(Lookup block);
control C(inout Data data) {
    action found(bit<16> entry) { data.entry = entry; }
    table t { key = { data.a: %s; data.b: %s; } actions = { found; } %s }
    apply { t.apply(); }
}
Looking(C()) main;
]]

local LOOKING = arch.define {
  package = "Looking",
  process = function(switch, _, bytes)
    local data = switch:variable("block", "data")
    data.a, data.b = bytes:byte(1, 2)
    switch:apply("block", data)
    switch:emit(data.entry, bytes)
  end,
}

local MATCHES = {}

function MATCHES.exact()
  return math.random(0, 15)
end

function MATCHES.lpm()
  return { value = math.random(0, 15), prefix = math.random(0, 4) }
end

function MATCHES.ternary()
  return { value = math.random(0, 15), mask = math.random(0, 15) }
end

function MATCHES.range()
  local low = math.random(0, 7)
  return { low = low, high = math.random(low, 7) }
end

local indexed = assert(p4spectec.load())
local plain = helper.runnable_reading(indexed)

local function start(spec, a, b, property)
  local source = "match_kind { range }\n" .. PROGRAM:format(a, b, property or "")
  local folder <close> = support.folder { ["main.p4"] = source }
  local program = assert(p4spectec.check(folder.path .. "/main.p4", { spec = spec }))
  return assert(program:start { arch = LOOKING })
end

---Adds entries with few distinct priorities, so that there are ties, and deletes some again.
local function fill(switch, a, b, seed)
  math.randomseed(seed)
  local has_priorities = a == "ternary" or b == "ternary" or b == "range"
  for number = 1, 40 do
    local entry = { match = { MATCHES[a](), MATCHES[b]() }, action = "found", args = { number } }
    entry.priority = has_priorities and math.random(1, 3) or nil
    local _, refusal = switch:table("t"):add(entry)
    assert(not refusal or refusal.reason == "duplicate", tostring(refusal))
    if number % 5 == 0 then assert(switch:table("t"):delete(entry)) end
  end
  return switch
end

for seed, kinds in ipairs {
  { "exact", "exact" },
  { "lpm", "exact" },
  { "range", "range" },
  { "ternary", "ternary" },
  { "lpm", "range" },
  { "ternary", "range", "largest_priority_wins = false;" },
} do
  it("the index agrees with the definition on " .. table.concat(kinds, " "), function()
    local a, b = table.unpack(kinds)
    local fast = fill(start(indexed, table.unpack(kinds)), a, b, seed)
    local slow = fill(start(plain, table.unpack(kinds)), a, b, seed)
    local hits = 0
    for key = 0, 255 do
      local bytes = string.char(key >> 4, key & 15)
      local expected = assert(slow:send(0, bytes))[1].port
      assert.equal(expected, assert(fast:send(0, bytes))[1].port, "key " .. key)
      hits = hits + math.min(expected, 1)
    end
    assert.is_true(hits > 20)
  end)
end
