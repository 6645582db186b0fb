-- A table converts its first entries in Lua, and later ones in the engine if they are numbers.

local helper = require "tests.arch.helper"

describe("an entry of numbers", function()
  local program = helper.check(helper.v1model {
    meta = "bit<72> wide; int<8> signed;",
    locals = [[
      action set(bit<8> small, bit<72> large) { h.data.a = small; m.wide = large; }
      action signed(int<8> n) { m.signed = n; }
      action last() {}
      table t {
        key = { h.data.a: exact; h.data.b: range; h.data.c: ternary; m.wide: lpm; }
        actions = { set; signed; @defaultonly last; }
      }
    ]],
    ingress = "t.apply();",
  })

  local function new_table(earlier)
    local t = assert(program:start()):table "t"
    for a = 1, earlier do
      assert(t:add { match = { a }, action = "set", args = { 0, 0 } })
    end
    t:clear()
    return t
  end

  local function outcome(t, entry)
    local finished, id, refusal = pcall(t.add, t, entry)
    local added = t:entries()
    t:clear()
    if added[1] then added[1].id = nil end
    return { finished, not finished and id:gsub("^.-: ", ""), refusal and refusal.message, added }
  end

  local DATA = { 0, 7, 255, 256, -1, 1.0, 1.5, true, "7", "0x10", "0x1_0", "0x" .. ("f"):rep(18) }
  for _, pattern in ipairs {
    {},
    { value = 5 },
    { value = 0x1ff, mask = 0x0f },
    { value = 5, mask = 0 },
    { value = 5, mask = 1 << 16 },
    { mask = 5 },
    { value = "0xab0000000000000000", prefix = 8 },
    { value = 5, prefix = 0 },
    { value = 5, prefix = 16 },
    { value = 5, prefix = 72 },
    { value = 5, prefix = 73 },
    { value = 5, prefix = "0x8" },
    { value = 5, prefix = 8, mask = 1 },
    { low = 1, high = 9 },
    { low = 9, high = 1 },
    { low = 1 },
    { value = 1, high = 9 },
    { valve = 1 },
  } do
    DATA[#DATA + 1] = pattern
  end

  local function entries_to_try()
    local entries = {
      { match = {}, action = "set", args = { 1, 2 } },
      { match = { 1, a = 1 }, action = "set", args = { 1, 2 } },
      { match = { 1, e = 1 }, action = "set", args = { 1, 2 } },
      { match = { ["data.a"] = 1 }, action = "I.set", args = { small = 1, large = 2 } },
      { match = { 1 }, action = "set", args = { 1 } },
      { match = { 1 }, action = "set", args = { 1, 2, 3 } },
      { match = { 1 }, action = "set", args = { 1, 2 }, colour = 1 },
      { match = { 1 }, action = "last" },
      { action = "set", args = { 1, 2 } },
    }
    for _, data in ipairs(DATA) do
      for position = 1, 4 do
        local match = { 1 }
        match[position] = data
        entries[#entries + 1] = { match = match, action = "set", args = { 1, 2 }, priority = 3 }
      end
      entries[#entries + 1] = { match = { 1 }, action = "set", args = { data, data } }
      entries[#entries + 1] = { match = { 1 }, action = "signed", args = { data } }
      entries[#entries + 1] = { match = { 1 }, action = "set", args = { 1, 2 }, priority = data }
    end
    return entries
  end

  it("is added or refused alike, early and late", function()
    local late, taken = new_table(20), 0
    assert.truthy(late._plan)
    for _, entry in ipairs(entries_to_try()) do
      local expected = outcome(new_table(0), entry)
      assert.same(expected, outcome(late, entry))
      taken = taken + #expected[4]
    end
    assert.is_true(taken > 50)
  end)

  it("is refused if it is there already", function()
    local t, entry = new_table(20), { match = { 1 }, action = "set", args = { 1, 2 } }
    assert(t:add(entry))
    assert.matches("already has an entry", select(2, t:add(entry)).message)
  end)
end)
