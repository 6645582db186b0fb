-- Where objects can be constructed, and what they are called there.

local harness = require "tests.evaluation.harness"
local support = require "tests.support"
local values = require "p4spectec.arch.values"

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
  assert.same({ "\9\2", 16 }, { values.bytes(run.machine, weights) })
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

it("an instance may have the name of the parameter that another was made for", function()
  local run = harness.compile(
    [[
    extern Cell { Cell(); }
    control Leaf()(Cell first) { @name("other") Cell() first; apply {} }
    control Main(packet_out packet) { Leaf(Cell()) leaf; apply { leaf.apply(); } }
    Running(Main()) main;]],
    { departures = { "locals-hide-parameters" } }
  )
  assert.same({ "Main.leaf.first", "Main.leaf.other" }, extern_names(run))
end)

it("the object of a table is not called on behalf of actions that never call it", function()
  local source = [[
    extern Meter { Meter(); void read(); }
    control Main(packet_out packet) {
        Meter() meter;
        action say() { show(8w1); }
        table t { actions = { say; } default_action = say; meters = meter; }
        apply { t.apply(); }
    }
    Running(Main()) main;]]
  local run
  local function ask_for_read(store)
    return store, { { run:object("extern", "Main.meter").id, "read" } }
  end
  run = harness.compile(source, nil, { table_applied = ask_for_read })
  assert.equal("1", run:show())
end)

it("the action of a table does not run once its arguments have used up the steps", function()
  local source = [[
    bit<8> endless() { for (bit<8> i = 0; true; i = i + 1) {} return 0; }
    control Main(packet_out packet) {
        action say(in bit<8> word) { show(word); }
        table t { actions = { say(endless()); } default_action = say(endless()); }
        apply { t.apply(); }
    }
    Running(Main()) main;]]
  local run = harness.compile(source, nil, { max_steps = 100 })
  assert.is_nil((run:apply()))
  assert.same({}, (run:shown()))
end)

it("a table of a program that does not declare NoAction does nothing on a miss", function()
  local folder <close> = support.folder()
  local source = [[
    extern void show<T>(in T value);
    control Main(in bit<8> key) {
        action say() { show(key); }
        table t { actions = { say; } }
        apply { show(t.apply().miss); }
    }
    control Run(in bit<8> key);
    package Running(Run block);
    Running(Main()) main;]]
  assert.equal("true", harness.load(folder.write("main.p4", source)):show())
end)
