local harness = require "tests.evaluation.harness"
local values = require "p4spectec.arch.values"

local function member(value, name)
  local members, names = values.members(value)
  for index, each in ipairs(names) do
    if each == name then return members[index] end
  end
end

describe("values", function()
  local run = harness.compile [[
    header H { bit<4> small; int<4> signed; bit<70> wide; int<70> wide_signed; varbit<12> rest; }
    enum Color { Red, Green }
    struct S { H[2] stack; bool flag; Color color; }
    control Holder(inout S s) { apply {} }
    control Any(inout S s);
    package Top(Any holder);
    Top(Holder()) main;
  ]]
  local blank = run.instance.main.blocks.holder.parameters[1].blank
  local header = values.members(member(blank, "stack"))[1]

  local function stored(field, data)
    return values.natural(member(values.like(header, { [field] = data }), field))
  end

  it("wrap numbers to their width", function()
    assert.same({ 1, 15, 1 }, { stored("small", 17), stored("small", -1), stored("small", true) })
    assert.same({ -8, 7 }, { stored("signed", 8), stored("signed", "-9") })
    assert.equal(3, stored("small", "0xffffffffffffffffff3"))
    assert.equal("0x3fffffffffffffff00", stored("wide", -256))
    assert.equal("0x3f0000000000000001", stored("wide", "0xff0000000000000001"))
    assert.equal("0x10000000000000000", stored("wide", "18446744073709551616"))
    assert.equal(-1, stored("wide_signed", "0xffffffffffffffffff"))
    assert.equal("-0x200000000000000000", stored("wide_signed", "0x200000000000000000"))
    assert.equal(math.mininteger, stored("wide_signed", math.mininteger))
  end)

  it("go to plain data and back", function()
    local first = { small = 3, rest = { width = 4, bits = 9 } }
    local value = values.like(blank, { stack = { first }, flag = true, color = "Green" })
    local data = values.to_lua(value)
    assert.same({ true, false }, { data.stack[1]["$valid"], data.stack[2]["$valid"] })
    assert.is_true(value == values.like(blank, data))
    assert.equal(4 + 4 + 70 + 70 + 4 + 1 + 32, values.size(value))
  end)

  it("serialize with padding at either end", function()
    local small = values.like(member(header, "small"), 10)
    assert.same({ "\xa0", 4 }, { values.bytes(run.machine, small) })
    assert.same({ "\x0a", 4 }, { values.bytes(run.machine, small, true) })
    assert.same({ "", 0 }, { values.bytes(run.machine, header) })
  end)

  it("refuse what does not fit their type", function()
    for message, data in pairs {
      ["S has no member `flog`"] = { flog = true },
      ["type bool, got 2"] = { flag = 2 },
      ['type bit<4>, got "four"'] = { stack = { { small = "four" } } },
      ["type bit<4>, got 1.5"] = { stack = { { small = 1.5 } } },
      ["stack has no member `2`"] = { stack = { {}, {}, {} } },
    } do
      assert.error_matches(function()
        values.like(blank, data)
      end, message, 1, true)
    end
  end)
end)
