local helper = require "tests.arch.helper"

describe("an entry", function()
  local program = helper.check(helper.v1model {
    meta = "bit<72> wide; int<8> signed; bool flag; error fault;",
    locals = [[
      action set(bit<8> small, bit<72> large) { h.data.a = small; m.wide = large; }
      action signed(int<8> n) { m.signed = n; }
      action last() {}
      table others {
        key = { m.signed: ternary; m.flag: optional; m.fault: optional; }
        actions = { signed; }
      }
      table t {
        key = { h.data.a: exact; h.data.b: range; h.data.c: ternary; m.wide: lpm; }
        actions = { set; signed; @defaultonly last; }
      }
    ]],
    ingress = "t.apply(); others.apply();",
  })

  local switch = assert(program:start())

  local function outcome(t, entry)
    local finished, id, refusal = pcall(t.add, t, entry)
    local added = t:entries()
    t:clear()
    if added[1] then added[1].id = nil end
    return { finished, not finished and id:gsub("^.-: ", ""), refusal and refusal.message, added }
  end

  local DATA = { 0, 7, 255, 256, -1, 1.0, 1.5, true, "7", "0x10", "0x1_0", "0x" .. ("f"):rep(18) }
  for text in ("0.0.0.9 ::5 ::5/72 5/73 5/0x8 5/ /5 1->9 1->256 1-9 3&&&1 x&&&1"):gmatch "%S+" do
    DATA[#DATA + 1] = text
  end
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
    { ["value\0"] = 1 },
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
      { match = { 1 }, action = "set", args = { 1, 2 }, ["priority\0"] = 1 },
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

  -- The engine leaves a table with a metatable to Lua, which checks it first.
  local function for_lua(entry)
    local copy = {}
    for field, data in pairs(entry) do
      local is_list = field == "match" or field == "args"
      copy[field] = is_list and setmetatable(data, {}) or data
    end
    return copy
  end

  it("is taken by the engine only if Lua finds nothing wrong with it", function()
    local t, taken = switch:table "t", 0
    for _ = 1, 2 do -- The engine adds by itself only with an action that has served.
      outcome(t, { match = { 1 }, action = "set", args = { 1, 2 } })
    end
    for _, entry in ipairs(entries_to_try()) do
      local found = outcome(t, entry)
      assert.same(outcome(t, for_lua(entry)), found)
      taken = taken + #found[4]
    end
    assert.is_true(taken > 50)
  end)

  local function stored(name, match)
    local entry = { match = match, action = "signed", args = { 0xff } }
    local added = outcome(switch:table(name), entry)[4][1]
    assert.same({ n = -1 }, added.args)
    return added.match
  end

  it("may spell its matches as texts", function()
    assert.same({
      ["h.data.a"] = 9,
      ["h.data.b"] = { low = 1, high = 16 },
      ["h.data.c"] = { value = 0x0100, mask = 0xff00 },
      ["m.wide"] = { value = "0xab0000000000000000", prefix = 8 },
    }, stored("t", { "0.0.0.9", "1 -> 0x10", "0.0.1.2&&&65280", wide = "::ab:0:0:0:1/8" }))
  end)

  it("may have signed numbers, Booleans and members", function()
    assert.same(
      { ["m.signed"] = { value = -16, mask = 0xf0 }, ["m.flag"] = false, ["m.fault"] = "NoMatch" },
      stored("others", { "-1/4", "0&&&1", "NoMatch" })
    )
    assert.same({ ["m.fault"] = "NoError" }, stored("others", { flag = "1/0", fault = 0 }))
    assert.same({}, stored("others", { fault = { value = "NoMatch", mask = 0 } }))
  end)

  it("is refused alike when the engine has added those before it", function()
    local small = helper.check(helper.v1model {
      locals = "action a() {} table t { key = { h.data.a: exact; } actions = { a; } size = 4; }",
      ingress = "t.apply();",
    })
    local t = assert(small:start()):table "t"
    local outcomes = {}
    for index, key in ipairs { 1, 2, 3, 3, 256, 4, 5 } do
      local id, refusal = t:add { match = { key }, action = "a" }
      outcomes[index] = id or refusal.reason
    end
    assert.same({ 0, 1, 2, "duplicate", "range", 3, "full" }, outcomes)
    assert.truthy(t._add)
    assert.equal(4, #t:entries())
  end)

  it("is added by the engine alone, also for two switches in turn", function()
    local both = { assert(program:start()):table "t", assert(program:start()):table "t" }
    local in_lua = spy.on(require "p4spectec.arch.tables", "add")
    for key = 0, 19 do
      local entry = { match = { key }, action = "set", args = { 1, 2 } }
      assert.equal(key // 2, both[key % 2 + 1]:add(entry))
    end
    in_lua:revert()
    assert.spy(in_lua).was.called(4)
    assert.equal(19, both[2]:entries()[10].match["h.data.a"])
  end)

  it("must give the width of a varbit", function()
    local t = helper
      .start(helper.v1model {
        locals = "action a(varbit<8> v) {} table t { key = { h.data.a: exact; } actions = { a; } }",
        ingress = "t.apply();",
      })
      :table "t"
    for key = 1, 4 do
      for _, data in ipairs { 5, "0x5" } do
        local _, refusal = t:add { match = { key }, action = "a", args = { data } }
        assert.matches("the varbit `v` needs a width, as in .*{ width = 8", refusal.message)
      end
      local sized = { width = 8, bits = key }
      assert(t:add { match = { key }, action = "a", args = { sized } })
      assert.same(sized, t:entries()[key].args.v)
    end
    assert(t:add { match = { 0 }, action = "a", args = { 0 } })
  end)

  it("does not change the one before it", function()
    local t = switch:table "t"
    assert(t:add { match = { 1 }, action = "set", args = { 2, 3 } })
    assert(t:add { match = { 4, 5 }, action = "set", args = { 6, 7 } })
    local first = t:entries()[1]
    assert.same({ 1, 2 }, { first.match["h.data.a"], first.args.small, first.match["h.data.b"] })
    t:clear()
  end)
end)
