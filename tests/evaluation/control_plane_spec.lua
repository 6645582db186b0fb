local harness = require "tests.evaluation.harness"

local TABLES = [[
enum Color { Red, Green }
extern bit<72> probe();
control Main(packet_out packet) {
    bit<72> key = probe();
    Color color = Color.Green;
    action say(bit<8> word) { show(word); }
    table routes { key = { key: lpm; } actions = { say; } }
    table rules {
        key = { key: ternary; color: exact; }
        actions = { say; }
        default_action = say(0);
    }
    table fixed {
        key = { key: exact; }
        actions = { say; NoAction; }
        const default_action = NoAction;
        const entries = { 77: say(77); }
    }
    table partly {
        key = { key: exact; }
        actions = { say; }
        entries = { const 78: say(1); 79: say(2); }
    }
    apply { routes.apply(); rules.apply(); }
}
Running(Main()) main;
]]

describe("tables", function()
  local run, machine, routes, rules

  local function lookup(key)
    run.store = machine:write(run.store, "probe", 1, key)
    return run:show()
  end

  local function add(table, keys, word, priority)
    local entry = { keys = keys, action = 1, arguments = { word }, priority = priority }
    local store, id = machine:add_entry(run.store, table, entry)
    run.store = store or run.store
    return id
  end

  before_each(function()
    run = harness.compile(TABLES, nil, {
      externs = {
        probe = function(call)
          call:result(machine:read(call.store, "probe", 1))
        end,
      },
    })
    machine = run.machine
    routes, rules = run:object("table", "Main.routes"), run:object("table", "Main.rules")
  end)

  it("pick the longest prefix, whatever the order of adding", function()
    add(routes, { { value = "0xab0000000000000000", prefix = 8 } }, 8)
    add(routes, { { value = "0xabcd00000000000001" } }, 72)
    add(routes, { { value = 0, prefix = 0 } }, 1)
    add(routes, { { value = "0xabcdffffffffffffff", prefix = 16 } }, 16)
    assert.equal("72; 0", lookup "0xabcd00000000000001")
    assert.equal("16; 0", lookup "0xabcd00000000000002")
    assert.equal("8; 0", lookup "0xabce00000000000001")
    assert.equal("1; 0", lookup(5))
  end)

  it("pick the largest priority, and then the older entry", function()
    add(rules, { { value = 1, mask = 1 }, { value = "Green" } }, 1, 10)
    add(rules, { { value = 2, mask = 2 }, { value = 1 } }, 2, 10)
    add(rules, { { value = 4, mask = 4 }, { value = "Green" } }, 3, 11)
    add(rules, { {}, { value = "Red" } }, 4, 99)
    assert.same({ "1", "2", "3", "0" }, { lookup(3), lookup(2), lookup(7), lookup(8) })
  end)

  it("know an entry by the set that it matches", function()
    assert.equal(0, add(routes, { { value = 0x100, prefix = 64 } }, 1))
    assert.equal("duplicate", add(routes, { { value = 0x1ff, mask = -256 } }, 2, 5))
    local entry = { keys = { { value = 0x123, prefix = 64 } }, action = 1, arguments = { 3 } }
    run.store = assert(machine:change_entry(run.store, routes, entry))
    assert.equal("3; 0", lookup(0x1aa))
    assert.same({
      {
        id = 0,
        constant = false,
        keys = { { value = 0x100, mask = "0xffffffffffffffff00", prefix = 64 } },
        action = 1,
        arguments = { 3 },
      },
    }, machine:entries(run.store, routes))
    run.store = assert(machine:delete_entry(run.store, routes, entry))
    assert.equal("0", lookup(0x1aa))
    assert.same({ nil, "missing" }, { machine:delete_entry(run.store, routes, entry) })
    assert.equal(1, add(routes, entry.keys, 1))
  end)

  it("tell apart entries of one priority whose ranges overlap", function()
    local function entry(low)
      return { keys = { { low = low, high = 9 }, { value = "Green" } }, priority = 1 }
    end
    add(rules, entry(1).keys, 1, 1)
    add(rules, entry(2).keys, 2, 1)
    run.store = assert(machine:delete_entry(run.store, rules, entry(2)))
    assert.same({ "1", "1" }, { lookup(1), lookup(2) })
    assert.equal(1, #machine:entries(run.store, rules))
  end)

  it("keep what the program makes constant", function()
    local fixed, partly = run:object("table", "Main.fixed"), run:object("table", "Main.partly")
    local say = { action = 1, arguments = { 1 } }
    assert.equal("constant", add(fixed, { { value = 1 } }, 1))
    assert.same({ nil, "constant" }, { machine:set_default(run.store, fixed, say) })
    local function delete(key)
      return machine:delete_entry(run.store, partly, { keys = { { value = key } } })
    end
    assert.same({ nil, "constant" }, { delete(78) })
    assert.equal(1, #machine:entries(assert(delete(79)), partly))
  end)

  it("change their default action, and leave an older store as it was", function()
    local before = run.store
    run.store = machine:set_default(run.store, rules, { action = 1, arguments = { 9 } })
    assert.equal("9", lookup(1))
    assert.same({ action = 1, arguments = { 0 } }, machine:default(before, rules))
  end)

  it("refuse keys that do not fit", function()
    assert.error_matches(function()
      add(rules, { {}, { value = "Blue" } }, 1)
    end, "Color has no member `Blue`")
    assert.error_matches(function()
      add(routes, { { value = 1, prefix = 73 } }, 1)
    end, "0 to 72 bits")
    assert.error_matches(function()
      add(routes, {}, 1)
    end, "expected 1 keys, got 0")
  end)
end)

it("a value set matches what the control plane puts in it", function()
  local run = harness.compile [[
    struct Key { bit<8> first; bit<8> second; }
    parser Main(packet_in packet) {
        value_set<Key>(4) known;
        state start {
            Key key = packet.lookahead<Key>();
            transition select(key.first, key.second) { known: accept; }
        }
    }
    Parsing(Main()) main;
  ]]
  assert.equal("NoMatch", run:apply "0112")
  local known, members =
    run:object("value_set", "Main.known"), {
      { { value = 1 }, { value = 0x10, mask = 0xf0 } },
    }
  run.store = run.machine:set_members(run.store, known, members)
  assert.same({ "accept", "NoMatch" }, { run:apply "0112", (run:apply "0122") })
  assert.same(members, run.machine:members(run.store, known))
end)

it("a value set may be one factor of a product", function()
  local run = harness.compile [[
    parser Main(packet_in packet) {
        value_set<bit<8>>(4) known;
        state start {
            bit<16> key = packet.lookahead<bit<16>>();
            transition select(key[15:8], key[7:0]) { (known, 1 .. 2): accept; }
        }
    }
    Parsing(Main()) main;
  ]]
  local known = run:object("value_set", "Main.known")
  run.store = run.machine:set_members(run.store, known, { { { value = 5 } } })
  assert.equal("accept", run:apply "0502")
  assert.same({ "NoMatch", "NoMatch" }, { run:apply "0602", (run:apply "0503") })
end)
