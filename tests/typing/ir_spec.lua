local cases = require "tests.typing.cases"

---The typed IR of a program as text, with single spaces.
local function ir_of(source)
  local program, failure = cases.check(source)
  assert.is_truthy(program, tostring(failure))
  return (program.ir:print():gsub("%s+", " "))
end

local function assert_has(text, part)
  assert.is_truthy(text:find(part, 1, true), ("no %q in %s"):format(part, text))
end

describe("the typed IR", function()
  it("has casts, type arguments and default arguments explicit", function()
    local ir = ir_of [[
      enum bit<8> E { a = 1 } extern T pick<T>(in T a, in bool first = true);
      control C(inout bit<8> x, in E e) { apply { x = pick(x) + e + 2; } } ]]
    assert_has(ir, "x = ((pick<bit<8>>(a = x, first = true) + (bit<8>)e) + 8w2);")
  end)

  it("has known values folded, and no constants", function()
    local ir = ir_of "const int K = 3; action a(out bit<4> x) { x = K * 6; }"
    assert_has(ir, "x = 4w2;")
    assert.is_nil(ir:find("K", 1, true))
  end)

  it("gives each local of a declaration its own name", function()
    local ir = ir_of "action a(inout bit x) { { bool x = true; } x = 1; }"
    assert_has(ir, "{ bool x'1 = true; } x = 1w1;")
  end)

  it("tells the overloads of a function apart", function()
    local ir = ir_of "void f() {} void f(in bit a) {} void g() { f(0); f(); }"
    assert_has(ir, "f'1(a = 1w0); f();")
  end)

  it("numbers the entries of a table, and gives it a default action", function()
    local function priorities(properties)
      local ir = ir_of([[control C(in bit<8> x) { action a() {}
        table t { key = { x : ternary; } actions = { a; } ]] .. properties .. " } apply {} }")
      assert_has(ir, "default_action = .NoAction();")
      local found = {}
      for priority in ir:gmatch "priority = (%d+)" do
        found[#found + 1] = tonumber(priority)
      end
      return found
    end
    assert.are.same({ 3, 2, 1 }, priorities "entries = { 1 : a; 2 : a; 3 : a; }")
    assert.are.same(
      { 1, 2 },
      priorities "entries = { 1 : a; 2 : a; } largest_priority_wins = false;"
    )
    assert.are.same(
      { 50, 40, 7 },
      priorities [[priority_delta = 10;
        entries = { priority = 50 : 1 : a; 2 : a; priority = 7 : 3 : a; }]]
    )
  end)
end)
