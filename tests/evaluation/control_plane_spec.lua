local harness = require "tests.evaluation.harness"
local match = require "p4spectec.arch.match"
local slots = require "p4spectec.arch.slots"
local values = require "p4spectec.arch.values"

---The keysets for some matches, of keys that take every form.
local function keysets(machine, declared, matches)
  local keys = slots.list(declared)
  for _, key in ipairs(keys) do
    key.match_kind = nil
  end
  return assert(match.reader(machine, keys, "the test")(matches))
end

local function member(run, value_set, matches)
  local declared = {}
  for position, blank in ipairs(value_set.blanks) do
    declared[position] = { name = "component", blank = blank }
  end
  return keysets(run.machine, declared, matches)
end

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

  local function say(word)
    return { action = 1, arguments = { values.like(routes.actions[1].parameters[1].blank, word) } }
  end

  ---Gives the entry's id, or the reason of a refusal.
  local function change(how, table, matches, word, priority)
    local keys = keysets(machine, table.keys, matches)
    local data = word and say(word)
    local store, id = machine:change(run.store, table, how, keys, priority or 0, data, false)
    run.store = store or run.store
    return id
  end

  local function add(...)
    return change("add", ...)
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
    assert.equal("duplicate", add(routes, { "0x1ff&&&0xffffffffffffffff00" }, 2, 5))
    local keys = { { value = 0x123, prefix = 64 } }
    assert.equal(0, change("modify", routes, keys, 3))
    assert.equal("3; 0", lookup(0x1aa))
    local entry, other = table.unpack(machine:entries(run.store, routes))
    assert.same({ 0, false, 1 }, { entry.id, entry.constant, entry.action, other })
    assert.equal(keysets(machine, routes.keys, { "0x100/64" }), entry.keys)
    assert.equal(3, values.natural(entry.arguments[1]))
    assert.equal(0, change("delete", routes, keys))
    assert.equal("0", lookup(0x1aa))
    assert.equal("missing", change("delete", routes, keys))
    assert.equal(1, add(routes, keys, 1))
  end)

  it("tell apart entries of one priority whose ranges overlap", function()
    add(rules, { "1->9", "Green" }, 1, 1)
    add(rules, { "2->9", "Green" }, 2, 1)
    assert.equal(1, change("delete", rules, { "2->9", "Green" }, nil, 1))
    assert.same({ "1", "1" }, { lookup(1), lookup(2) })
    assert.equal(1, #machine:entries(run.store, rules))
  end)

  it("keep what the program makes constant", function()
    local fixed, partly = run:object("table", "Main.fixed"), run:object("table", "Main.partly")
    assert.equal("constant", add(fixed, { { value = 1 } }, 1))
    assert.same({ nil, "constant" }, { machine:set_default(run.store, fixed, say(1)) })
    assert.equal("constant", change("delete", partly, { 78 }))
    assert.equal(1, change("delete", partly, { 79 }))
    assert.equal(1, #machine:entries(run.store, partly))
  end)

  it("change their default action, and leave an older store as it was", function()
    local before = run.store
    run.store = machine:set_default(run.store, rules, say(9))
    assert.equal("9", lookup(1))
    assert.equal(0, values.natural(machine:default(before, rules).arguments[1]))
  end)

  it("refuse a member that an enum lacks", function()
    assert.error_matches(function()
      add(rules, { {}, { value = "Blue" } }, 1)
    end, "Color has no member `Blue`")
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
  local known = run:object("value_set", "Main.known")
  local members = { member(run, known, { 1, "0x10&&&0xf0" }) }
  run.store = run.machine:set_members(run.store, known, members)
  assert.same({ "accept", "NoMatch" }, { run:apply "0112", (run:apply "0122") })
  assert.same(members, { run.machine:members(run.store, known):unpack() })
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
  run.store = run.machine:set_members(run.store, known, { member(run, known, { 5 }) })
  assert.equal("accept", run:apply "0502")
  assert.same({ "NoMatch", "NoMatch" }, { run:apply "0602", (run:apply "0503") })
end)
