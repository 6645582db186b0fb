local harness = require "tests.evaluation.harness"
local values = require "p4spectec.arch.values"

local function names(objects)
  local list = {}
  for i, object in ipairs(objects) do
    list[i] = object.name
  end
  return list
end

describe("instantiation", function()
  local run = harness.compile [[
    extern Cell<T> { Cell(bit<8> size, T first); }
    Cell<bool>(1, true) shared;
    control Leaf()(Cell<bool> cell, bit<8> size) {
        Cell<int<4>>(first = -1, size = size + 1) own;
        @name("renamed") table t { actions = { NoAction; } }
        apply { t.apply(); }
    }
    control Direct() {
        @name(".absolute") table t { actions = { NoAction; } size = 5; }
        apply { t.apply(); }
    }
    control Main(packet_out packet) {
        Leaf(shared, 10) left;
        Leaf(Cell<bool>(2, false), 20) right;
        apply { left.apply(); right.apply(); Direct.apply(); }
    }
    Running(Main()) main;
  ]]

  it("gives each instance its own objects, with control-plane names", function()
    assert.same(
      { "Main.left.renamed", "Main.right.renamed", "absolute" },
      names(run.instance:list "table")
    )
    assert.same(
      { "shared", "Main.left.own", "Main.right.cell", "Main.right.own" },
      names(run.instance:list "extern")
    )
    assert.same(
      { "Main.left", "Main.right", "Main.Direct", "Main" },
      names(run.instance:list "control")
    )
  end)

  it("evaluates constructor arguments and table properties", function()
    local own = run:object("extern", "Main.right.own")
    assert.same({ "size", "first" }, own.parameter_names)
    assert.same(
      { 21, -1 },
      { values.natural(own.arguments[1]), values.natural(own.arguments.first) }
    )
    assert.equal(4, values.width(own.type_arguments[1]))
    assert.equal(5, values.natural(run:object("table", "absolute").properties.size))
  end)

  it("describes main", function()
    assert.equal("Running", run.instance.main.type)
    assert.same({ block = { "packet" } }, run.instance.main.signatures)
    assert.is_nil(harness.compile("").instance.main)
  end)
end)

it("keys and action data have control-plane names", function()
  local table = harness
    .compile([[
      header H { @name("outer") bit<8> inner; }
      control Main(packet_out packet) {
          H[2] stack;
          action set(@name("shown") bit<8> declared, bit<8> plain) {}
          table t {
              key = {
                  stack[1].inner[3:0]: exact;
                  stack[0].isValid(): exact;
                  stack[0].inner & 15: exact;
                  stack[0].inner + 1: exact @name("next");
              }
              actions = { set; }
          }
          apply { t.apply(); }
      }
      Running(Main()) main;
    ]])
    :object("table", "Main.t")
  assert.same(
    { "stack[1].outer[3:0]", "stack[0].$valid$", "stack[0].outer & 15", "next" },
    names(table.keys)
  )
  assert.same({ "shown", "plain" }, names(table.actions[1].parameters))
end)

describe("instantiation refuses", function()
  local function refusal(source)
    return select(2, pcall(harness.compile, source))
  end

  local TWICE = [[
    control Leaf() {
        %s table t { actions = { NoAction; } }
        apply { t.apply(); }
    }
    control Any();
    package Top(Any first, Any second);
    Top(Leaf(), Leaf()) main;
  ]]

  it("two tables with one control-plane name, unless they are hidden", function()
    assert.matches(
      ":3:%d+: error: .*`same` already belongs",
      refusal(TWICE:format '@name(".same")')
    )
    assert.equal(2, #harness.compile(TWICE:format "@hidden").instance:list "table")
    assert.equal(2, #harness.compile(TWICE:format "").instance:list "table")
  end)

  it("to call an extern", function()
    local _, problem = pcall(
      harness.compile,
      [[
        @pure extern bit<8> size(in bit<8> order);
        extern Cell { Cell(bit<8> size); }
        control Main(packet_out packet) { Cell(size(3)) cell; apply {} }
        Running(Main()) main;
      ]],
      { p4c = true }
    )
    assert.matches(":4:%d+: error: an extern cannot be called while", problem)
  end)

  it("a constructor argument that divides by zero", function()
    local message = refusal [[
      extern Cell { Cell(bit<8> size); }
      control Main(packet_out packet)(int parts) { Cell(8 / parts) cell; apply {} }
      Running(Main(0)) main;
    ]]
    assert.matches(":3:%d+: error: `/` is not defined on 8 and 0", message)
  end)
end)

it("a constructor invocation inside a block gives the same object each time", function()
  local seen = {}
  local run = harness.compile(
    [[
      extern Hash { Hash(bit<8> seed); bool use(); }
      control Main(packet_out packet) { apply { show(Hash(7).use()); } }
      Running(Main()) main;
    ]],
    nil,
    {
      externs = {
        use = function(call)
          seen[call.object.id] = values.natural(call.object.arguments.seed)
        end,
      },
    }
  )
  run:apply "01"
  run:apply "02"
  assert.same({ [next(seen)] = 7 }, seen)
end)

it("each constructor invocation gives its own object, though they are written alike", function()
  local seen = {}
  local function use(call)
    seen[call.object.id] = true
  end
  local run = harness.compile(
    [[
      extern Hash { Hash(); bool use(); }
      action twice() { show(Hash().use()); show(Hash().use()); }
      control Both(Hash a, Hash b) { apply { a.use(); b.use(); } }
      control Main(packet_out packet) {
        apply { show(Hash().use() == Hash().use()); Both.apply(Hash(), Hash()); twice(); }
      }
      Running(Main()) main;
    ]],
    nil,
    { externs = { use = use } }
  )
  run:apply "01"
  run:apply "02"
  assert.equal(6, #require("p4spectec.base.json").sorted_keys(seen))
end)
