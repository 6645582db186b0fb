-- Packets on the miniature of the official rules in running/. The same architecture and externs
-- also run on the bundled rules, in the same process.

local arch = require "p4spectec.arch"
local helper = require "tests.arch.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local RULES = "tests/official/running"
local SPEC = assert(p4spectec.load(RULES))
local send, contains = helper.send, support.contains

local PROGRAM = [[
match_kind { exact, lpm, ternary }
extern packet_in { void extract<T>(out T hdr); void advance(in bit<32> size); }
extern packet_out { void emit<T>(in T hdr); }
extern bit<8> tick();
extern void digest(out bit<8> sum, in bit<4> part);
extern Tally { Tally(); }
extern Cells<T> { Cells(bit<32> count); T get(in bit<32> index); }
header H { bit<4> a; bit<4> b; bit<8> c; }
struct Meta { bit<8> inport; @list(1, 2) bit<8> outport; bool drop; }
parser Parse(packet_in p, out H hdr, inout Meta meta);
control Control(inout H hdr, inout Meta meta);
control Deparse(packet_out p, in H hdr);
package VSS(Parse parse, Control ctrl, Deparse deparse);
parser P(packet_in p, out H h, inout Meta m) { $states }
control C(inout H h, inout Meta m) {
  action to(bit<8> port) { m.outport = port; }
  $locals
  apply { $body }
}
control D(packet_out p, in H h) { apply { p.emit(h); } }
VSS(P(), C(), D()) main;
]]

local EXTERNS = {
  Tally = arch.counter({}, {
    ["$hit"] = function(call)
      call.object:count(call.entry, call.packet.length)
    end,
  }),
  Cells = arch.register({ size = "count" }, {
    get = function(call, index)
      return (call.object:read(index))
    end,
  }),
  digest = function(call)
    call:set("sum", call:bytes("part"):byte() + call:bytes("part", "front"):byte())
  end,
}

local function source(parts)
  parts.states = parts.states or "state start { p.extract(h); transition accept; }"
  return (PROGRAM:gsub("%$(%a+)", function(name)
    return parts[name] or ""
  end))
end

local function start(spec, parts, options)
  options = options or {}
  options.arch, options.externs = options.arch or "examples/vss/vss.lua", options.externs or EXTERNS
  return helper.check(source(parts), { spec = spec }):start(options)
end

local function with_table(key, more)
  local text = "table t { key = { %s; } actions = { to; } default_action = to(9); %s }"
  return { locals = text:format(key, more or ""), body = "t.apply();" }
end

local function route(match, port, priority)
  return { match = { match }, priority = priority, action = "to", args = { port } }
end

for name, spec in pairs { ["the official binding"] = SPEC, ["the bundled binding"] = false } do
  spec = spec or nil
  describe(name, function()
    it("lets the longest prefix win, and changes and deletes entries", function()
      local switch = assert(start(spec, with_table "h.c: lpm"))
      local t, short = switch:table "C.t", { value = 0x10, prefix = 4 }
      assert.equal(0, t:add(route({ value = 0x12, prefix = 7 }, 2)))
      assert.equal(1, t:add(route(short, 1)))
      assert.equal("duplicate", select(2, t:add(route({ value = 0x1f, prefix = 4 }, 1))).reason)
      assert.same({ "2:0013", "1:0014" }, { send(switch, 0, "0013"), send(switch, 0, "0014") })
      local snapshot = switch:snapshot()
      assert(t:change(route(short, 3)))
      assert(t:delete(route({ value = 0x12, prefix = 7 }, 2)))
      assert.equal("missing", select(2, t:delete(route(0x12, 2))).reason)
      local left = { id = 1, match = { ["h.c"] = short }, action = "C.to", args = { port = 3 } }
      assert.same({ left }, t:entries())
      assert.equal("3:0013", send(switch, 0, "0013"))
      switch:restore(snapshot)
      assert.equal("2:0013", send(switch, 0, "0013"))
    end)

    it("follows priorities and a key's mask, sets a default, and loads its dump", function()
      local parts = with_table "h.c & 8w63: ternary"
      local switch, other = assert(start(spec, parts)), assert(start(spec, parts))
      local t = switch:table "t"
      assert(t:add(route({ value = 0xc1, mask = 0xc1 }, 2, 20)))
      assert(t:add(route({ value = 2, mask = 2 }, 1, 10)))
      assert(t:set_default { action = "to", args = { 4 } })
      assert(other:load(switch:dump()))
      for packet, port in pairs { ["0003"] = 2, ["0002"] = 1, ["0004"] = 4 } do
        assert.equal(port .. ":" .. packet, send(other, 0, packet))
      end
    end)

    it("keeps the program's own entries beside new ones", function()
      local locals = [[@name("né") table t {
        key = { h.c: exact; } actions = { to; } entries = { 8w1: to(5); }
        default_action = to(9); }]]
      local switch = assert(start(spec, { locals = locals, body = "t.apply();" }))
      local t = switch:table "C.né"
      assert.equal("duplicate", select(2, t:add(route(1, 1))).reason)
      assert.equal(1, t:add(route(2, 6)))
      assert.same({ "5:0001", "6:0002" }, { send(switch, 0, "0001"), send(switch, 0, "0002") })
    end)

    it("tells a table's extern which entry was hit", function()
      local switch = assert(start(spec, with_table("h.c: exact", "counts = Tally();")))
      local first, second = switch:table("t"):add(route(1, 1)), switch:table("t"):add(route(2, 2))
      for _, packet in ipairs { "0002", "0003", "0002ff" } do
        send(switch, 0, packet)
      end
      assert.same({ packets = 0, bytes = 0 }, switch:counter("C.t.counts"):read(first))
      assert.same({ packets = 2, bytes = 5 }, switch:counter("C.t.counts"):read(second))
    end)

    it("gives each table the extern that its property makes", function()
      local parts = with_table("h.c: exact", "counts = Tally();")
      parts.locals = parts.locals .. parts.locals:gsub("table t", "table u")
      parts.body = "t.apply(); u.apply();"
      local switch = assert(start(spec, parts))
      assert(switch:table("t"):add(route(1, 1)) and switch:table("u"):add(route(2, 2)))
      send(switch, 0, "0002")
      assert.equal(0, switch:counter("C.t.counts"):read(0).packets)
      assert.equal(1, switch:counter("C.u.counts"):read(0).packets)
    end)

    it("gives externs their arguments, results and registers", function()
      local switch = assert(start(spec, {
        locals = '@name("box") Cells<bit<8>>(2) cells;',
        body = "m.outport = cells.get(1); digest(h.c, h.b);",
      }))
      assert(switch:register("C.box"):write(1, 7))
      assert.equal("range", select(2, switch:register("box"):write(2, 7)).reason)
      assert.equal("7:0555", send(switch, 0, "0500"))
    end)

    it("reads a packet from within a byte, and rejects one that is too short", function()
      local states = "state start { p.advance(4); p.extract(h); transition accept; }"
      local switch = assert(start(spec, { states = states }))
      assert.equal("0:12345670", send(switch, 0, "01234567"))
      assert.equal("", send(switch, 0, "0123"))
    end)

    it("reads a header of thousands of bits", function()
      local states = "state start { p.advance(4); p.extract(h); transition accept; }"
      local wide = source({ states = states }):gsub("bit<8> c;", "bit<1200> c; bit<1200> d;")
      local program = helper.check(wide, { spec = spec })
      local switch = assert(program:start { arch = "examples/vss/vss.lua", externs = EXTERNS })
      local header = ("1234567"):rep(86)
      assert.equal("0:" .. header .. "f0", send(switch, 0, "0" .. header .. "f"))
    end)

    it("fills a value set", function()
      local states = [[value_set<bit<8>>(2) known;
        state start { p.extract(h); transition select(h.c) { known: mark; default: accept; } }
        state mark { m.outport = 1; transition accept; }]]
      local switch = assert(start(spec, { states = states }))
      assert(switch:value_set("P.known"):set { 7 })
      assert.same({ 7 }, switch:value_set("known"):members())
      assert.same({ "1:0007", "0:0008" }, { send(switch, 0, "0007"), send(switch, 0, "0008") })
    end)

    it("stops a parser that does not end", function()
      local states = "state start { transition start; }"
      local _, failure = assert(start(spec, { states = states }, { max_steps = 50 })):send(0, "")
      assert.equal("error", failure.kind)
      contains(failure.message, "this does not end")
    end)
  end)
end

describe("the official binding", function()
  local RELAY = " $ROOT/examples/vss/relay.p4 $ROOT/examples/vss/relay.stf"

  it("runs examples/vss by its rules, and traces it", function()
    local status, stdout = support.run("sim --trace --det --spec $ROOT/" .. RULES .. RELAY)
    assert.equal(0, status)
    contains(
      stdout,
      table.concat({
        "  Open",
        "    state start",
        "    extract Envelope = { station = 0xa, hops = 5 }",
        "  Relay",
        "    table Relay.stations(envelope.station = 0xa): hit entry 0 (0xa)",
        "    action Relay.forward(port = 2)",
        "  Seal",
        "    emit Envelope = { station = 0xa, hops = 4 }",
      }, "\n")
    )
  end)

  local function sim_with_changed_rules(options, old, new)
    local folder <close> = support.folder()
    for _, name in ipairs { "1-syntax", "2-ir", "3-typing", "4-instantiation", "5-evaluation" } do
      local rules = support.read(("%s/%s.watsup"):format(RULES, name))
      folder.write(name .. ".watsup", (rules:gsub(old, new)))
    end
    return support.run(("sim %s --spec %s%s"):format(options, folder.path, RELAY))
  end

  it("runs rules that mark a name without a dot by an atom", function()
    assert.equal(0, (sim_with_changed_rules("--trace", "`` ", "`BARE ")))
  end)

  it("sends another packet when a rule is changed", function()
    local status, _, stderr = sim_with_changed_rules("", "i_l %- i_r", "i_l + i_r")
    assert.equal(1, status)
    contains(stderr, "differs at byte 1, in `Envelope.hops`")
  end)

  it("runs an extern once for each call, though the rules backtrack", function()
    local calls = 0
    local function tick()
      calls = calls + 1
      return calls
    end
    local parts = { body = "tick(); if (tick() == 0) {} else { h.c = tick(); }" }
    local spec = assert(p4spectec.load(RULES, { il = true, det = true }))
    local switch = assert(start(spec, parts, { externs = { tick = tick } }))
    assert.same({ "0:0003", "0:0006" }, { send(switch, 0, "0000"), send(switch, 0, "0000") })
  end)

  it("reads the numbers in an annotation", function()
    local fields = assert(start(SPEC, {})):annotated("parse", "meta", "list")
    assert.same({ { path = { "outport" }, arguments = { 1, 2 } } }, fields)
  end)

  it("says what the rules cannot do, as an error", function()
    local own = dofile "examples/vss/vss.lua"
    function own.unspecified() end
    contains(select(2, start(SPEC, {}, { arch = own })).message, "cannot ask the architecture")

    local function tick(call)
      return call:listed(1, call.switch:variable("parse", "hdr"))
    end
    local switch =
      assert(start(SPEC, { body = "digest(h.c, h.b);" }, { externs = { digest = tick } }))
    local _, failure = switch:send(0, "\0\0")
    assert.equal("error", failure.kind)
    contains(tostring(failure), "main.p4: error: the official rules cannot tell which fields")

    local states = "value_set<bit<8>>(2) known; state start { transition accept; }"
    switch = assert(start(SPEC, { states = states }))
    assert.error_matches(function()
      switch:value_set("known"):set { { value = 1, mask = 1 } }
    end, "the official rules cannot keep masks")

    local locals = [[table t {
      key = { h.c: exact; } actions = { to; } entries = { h.c: to(1); } default_action = to(9); }]]
    local verdict, diagnostics =
      helper.stf(assert(start(SPEC, { locals = locals })), "add t h.c:1 to(port:1)")
    assert.equal("error", verdict)
    contains(diagnostics, "test.stf:1:1: error: the official rules cannot list the entries")
  end)

  it("gives a message for rules that only check programs", function()
    local program = helper.check("const bool b = true;", { spec = "tests/official/rules" })
    local _, failure = program:start()
    assert.equal("error", failure.kind)
    contains(failure.message, "these rules do not run programs as the official ones do")
  end)
end)
