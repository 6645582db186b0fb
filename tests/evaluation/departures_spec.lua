-- What the forms that only p4c accepts do when they run.

local harness = require "tests.evaluation.harness"

local function shown(source, ...)
  local options = { det = true, departures = { ... } }
  return harness.compile(source .. " Running(Main()) main;", options):show()
end

describe("under a departure of p4c", function()
  it("@priority lets the smallest number win, counting positions from 1", function()
    local source = [[
      control Main(packet_out packet) {
        bit<8> key = 3;
        action say(bit<8> word) { show(word); }
        table t {
          key = { key: ternary; }
          actions = { say; }
          const entries = { _: say(1) @priority(5); 1 &&& 1: say(2); 2 &&& 2: say(3) @priority(1); }
        }
        apply { t.apply(); key = 1; t.apply(); key = 0; t.apply(); }
      }]]
    assert.equal("1; 1; 1", shown(source))
    assert.equal("3; 2; 1", shown(source, "priority-annotation"))
  end)

  it("a single value of a Boolean `lpm` key wins over `_`", function()
    local source = [[
      control Main(packet_out packet) {
        action say(bit<8> word) { show(word); }
        table t {
          key = { true: lpm; }
          actions = { say; }
          const entries = { _: say(1); true: say(2); }
        }
        apply { t.apply(); }
      }]]
    assert.equal("2", shown(source, "ternary-on-symbols"))
  end)

  it("a generic control takes its type argument from the parameter that receives it", function()
    local source = [[
      struct Pair { bit<8> a; bool b; }
      control Step(inout Pair p);
      control Clear<T>(inout T t) { apply { T fresh; show(t); t = fresh; } }
      control Twice()(Step step) { apply { Pair p = { 7, true }; step.apply(p); show(p.a); } }
      control Main(packet_out packet) { Twice(Clear()) twice; apply { twice.apply(); } }]]
    assert.matches("7.*true.*; 0$", shown(source, "generic-blocks"))
  end)

  it("overloaded controls keep their own bodies", function()
    local source = [[
      control Say()(bit<8> a) { apply { show(a); } }
      control Say()(bit<8> b) { apply { show(b + 10); } }
      control Main(packet_out packet) {
        Say(b = 1) second; Say(a = 2) first;
        apply { first.apply(); second.apply(); }
      }]]
    assert.equal("2; 11", shown(source, "overloaded-blocks"))
  end)

  it("a control gets no argument for a parameter that it leaves out", function()
    local source = [[
      control Step(inout bit<8> x, in bit<8> by = 2);
      control Next(inout bit<8> x) { apply { x = x + 1; } }
      control Use()(Step step) { apply { bit<8> x = 4; step.apply(x); show(x); } }
      control Main(packet_out packet) { Use(Next()) use; apply { use.apply(); } }]]
    assert.equal("5", shown(source, "omitted-block-parameters"))
  end)

  it("a parameter that a control adds to its type has its default value", function()
    local source = [[
      control Step(inout bit<8> x);
      control Next(inout bit<8> x, in bit<8> by = 2) { apply { x = x + by; } }
      control Use()(Step step) { apply { bit<8> x = 4; step.apply(x); show(x); } }
      control Main(packet_out packet) { Use(Next()) use; apply { use.apply(); } }]]
    assert.equal("6", shown(source, "omitted-block-parameters"))
  end)

  it("an omitted optional parameter is uninitialized", function()
    local source = [[
      control Next(@optional inout bit<8> x) { apply { x = x + 1; show(x); } }
      control Main(packet_out packet) { apply { Next.apply(); } }]]
    assert.equal("1", shown(source, "optional-apply-parameters"))
  end)

  it("an omitted optional parameter of an abstract method is uninitialized", function()
    local source = [[
      extern Unit { Unit(); abstract void f(in bit<8> a, @optional in bit<8> b); }
      Unit() unit = { void f(in bit<8> a, in bit<8> b) { show(a + b); } };
      control Main(packet_out packet) { apply { unit.f(1, 2); unit.f(5); } }]]
    assert.equal("3; 5", shown(source))
  end)

  it("an abstract method ignores the parameters that it leaves out", function()
    local source = [[
      extern Unit { Unit(); abstract void f(in bit<8> a, @optional in bit<8> b); }
      Unit() unit = { void f(in bit<8> b) { show(b); } };
      control Main(packet_out packet) { apply { unit.f(1, 2); unit.f(3); } }]]
    assert.equal("1; 3", shown(source, "optional-abstract-methods"))
  end)

  it("a bit string is divided, and by zero gives an unspecified value", function()
    local source = [[
      control Main(packet_out packet) {
        apply { bit<8> x = 200; bit<8> zero = 0; show(x / 7); show(x % 7); show(x / zero); }
      }]]
    assert.equal("28; 4; 0", shown(source, "fixed-width-division"))
  end)
end)
