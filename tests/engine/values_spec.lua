-- Values across the border to Lua.

local helper = require "tests.engine.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local none, raises = p4spectec.none, support.raises

local SPEC = [[
syntax leaf = | ZERO | NUM int | `HUSH
syntax tree = | leaf | NODE tree tree | IF `( tree ) | IF `( tree ) ELSE tree | tree -> tree
syntax entry = { NAME text, TREES tree*, LIMIT nat?, PAIR (bool, nat**) }
syntax stock = map<text, nat>
extern syntax state
extern syntax other
dec $same<T>(T) : T
def $same<T>(T) = T
dec $widen(leaf) : tree
def $widen(leaf) = leaf
dec $apply(nat, def $g(nat) : nat) : nat
def $apply(m, def $g) = $g(m)
dec $double(nat) : nat
def $double(m) = $(2 * m)
]]

local spec = helper.load(SPEC)

local ENTRY = {
  NAME = "a\n\255",
  TREES = { "ZERO", { "NODE _ _", { "NUM _", -3 }, { "_ -> _", "`HUSH", "ZERO" } } },
  LIMIT = none,
  PAIR = { true, { {}, { 1 } } },
}

describe("a value", function()
  it("is built from Lua data or from source, to the same effect", function()
    assert.equal(
      spec:value("tree", "NODE (NUM 1) ZERO"),
      spec:value("tree", { "NODE", { "NUM", 1 }, "ZERO" })
    )
    assert.not_equal(spec:value("tree", "NUM 1"), spec:value("tree", "NUM 2"))
    assert.equal("IF ( _ ) ELSE _", spec:value("tree", { "IF", "ZERO", "ZERO" }):shape())
  end)

  it("is Lua's own where Lua has one", function()
    assert.equal(math.mininteger, spec:value("int", "-9223372036854775808"))
    assert.equal("x y", spec:value("text", "x y"))
    assert.equal(none, spec:value("nat?", nil))
    assert.equal(3, spec:value("nat?", 3.0))
    local big = spec:value("int", "-0x10000000000000000")
    assert.same({ "number", "-0x10000000000000000" }, { big:kind(), big:hex() })
    assert.same({ true, false }, { big < 0, 5 <= big })
  end)

  it("can be inspected", function()
    local entry = spec:value("entry", ENTRY)
    assert.same({ "record", "entry", 4 }, { entry:kind(), entry:type(), #entry })
    local number, arrow = entry.TREES[2]:unpack()
    assert.same({ -3, "_ -> _", "tree" }, { number[1], arrow:shape(), arrow:type() })
    assert.is_nil(entry.TREES[3])
    assert.is_nil(entry.COLOUR)
    assert.equal("node num -3 -> zero", entry.TREES[2]:print())
  end)

  it("goes to Lua, JSON and source, and comes back equal", function()
    local entry = spec:value("entry", ENTRY)
    assert.same(ENTRY, entry:to_lua())
    assert.equal(entry, spec:from_json("entry", spec:to_json(entry)))
    assert.equal(entry, spec:value("entry", tostring(entry)))
  end)

  it("has JSON that other programs read without loss", function()
    local numbers = spec:value("int*", { 1 << 46, 1 << 53, "0x100000000000000000000" })
    local text = '[70368744177664,"9007199254740992","1208925819614629174706176"]'
    assert.equal(text, spec:to_json(numbers))
    assert.equal(numbers, spec:from_json("int*", text))
    assert.equal(
      '[[],null,{"$bytes":"ff"}]',
      spec:to_json(spec:value("(nat*, nat?, text)", { {}, nil, "\255" }))
    )
    raises("not JSON", spec.from_json, spec, "nat", "[1")
    raises("an inexact number", spec.from_json, spec, "nat", "1e300")
  end)

  it("tells a present absent option from an absent one", function()
    local nested = spec:value("nat??", { some = none })
    assert.same({ "option", none }, { nested:kind(), nested[1] })
    assert.equal(nested, spec:from_json("nat??", spec:to_json(nested)))
  end)

  it("is copied, never changed", function()
    local entry = spec:value("entry", ENTRY)
    assert.equal(4, entry:with("LIMIT", 4).LIMIT)
    assert.equal(none, entry.LIMIT)
    local stock = spec:value("stock", { tea = 2, jam = 3 })
    assert.same(
      { { "jam", 3 }, { "tea", 9 }, { "ale", 1 } },
      stock:put("tea", 9):put("ale", 1):to_lua()
    )
    assert.same({ 2 }, { stock:get "tea", stock:get "ale" })
  end)

  it("carries a position that equality ignores", function()
    local placed = spec:value("tree", { "NUM", 1, at = 77 })
    assert.equal(77, spec:call("same<tree>", placed):position())
    assert.equal(spec:value("tree", "NUM 1"), placed)
  end)

  it("may be passed at a narrower type if it has that type", function()
    assert.equal("ZERO", tostring(spec:call("widen", spec:value("tree", "ZERO"))))
    raises(
      "expected leaf, got NODE ZERO ZERO",
      spec.call,
      spec,
      "widen",
      spec:value("tree", "NODE ZERO ZERO")
    )
  end)

  it("may be a function, by its name", function()
    assert.equal(8, spec:call("apply", 4, "$double"))
    raises('got "$widen"', spec.call, spec, "apply", 4, "$widen")
  end)

  it("of an extern type holds any plain data, and compares by it", function()
    local data = { cells = { 1, math.maxinteger }, [7] = false, tree = spec:value("tree", "NUM 2") }
    local state = spec:value("state", data)
    assert.same(data, state:unwrap())
    assert.equal(state, spec:value("state", state:unwrap()))
    assert.equal(state, spec:from_json("state", spec:to_json(state)))
    assert.not_equal(state, spec:value("other", data))
    raises(
      "at .cells[1]: an extern value cannot hold 0.5",
      spec.value,
      spec,
      "state",
      { cells = { 0.5 } }
    )
  end)

  it("outlives its specification", function()
    local tree = helper.load(SPEC):value("tree", "NODE ZERO (NUM 5)")
    collectgarbage()
    collectgarbage()
    assert.equal("NUM 5", tostring(tree[2]))
  end)
end)

describe("misuse", function()
  local function refuses(fragment, type_name, data)
    raises(fragment, spec.value, spec, type_name, data)
  end

  it("names the path to the bad part", function()
    local bad =
      { NAME = "", TREES = { "ZERO", { "NODE", "ZERO", { "NUM", true } } }, PAIR = { true, {} } }
    refuses("at .TREES[2][3][2]: expected int, got a boolean", "entry", bad)
    raises("input 1 of $double: expected nat, got -1", spec.call, spec, "double", -1)
  end)

  it("is never read as something else", function()
    refuses("no array", "nat*", { 1, nil, 3, x = 1 })
    refuses('no place for the key "NAM"', "entry", { NAM = "" })
    refuses('no case "NODE" with 1 slots', "tree", { "NODE", "ZERO" })
    refuses("expected 2 parts", "(nat, nat)", { 1, 2, 3 })
    refuses("expected nat, got 1.5", "nat", 1.5)
    refuses("expected text, got 1", "text", 1)
    refuses("a position is", "tree", { "ZERO", at = -1 })
    refuses("starts with no shape", "tree", {})
    refuses("expression:1:", "tree", "NODE ZERO")
    refuses("type:1:1:", "trie", {})
  end)

  it("of a cyclic table meets the limit on nesting", function()
    local cycle = { "IF ( _ )" }
    cycle[2] = cycle
    refuses("nested deeper than the limit", "tree", cycle)
    refuses("nested deeper than the limit", "state", cycle)
  end)

  it("of another specification's value is refused", function()
    local foreign = helper.load(SPEC):value("tree", "ZERO")
    raises("another specification", spec.call, spec, "same<tree>", foreign)
    assert.not_equal(foreign, spec:value("tree", "ZERO"))
  end)

  it("of names, arguments and options is explained", function()
    raises("no function $triple", spec.call, spec, "triple", 1)
    raises("no relation Ok", spec.run, spec, "Ok")
    raises("takes 1 input, not 2", spec.call, spec, "double", 1, 2)
    raises("takes 1 type arguments", spec.call, spec, "same", 1)
    raises("not declared extern", spec.extern, spec, "double", print)
    raises("no field `determinism`", p4spectec.load, "x", { determinism = true })
    raises("whole number from 1", helper.load, "", { max_depth = 0 })
  end)

  it("of any method with any arguments raises at worst", function()
    local samples = {
      spec:value("entry", ENTRY),
      spec:value("stock", { a = 1 }),
      spec:value("state", {}),
      spec:value("nat", "0x10000000000000000"),
      spec:value("tree*", { "ZERO" }),
      spec:value("nat??", { some = 1 }),
      none,
      io.stdout,
      "NAME",
      1,
      -1.5,
      {},
      print,
    }
    local refusals = 0
    for name in
      ("kind type shape position unpack with get put hex to_lua print unwrap"):gmatch "%S+"
    do
      for _, self in ipairs(samples) do
        for _, first in ipairs(samples) do
          for _, second in ipairs(samples) do
            if not pcall(samples[1][name], self, first, second) then refusals = refusals + 1 end
          end
        end
      end
    end
    assert.is_true(refusals >= 12 * 7 * #samples * #samples)
    assert.same(ENTRY, samples[1]:to_lua())
  end)

  it("from a finalizer is refused", function()
    local problem
    setmetatable({}, {
      __gc = function()
        problem = select(2, pcall(spec.call, spec, "double", 1))
      end,
    })
    collectgarbage()
    assert.matches("cannot be used from __gc", problem)
  end)
end)
