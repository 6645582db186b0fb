local helper = require "tests.arch.helper"
local support = require "tests.support"

local send, contains = helper.send, support.contains

local function start(parts, options)
  return helper.start(helper.v1model(parts), options)
end

describe("V1Model", function()
  it("sends the headers and the payload to egress_spec, unless that is 511", function()
    local switch = start {
      ingress = "s.egress_spec = (bit<9>) h.data.c; h.data.a = (bit<8>) s.ingress_port;",
      egress = "h.data.b = (bit<8>) s.egress_port; if (s.egress_port == 9) mark_to_drop(s);",
    }
    assert.equal("2:07020002ee", send(switch, 7, "0000 0002 ee"))
    assert.equal("", send(switch, 7, "0000 01ff"))
    assert.equal("", send(switch, 7, "0000 0009"))
  end)

  it("does not let egress choose another port", function()
    local switch = start {
      ingress = "s.egress_spec = 1;",
      egress = "s.egress_port = 2; s.egress_spec = (bit<9>) h.data.c;",
    }
    assert.equal("1:00000000", send(switch, 0, "0000 0000"))
    assert.equal("1:00000003", send(switch, 0, "0000 0003"))
  end)

  it("keeps the fields that the deprecated forms list, as the control leaves them", function()
    local switch = start {
      top = [[
        struct inner_t { bit<8> kept; bit<8> lost; }
        control Mirror(inout inner_t i, inout standard_metadata_t std) {
          apply { clone3(CloneType.I2E, 1, { i.kept, std.ingress_port }); }
        }]],
      meta = "inner_t inner; bit<8> passes;",
      ingress = [[
        m.passes = m.passes + 1; s.egress_spec = 511;
        if (m.passes == 1) resubmit({ m.passes, s });
        else { Mirror.apply(m.inner, s); m.inner = { m.passes, 9 }; }]],
      egress = "h.data = { m.inner.kept, m.inner.lost, (bit<16>) s.ingress_port };",
    }
    switch:set_clone_session(1, { port = 2 })
    assert.equal("2:02000007", send(switch, 7, "00000000"))
    switch = start {
      meta = "bit<8> kept; bit<8> lost;",
      ingress = "h.data.a = m.kept; h.data.b = m.lost;",
      egress = "if (m.kept == 0) { m = { 5, 6 }; recirculate({ m.kept }); }",
    }
    assert.equal("0:05000000", send(switch, 7, "00000000"))
  end)

  it("parses the clone of a resubmitted packet with the port of its arrival", function()
    local switch = start {
      states = "h.data.a = (bit<8>) s.ingress_port; transition accept; }",
      ingress = [[
        if (s.instance_type == 0) resubmit_preserving_field_list(0);
        else clone(CloneType.I2E, 1);]],
      egress = "h.data.c = s.egress_rid;",
    }
    switch:set_clone_session(1, { port = 2, instance = 9 })
    assert.equal("2:07000009 0:00000000", send(switch, 7, "00000000"))
  end)

  it("counts an egress clone at its length on arrival, and sums a payload as it is cut", function()
    local switch = start {
      top = "counter(1, CounterType.bytes) copies;",
      egress = [[
        if (s.instance_type == 0) { h.extra.setValid(); clone(CloneType.E2E, 1); truncate(6); }
        else { copies.count(0); mark_to_drop(s); }]],
      update = "update_checksum_with_payload(true, { 8w0, 8w0 }, h.data.c, HashAlgorithm.xor16);",
    }
    switch:set_clone_session(1, { port = 2 })
    assert.equal("0:000000070000", send(switch, 0, "00000000 0001 0002 0004 0008"))
    assert.equal(12, switch:counter("copies"):read(0).bytes)
  end)

  it("masks an entry as its key is masked, and takes a size of 0 for no limit", function()
    local switch = start {
      locals = [[
        action to(bit<9> port) { s.egress_spec = port; }
        table t {
          key = { h.data.a & 0x0f: exact; 0xf0 & h.data.b: ternary; } actions = { to; } size = 0;
        }]],
      ingress = "t.apply();",
    }
    assert(
      switch
        :table("t")
        :add { match = { 0xf1, { value = 0x2f, mask = 0x3c } }, action = "to", args = { 3 } }
    )
    assert.equal("3:a1e50000", send(switch, 0, "a1e50000"))
    assert.equal("0:a1d50000", send(switch, 0, "a1d50000"))
  end)

  it("changes and deletes an entry of the program that has bits outside its key's mask", function()
    local switch = start {
      locals = [[
        action to(bit<9> port) {}
        table t {
          key = { h.data.a & 0x0f: exact; } actions = { to; } entries = { 0xf1: to(1); }
        }]],
      ingress = "t.apply();",
    }
    local t = switch:table "t"
    assert(t:change { match = { 0xf1 }, action = "to", args = { 2 } })
    assert(switch:load(switch:dump()))
    assert.same({ port = 2 }, t:entries()[1].args)
    assert(t:clear())
    assert.same({}, t:entries())
  end)

  it("refuses a peak rate below the committed one", function()
    local meter = start({ locals = "meter(1, MeterType.bytes) k;" }):meter "k"
    local rates = { committed = { rate = 2, burst = 1 }, peak = { rate = 1, burst = 1 } }
    assert.equal("range", select(2, meter:set_rates(0, rates)).reason)
    assert.is_false(meter:rates(0))
  end)

  it("goes on after a parser error", function()
    local switch =
      start { ingress = "if (s.parser_error == error.PacketTooShort) s.egress_spec = 4;" }
    assert.equal("4:aabb", send(switch, 0, "aabb"))
  end)

  it("sets parser_error after the parser, whatever that wrote there", function()
    local switch = start {
      states = "s.parser_error = error.NoMatch; transition accept; }",
      ingress = "if (s.parser_error == error.NoError) h.data.a = 1;",
    }
    assert.equal("0:01000000", send(switch, 0, "00000000"))
  end)

  it("gives egress the length with added headers", function()
    local switch = start {
      ingress = "h.extra.setValid();",
      egress = "h.extra.x = (bit<8>) s.packet_length;",
    }
    assert.equal("0:0000000007aabb", send(switch, 0, "00000000 aabb"))
  end)

  it("multicasts in the group's order", function()
    local switch = start {
      ingress = "s.mcast_grp = h.data.c;",
      egress = "h.data.a = (bit<8>) s.egress_rid; h.data.b = (bit<8>) s.instance_type;",
    }
    switch:set_multicast_group(1, { { port = 5, instance = 9 }, 3 })
    assert.equal("5:09050001 3:00050001", send(switch, 0, "0000 0001"))
    assert.equal("", send(switch, 0, "0000 0002"))
  end)

  it("clones the packet as it came, with one field list", function()
    local switch = start {
      meta = "@field_list(1, 2) bit<8> kept; @field_list(3) bit<8> lost;",
      ingress = [[
        clone_preserving_field_list(CloneType.I2E, 5, 2);
        h.data.c = 0xffff; m.kept = 1; m.lost = 2; s.egress_spec = 1; truncate(3);]],
      egress = "h.data.a = m.kept; h.data.b = m.lost;",
    }
    assert.equal("1:0102ff", send(switch, 0, "0000 1234"))
    switch:set_clone_session(5, { port = 8 })
    assert.equal("8:01001234 1:0102ff", send(switch, 0, "0000 1234"))
  end)

  it("clones from egress after the original", function()
    local switch = start {
      egress = "h.data.a = h.data.a + 1; if (s.instance_type == 0) clone(CloneType.E2E, 1);",
    }
    switch:set_clone_session(1, { port = 2 })
    assert.equal("0:01000000 2:02000000", send(switch, 0, "00000000"))
  end)

  it("resubmits the old bytes and recirculates the new ones", function()
    local switch = start {
      meta = "@field_list(1) bit<8> passes;",
      ingress = [[
        h.data.a = h.data.a + 1; m.passes = m.passes + 1; h.data.b = m.passes;
        if (m.passes == 1) resubmit_preserving_field_list(1);]],
      egress = "if (m.passes == 2) recirculate_preserving_field_list(1);",
    }
    assert.equal("0:02030000", send(switch, 0, "00000000"))
  end)

  it("stops an endless recirculation at its limit, and undoes the packet", function()
    local switch = start({
      locals = "register<bit<8>>(1) r;",
      ingress = "r.write(0, 1);",
      egress = "recirculate_preserving_field_list(0);",
    }, { max_blocks = 50 })
    local outputs, failure = switch:send(0, "\0\0\0\0")
    assert.is_nil(outputs)
    assert.equal("error", failure.kind)
    contains(failure, "more than 50 blocks")
    assert.equal(0, switch:register("r"):read(0))
  end)

  it("stops an endless parser at its limit", function()
    local states = "transition spin; } state spin { transition spin; }"
    local _, failure = start({ states = states }, { max_steps = 30 }):send(0, "\0\0\0\0")
    assert.equal("error", failure.kind)
    contains(failure.message, "30")
    assert.is_number(failure.line)
  end)

  it("verifies and updates checksums", function()
    local switch = start {
      verify = "verify_checksum(true, { h.data.a, h.data.b }, h.data.c, HashAlgorithm.csum16);",
      ingress = "s.egress_spec = (bit<9>) s.checksum_error;",
      update = [[update_checksum_with_payload(true, { h.data.a, h.data.b }, h.data.c,
                                              HashAlgorithm.csum16);]],
    }
    assert.equal("0:1234edcb", send(switch, 0, "1234 edcb"))
    assert.equal("1:1234edca0001", send(switch, 0, "1234 0000 0001"))
  end)

  it("pads the data of a hash at the end", function()
    local ingress = "hash(h.data.c, HashAlgorithm.crc16, 16w1, { 12w0xabc }, 32w0x10000);"
    assert.equal("0:00006080", send(start { ingress = ingress }, 0, "00000000"))
  end)

  it("draws the same random numbers from the same seed", function()
    local program = helper.check(helper.v1model { ingress = "random(h.data.a, 8w16, 8w19);" })
    local function draws(seed)
      local switch, drawn = program:start { seed = seed }, ""
      for _ = 1, 40 do
        drawn = drawn .. send(switch, 0, "00000000"):match "^0:1([0-3])"
      end
      return drawn
    end
    assert.equal(draws(1), draws(1))
    assert.not_equal(draws(1), draws(2))
    assert.truthy(draws(1):find "0" and draws(1):find "3")
  end)

  it("keeps registers and counters, and ignores an index out of range", function()
    local switch = start {
      locals = "register<bit<16>>(4) r; counter(4, CounterType.bytes) n;",
      ingress = [[
        bit<32> i = (bit<32>) h.data.a; bit<16> old;
        r.read(old, i); r.write(i, h.data.c); h.data.c = old; n.count(i);]],
    }
    assert.equal("0:03000000", send(switch, 0, "0300 aaaa"))
    assert.equal("0:0300aaaaff", send(switch, 0, "0300 bbbb ff"))
    assert.equal("0:04000000", send(switch, 0, "0400 cccc"))
    assert.equal(0xbbbb, switch:register("r"):read(3))
    assert.same({ packets = 2, bytes = 9 }, switch:counter("I.n"):read(3))
  end)

  it("meters by simulated time", function()
    local switch =
      start { locals = "meter(1, MeterType.packets) k;", ingress = "k.execute_meter(0, h.data.a);" }
    local function color()
      return send(switch, 0, "00000000"):sub(4, 4)
    end
    assert.equal("0", color())
    local rates = { committed = { rate = 0.001, burst = 1 }, peak = { rate = 0.002, burst = 2 } }
    switch:meter("k"):set_rates(0, rates)
    assert.same(rates, switch:meter("k"):rates(0))
    assert.equal("012", color() .. color() .. color())
    switch:advance(500)
    assert.equal("12", color() .. color())
    switch:advance(500)
    assert.equal("0", color())
  end)

  it("counts and meters each hit of a table", function()
    local switch = start {
      locals = [[
        direct_counter(CounterType.packets) hits; direct_meter<bit<8>>(MeterType.bytes) k;
        action mark() { k.read(h.data.b); }
        table t { key = { h.data.a: exact; } actions = { mark; } counters = hits; meters = k; }]],
      ingress = "t.apply();",
    }
    local id = switch:table("t"):add { match = { a = 1 }, action = "mark" }
    local band = { rate = 0, burst = 5 }
    switch:meter("k"):set_rates(id, { committed = band, peak = band })
    assert.equal("0:01000000", send(switch, 0, "01ff0000"))
    assert.equal("0:01020000", send(switch, 0, "01ff0000"))
    assert.equal("0:02ff0000", send(switch, 0, "02ff0000"))
    assert.same({ packets = 2, bytes = 8 }, switch:counter("hits"):read(id))
  end)

  it("writes a direct meter's colour on every hit, and on no miss", function()
    local switch = start {
      locals = [[
        direct_meter<bit<8>>(MeterType.packets) k;
        action mark() { k.read(h.data.b); }
        action copy() { h.data.c[7:0] = h.data.b; }
        table t {
          key = { h.data.a: exact; } actions = { mark; copy; } meters = k; default_action = mark;
        }]],
      ingress = "t.apply();",
    }
    local id = switch:table("t"):add { match = { a = 1 }, action = "copy" }
    local band = { rate = 0, burst = 0 }
    switch:meter("k"):set_rates(id, { committed = band, peak = band })
    assert.equal("0:01020002", send(switch, 0, "01ff0000"))
    assert.equal("0:02ff0000", send(switch, 0, "02ff0000"))
  end)

  it("leaves a result untouched where there is none to give", function()
    local switch = start {
      locals = "meter(1, MeterType.packets) k; register<bit<16>>(1) r;",
      ingress = "k.execute_meter(1, h.data.a); random(h.data.b, 8w2, 8w1); r.read(h.data.c, 1);",
    }
    assert.equal("0:11223344", send(switch, 0, "11223344"))
  end)

  it("hashes no field of an invalid header", function()
    for data, expected in pairs {
      ["{ h.data.a, h.extra.x, h.data.b }"] = "1122",
      ["{ h.extra, { h.extra.x, h.data.b } }"] = "0022",
      ["(pair_t) { second = h.extra.x, first = h.data.a }"] = "0011",
      ["{ h.data.a, stack[h.data.c].x, stack[1].x }"] = "1133",
      ["{ h.data.a, h.extra.x + 1 }"] = "1101",
    } do
      local switch = start {
        top = "struct pair_t { bit<8> first; bit<8> second; }",
        locals = "extra_t[2] stack = { {#}, { 0x33 } };",
        ingress = ("hash(h.data.c, HashAlgorithm.identity, 16w0, %s, 32w65536);"):format(data),
      }
      assert.equal("0:1122" .. expected, send(switch, 0, "11220000"), data)
    end
  end)

  it("verifies no checksum that is in an invalid header", function()
    local switch = start {
      states = "transition select(h.data.a) { 1: more; default: accept; } }"
        .. "state more { p.extract(h.extra); transition accept; }",
      verify = "verify_checksum(true, { h.data.b }, h.extra.x, HashAlgorithm.identity);",
      ingress = "h.data.c = (bit<16>) s.checksum_error;",
    }
    assert.equal("0:0007000009", send(switch, 0, "00070000 09"))
    assert.equal("0:0107000109", send(switch, 0, "01070000 09"))
    assert.equal("0:0107000007", send(switch, 0, "01070000 07"))
  end)

  it("counts the length on arrival, also in egress", function()
    local switch = start {
      top = "counter(1, CounterType.bytes) k;",
      ingress = "h.extra.setValid();",
      egress = "k.count(0);",
    }
    send(switch, 0, "00000000")
    assert.equal(4, switch:counter("k"):read(0).bytes)
  end)

  it("keeps the state of externs in arrays and of those that a call constructs", function()
    local parts = {
      top = [[
        control Add(register<bit<8>> r, inout bit<8> x) {
          apply { bit<8> old = 0; r.read(old, 0); x = x + old; r.write(0, x); }
        }]],
      locals = "register<bit<8>>[2](1) pair; Add() add;",
      ingress = [[
        add.apply(register<bit<8>>(1), h.data.a);
        bit<8> old = 0;
        pair[h.data.c].read(old, 0);
        h.data.b = h.data.b + old;
        pair[h.data.c].write(0, h.data.b);]],
    }
    local switch, other = start(parts), start(parts)
    assert.equal("0:01010000", send(switch, 0, "01010000"))
    assert.equal("0:02010001", send(switch, 0, "01010001"))
    assert.equal("0:03010002", send(switch, 0, "01010002"))
    assert(other:load(switch:dump()))
    assert.equal("0:04020001", send(other, 0, "01010001"))
  end)

  it("dumps and loads entries whose data is known only at run time", function()
    local parts = {
      locals = [[
        action set(bit<8> value) { h.data.b = value; }
        table t {
          key = { h.data.a: exact; } actions = { set; }
          entries = { 1: set(h.data.a + 1); 2: set(9); }
          default_action = set(h.data.a + 2);
        }]],
      ingress = "t.apply();",
    }
    local switch, other = start(parts), start(parts)
    assert(switch:table("t"):delete { match = { 2 } })
    assert(other:load(switch:dump()))
    assert.equal("0:01020000", send(other, 0, "01000000"))
    assert.equal("0:02040000", send(other, 0, "02000000"))
  end)

  it("reports digests and log lines, and stops at a false assertion", function()
    local switch = start {
      ingress = [[
        digest(7, h.data); log_msg("a={} b={}", { h.data.a, h.data.b });
        assert(h.data.a != 0);]],
    }
    send(switch, 0, "0102 0003")
    assert.same({
      { kind = "digest", receiver = 7, data = { a = 1, b = 2, c = 3, ["$valid"] = true } },
      { kind = "log", text = "a=1 b=2" },
    }, switch:messages())
    local _, failure = switch:send(0, "\0\0\0\0")
    assert.equal("failure", failure.kind)
    contains(failure, "assert(h.data.a != 0)")
  end)
end)
