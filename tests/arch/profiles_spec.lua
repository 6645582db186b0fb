local arch = require "p4spectec.arch"
local helper = require "tests.arch.helper"
local support = require "tests.support"

local send, contains, raises = helper.send, support.contains, support.raises

local function to(port)
  return { action = "to", args = { port } }
end

local function reason(_, refusal)
  return refusal.reason
end

describe("an action selector", function()
  local program, switch, hops, routes
  setup(function()
    program = helper.check(helper.v1model {
      locals = [[
        action_selector(HashAlgorithm.crc16_custom, 8, 4) hops; action_profile(8) plain;
        direct_counter(CounterType.packets) hits;
        action to(bit<9> port) { s.egress_spec = port; }
        action mark() { h.data.b = 0xff; }
        table routes {
          key = { h.data.a: exact; h.extra.x: selector; h.data.c: selector; }
          actions = { to; } implementation = hops; counters = hits;
        }
        table first { key = { h.data.b: exact; } actions = { to; mark; } implementation = plain; }
        table second { key = { h.data.c: exact; } actions = { mark; } implementation = plain; }]],
      ingress = [[
        switch (routes.apply().action_run) { to: { h.data.a = 0xee; } }
        first.apply(); second.apply();]],
    })
  end)
  before_each(function()
    switch = assert(program:start { trace = true })
    hops, routes = switch:action_profile "hops", switch:table "routes"
    for port = 10, 13 do
      assert.equal(port - 10, hops:add_member(to(port)))
    end
    assert.equal(0, hops:add_group { members = { 3, 0, 2 } })
    assert(routes:add { match = { 1 }, group = 0 })
  end)

  local function port_for(loaded, c)
    return loaded:send(0, (">I1I1I2"):pack(1, 0, c))[1].port
  end

  it(
    "picks by the hash of the valid selector keys, among members in the order of their ids",
    function()
      for c = 1, 12 do
        assert.equal(
          ({ 10, 12, 13 })[arch.hash.crc16((">I2"):pack(c)) % 3 + 1],
          port_for(switch, c)
        )
      end
      assert.equal(12, switch:counter("hits"):read(0).packets)
    end
  )

  it("has entries and defaults with a member, a group or an action", function()
    assert(routes:add { match = { 2 }, member = 1 })
    assert(routes:add { match = { 3 }, action = "to", args = { 7 } })
    assert.equal("11:ee000000", send(switch, 0, "02000000"))
    assert.equal("7:ee000000", send(switch, 0, "03000000"))
    assert(hops:change_member(1, to(21)) and routes:set_default { member = 1 })
    assert.equal("21:ee000000", send(switch, 0, "09000000"))
    assert.same({ member = 1 }, routes:default())
    assert.same({ id = 0, match = { ["h.data.a"] = 1 }, group = 0 }, routes:entries()[1])
    assert(routes:reset_default())
    assert.equal("0:09000000", send(switch, 0, "09000000"))
  end)

  it("runs no action for an empty group, and tells each choice in the trace", function()
    local function choice()
      for _, event in ipairs(switch:trace()) do
        if event.kind == "member" then return event.text end
      end
    end
    assert(hops:change_group(0, { members = { 1 } }))
    send(switch, 0, "01000000")
    assert.equal("member 1 of group 0 of I.hops", choice())
    assert(hops:change_group(0, {}))
    assert.equal("0:01000000", send(switch, 0, "01000000"))
    assert.equal("no member of group 0 of I.hops", choice())
  end)

  it("gives out the lowest free id, and keeps what is in use", function()
    assert(hops:delete_member(1))
    assert.equal(7, hops:add_member { id = 7, action = "to", args = { 1 } })
    assert.same({ 1, 4 }, { hops:add_member(to(1)), hops:add_member(to(1)) })
    assert.equal("duplicate", reason(hops:add_member { id = 7, action = "to", args = { 1 } }))
    assert.equal("duplicate", reason(hops:add_group { members = { 1, 1 } }))
    assert.equal("missing", reason(hops:add_group { members = { 5 } }))
    assert.equal("missing", reason(hops:change_member(5, to(1))))
    assert.equal("missing", reason(routes:add { match = { 2 }, group = 1 }))
    assert.equal("range", reason(hops:add_member(to(512))))
    assert.equal("used", reason(hops:delete_member(0)))
    assert.equal("used", reason(hops:delete_group(0)))
    assert(routes:clear() and hops:delete_group(0) and hops:delete_member(0))
    assert.same({}, hops:groups())
  end)

  it("is not needed for members, which tables may share", function()
    local plain, first, second =
      switch:action_profile "plain", switch:table "first", switch:table "second"
    assert.same({ first, second }, plain.tables)
    assert(second:add { match = { 5 }, member = plain:add_member { action = "mark" } })
    assert.equal("0:00ff0005", send(switch, 0, "00000005"))
    assert(plain:change_member(0, to(1)))
    contains(select(2, switch:send(0, "\0\0\0\5")).message, "which table `I.second` does not list")
    raises("has no selector", plain.add_group, plain)
    raises("only one of", first.add, first, { match = { 1 }, member = 0, action = "mark" })
  end)

  local POLYNOMIAL = { polynomial = 0x1021, initial = 0xffff }

  local function assert_loaded(text)
    local loaded = assert(program:start())
    assert(loaded:load(text))
    assert.same({ { id = 0, members = { 0, 2, 3 } } }, loaded:action_profile("hops"):groups())
    assert.same({ member = 3 }, loaded:table("routes"):default())
    assert.same({ { port = 4, instance = 9 }, { port = 5, instance = 0 } }, loaded:clone_session(1))
    local ccitt = arch.hash.crc { width = 16, polynomial = 0x1021, initial = 0xffff }
    for c = 1, 6 do
      assert.equal(({ 10, 12, 13 })[ccitt((">I2"):pack(c)) % 3 + 1], port_for(loaded, c))
    end
  end

  it("is part of a dump", function()
    assert(hops:delete_member(1) and routes:set_default { member = 3 })
    assert(switch:crc("hops"):set(POLYNOMIAL))
    switch:set_clone_session(1, { replicas = { { port = 4, instance = 9 }, 5 } })
    assert_loaded(switch:dump())
  end)

  it("loads from a stored dump of version 2", function()
    assert_loaded(support.read "tests/arch/dump-version-2.json")
  end)
end)

describe("an extern in a table's property", function()
  it("goes by the table's name, and by the property's @name", function()
    local switch = helper.start(helper.v1model {
      locals = [[
        table t {
          key = { h.data.a: exact; } actions = { NoAction; }
          @name("ap") implementation = action_profile(8);
          @name(".hits") counters = direct_counter(CounterType.packets);
        }]],
      ingress = "t.apply();",
    })
    assert.equal("I.t.implementation", switch:action_profile("ap").name)
    assert.equal(switch:counter "t.counters", switch:counter "hits")
  end)
end)

describe("a PSA action selector", function()
  it("hashes with its own algorithm, of which 32 bits count", function()
    local switch = helper.start(helper.psa {
      locals = [[
        ActionSelector(PSA_HashAlgorithm_t.IDENTITY, 8, 16) hops;
        action to(PortId_t port) { send_to_port(o, port); }
        table t {
          key = { h.data.a: selector; (bit<32>) h.data.b: selector @name("b"); }
          actions = { to; } psa_implementation = hops;
        }]],
      ingress = "t.apply();",
    })
    local hops = switch:action_profile "hops"
    local members = { hops:add_member(to(1)), hops:add_member(to(2)), hops:add_member(to(3)) }
    assert(switch:table("t"):set_default { group = hops:add_group { members = members } })
    assert.equal("2:00040000", send(switch, 0, "00040000"))
    assert.equal("3:01050000", send(switch, 0, "01050000"))
  end)
end)

describe("a custom CRC", function()
  it("is one for each call, under p4c's name, with the check values of the catalogue", function()
    local switch = helper.start(helper.v1model {
      top = [[
        const bit<72> DIGITS = 0x313233343536373839;
        #define SUM(to, by) hash(to, HashAlgorithm.by, 1w0, { DIGITS }, 33w1 << 32)]],
      meta = "bit<16> a; bit<32> b; bit<32> c; bit<32> d;",
      verify = "verify_checksum(false, { h.data.a }, h.data.c, HashAlgorithm.crc16_custom);",
      update = "update_checksum(false, { h.data.a }, h.data.c, HashAlgorithm.csum16);",
      locals = "action a() { SUM(m.a, crc16_custom); SUM(m.b, crc32); SUM(m.c, crc32_custom); }",
      ingress = "a(); SUM(m.d, crc32_custom); digest(0, m);",
    })
    local names = {}
    for index, crc in ipairs(switch:list "crc") do
      names[index] = crc.name .. ":" .. crc.width
    end
    assert.same({ "calc:16", "calc_1:32", "calc_2:32", "calc_4:16" }, names)
    local function sums()
      send(switch, 0, "00000000")
      return switch:messages()[1].data
    end
    assert.same({ a = 0xbb3d, b = 0xcbf43926, c = 0xcbf43926, d = 0xcbf43926 }, sums())
    local castagnoli = { polynomial = 0x1edc6f41, initial = 0xffffffff, final_xor = 0xffffffff }
    castagnoli.reflect_input, castagnoli.reflect_output = true, true
    assert(switch:crc("calc_1"):set(castagnoli))
    assert(switch:crc("calc"):set { polynomial = 0x1021, initial = 0xffff })
    assert.same({ a = 0x29b1, b = 0xcbf43926, c = 0xe3069283, d = 0xcbf43926 }, sums())
    assert(switch:crc("calc"):set { polynomial = 0x1021, initial = 0xffff, reflect_output = true })
    assert.equal(0x8d94, sums().a) -- 0x29b1, backwards
    assert.equal("range", reason(switch:crc("calc"):set { polynomial = 0x11021 }))
  end)
end)
