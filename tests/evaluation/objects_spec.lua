-- Where objects can be constructed, and what they are called there.
local harness = require "tests.evaluation.harness"
local values = require "p4spectec.p4.binding.values"

local function extern_names(run)
  local names = {}
  for i, object in ipairs(run.instance:list "extern") do
    names[i] = object.name
  end
  return names
end

it("the objects in a property are named by their positions", function()
  local run = harness.compile [[
    extern Meter { Meter(bit<8> size); }
    control Main(packet_out packet) {
        table t { actions = { NoAction; } meters = { Meter(1), Meter(2) }; }
        apply { t.apply(); }
    }
    Running(Main()) main;]]
  assert.same({ "Main.t.meters[0]", "Main.t.meters[1]" }, extern_names(run))
end)

it("a list that is given to a constructor may depend on the parameters of another", function()
  local run = harness.compile [[
    extern Weights { Weights(list<bit<8>> weights); }
    control Inner()(bit<8> first) { Weights((list<bit<8>>){ first, 2 }) weights; apply {} }
    control Main(packet_out packet) { Inner(9) inner; apply { inner.apply(); } }
    Running(Main()) main;]]
  local weights = run:object("extern", "Main.inner.weights").arguments.weights
  assert.same({ 9, 2 }, values.to_lua(weights))
  assert.same({ "\9\2", 16 }, { run.machine:serialize(weights) })
end)

it("a property may name a variable, and then has no value", function()
  local run = harness.compile [[
    control Main(packet_out packet) {
        bit<8> x = 1;
        table t { actions = { NoAction; } watch = x; }
        apply { show(t.apply().miss); }
    }
    Running(Main()) main;]]
  assert.equal("void", values.kind(run:object("table", "Main.t").properties.watch))
  assert.equal("true", run:show())
end)

it("an object is constructed in a top-level action when that runs", function()
  local source = [[
    extern Source { Source(bit<8> seed); bit<8> get(); }
    action draw() { show(Source(4).get()); }
    control Main(packet_out packet) { apply { draw(); } }
    Running(Main()) main;]]
  local function get(call)
    call:result(values.natural(call.object.arguments.seed))
  end
  assert.equal("4", harness.compile(source, nil, { externs = { get = get } }):show())
end)

it("two direct applications of a control are two instances", function()
  local run = harness.compile [[
    extern Cell { Cell(); }
    control Leaf() { @hidden Cell() cell; apply {} }
    control Main(packet_out packet) { apply { Leaf.apply(); Leaf.apply(); } }
    Running(Main()) main;]]
  assert.equal(2, #run.instance:list "extern")
end)

it("an action whose name is a number after an underscore has a control-plane name", function()
  local run = harness.compile [[
    control Main(packet_out packet) {
        action _1() { show(8w1); }
        table t { actions = { _1; } default_action = _1; }
        apply { t.apply(); }
    }
    Running(Main()) main;]]
  assert.equal("1", run:show())
end)
