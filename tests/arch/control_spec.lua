local helper = require "tests.arch.helper"
local support = require "tests.support"

local send, contains, raises = helper.send, support.contains, support.raises

describe("the control plane", function()
  local program, switch
  setup(function()
    program = helper.check(helper.v1model {
      meta = "bit<128> wide; int<8> signed;",
      parser_locals = "value_set<bit<8>>(2) tagged;",
      states = [[
        transition select(h.data.a) { tagged: tag; default: accept; } }
        state tag { p.extract(h.extra); transition accept; }]],
      locals = [[
        register<bit<128>>(2) cells; meter(2, MeterType.bytes) k;
        direct_counter(CounterType.packets) hits;
        action out_port(bit<9> port) { s.egress_spec = port; }
        @name(".routes") table routes {
          key = { h.data.c: lpm; } actions = { out_port; } size = 3; counters = hits;
        }
        table acl {
          key = { h.data.a: ternary; h.data.b: range; m.wide: ternary; m.signed: optional; }
          actions = { out_port; @defaultonly NoAction; }
        }
        table fixed {
          key = { h.extra.isValid(): exact; } actions = { out_port; NoAction; }
          const entries = { true: out_port(20); } const default_action = NoAction();
        }]],
      ingress = "routes.apply(); acl.apply(); fixed.apply();",
    })
  end)
  before_each(function()
    switch = assert(program:start { trace = true })
  end)

  local function route(value, prefix, port)
    local match = { ["h.data.c"] = { value = value, prefix = prefix } }
    return { match = match, action = "I.out_port", args = { port = port } }
  end

  local function rule(match, priority)
    return { match = match, priority = priority, action = "out_port", args = { priority } }
  end

  local function port_for(hex)
    return tonumber(send(switch, 0, hex):match "^%d+")
  end

  local function reason(result, refusal)
    return not result and refusal.reason
  end

  it("adds, changes, lists and deletes entries", function()
    local routes = switch:table "routes"
    routes:add(route(0x1200, 8, 1))
    local id = routes:add(route(0x1230, 12, 2))
    assert.same({ 1, 2, 0 }, { port_for "00001200", port_for "00001234", port_for "00001300" })
    assert(routes:change(route(0x1230, 12, 3)))
    assert(routes:delete(route(0x1200, 8)))
    assert(routes:set_default { action = "out_port", args = { 4 } })
    assert.same({ 4, 3 }, { port_for "00001200", port_for "00001234" })
    local expected = route(0x1230, 12, 3)
    expected.id = id
    assert.same({ expected }, routes:entries())
    assert.same({ action = "I.out_port", args = { port = 4 } }, routes:default())
  end)

  it("prefers the larger priority", function()
    local acl = switch:table "acl"
    acl:add(rule({}, 1))
    acl:add(rule({ b = { low = 5, high = 9 } }, 3))
    acl:add(rule({ a = { value = 1, mask = 1 } }, 2))
    assert.same({ 1, 2, 3 }, { port_for "00000000", port_for "03000000", port_for "03090000" })
  end)

  it("refuses what the switch cannot do", function()
    local routes, fixed = switch:table "routes", switch:table "fixed"
    assert(routes:add(route(0x1000, 4, 1)))
    assert.equal("duplicate", reason(routes:add(route(0x1fff, 4, 2))))
    assert.equal("missing", reason(routes:delete(route(0x2000, 4))))
    assert.equal("range", reason(routes:add(route(0x2000, 4, 512))))
    assert.equal("range", reason(routes:add(route(0x2000, 17, 1))))
    assert(routes:add(route(0x2000, 4, 1)) and routes:add(route(0x3000, 4, 1)))
    assert.equal("full", reason(routes:add(route(0x4000, 4, 1))))
    assert(routes:delete(route(0x3000, 4)) and routes:add(route(0x4000, 4, 1)))
    assert.equal("constant", reason(fixed:add { match = { false }, action = "NoAction" }))
    assert.equal("constant", reason(fixed:set_default { action = "out_port", args = { 1 } }))
    assert.equal("action", reason(switch:table("acl"):add { match = {}, action = "NoAction" }))
    assert.equal("range", reason(switch:register("cells"):write(2, 0)))
  end)

  it("raises on misuse, with the near names", function()
    local routes = switch:table "routes"
    raises("no table `route`; did you mean `routes`", switch.table, switch, "route")
    raises("no key `d`", routes.add, routes, rule({ d = 1 }, 1))
    raises("needs the argument `port`", routes.add, routes, { match = {}, action = "out_port" })
    raises("cannot take a mask", routes.delete, routes, { match = { { value = 1, mask = 1 } } })
    raises("a port must be", switch.send, switch, -1, "")
    raises("snapshot of this switch", switch.restore, switch, program:start():snapshot())
  end)

  it("fills value sets", function()
    assert.equal(0, port_for "81000000ff")
    assert(switch:value_set("tagged"):set { 7, { value = 0x80, mask = 0x80 } })
    assert.equal(20, port_for "81000000ff")
    assert.same({ 7, { value = 0x80, mask = 0x80 } }, switch:value_set("tagged"):members())
    assert.equal("full", reason(switch:value_set("tagged"):set { 1, 2, 3 }))
  end)

  it("restores a snapshot", function()
    local empty = switch:snapshot()
    switch:table("routes"):add(route(0, 0, 5))
    local routed = switch:snapshot()
    switch:restore(empty)
    assert.equal(0, port_for "00000000")
    switch:restore(routed)
    assert.equal(5, port_for "00000000")
  end)

  it("tells a packet's story as data", function()
    switch:table("routes"):add(route(0x1200, 8, 6))
    send(switch, 1, "0000 1234")
    local first = {}
    for _, event in ipairs(switch:trace()) do
      first[event.kind] = first[event.kind] or event
    end
    assert.equal("start", first.state.name)
    assert.equal(0x1234, first.extract.value.c)
    assert.same({ ["h.data.c"] = 0x1234 }, first.table.keys)
    assert.same({ value = 0x1200, prefix = 8 }, first.table.entry.match["h.data.c"])
    assert.is_number(first.table.line)
    assert.same({ port = 6 }, first.action.args)
    assert.equal(6, first.output.port)
  end)

  describe("a dump", function()
    local WIDE = "0xfedcba9876543210fedcba9876543210"
    local RATES = { committed = { rate = 0.5, burst = 1 }, peak = { rate = 1, burst = 2 } }

    local function assert_configured(loaded)
      local entry = loaded:table("routes"):entries()[1]
      assert.same(route(0x1200, 8, 6).match, entry.match)
      assert.same({ packets = 1, bytes = 4 }, loaded:counter("hits"):read(entry.id))
      assert.same({ ["m.wide"] = WIDE, ["m.signed"] = -3 }, loaded:table("acl"):entries()[1].match)
      assert.same({ port = 9 }, loaded:table("acl"):default().args)
      assert.equal(WIDE, loaded:register("cells"):read(1))
      assert.same(RATES, loaded:meter("k"):rates(1))
      assert.same({ 7 }, loaded:value_set("tagged"):members())
      assert.same({ { port = 2, instance = 3 } }, loaded:clone_session(1))
      assert.same({ "\xff", math.maxinteger }, loaded:state("mine")[5])
      assert.equal(12, loaded:now())
    end

    it("loads again", function()
      local routes = switch:table "routes"
      assert(routes:add(route(0, 0, 1)) and routes:clear() and routes:add(route(0x1200, 8, 6)))
      switch:table("acl"):add(rule({ wide = WIDE, signed = -3 }, 1))
      switch:table("acl"):set_default { action = "out_port", args = { 9 } }
      switch:register("cells"):write(1, WIDE)
      switch:meter("k"):set_rates(nil, RATES)
      switch:value_set("tagged"):set { 7 }
      switch:set_multicast_group(4, { { port = 2, instance = 3 } })
      switch:set_clone_session(1, { group = 4 })
      switch:state("mine")[5] = { "\xff", math.maxinteger }
      switch:advance(12)
      send(switch, 0, "0000 1234")
      local other = program:start()
      other:register("cells"):write(0, 1)
      assert(other:load(switch:dump()))
      assert_configured(other)
      assert.equal(0, other:register("cells"):read(0))
    end)

    it("keeps the program's own entries in their order, with what became of them", function()
      local with_entries = helper.check(helper.v1model {
        locals = [[
          action to(bit<9> port) { s.egress_spec = port; }
          table t {
            key = { h.data.a: ternary; } actions = { to; }
            entries = { 1: to(1); 2: to(2); const 3: to(3); }
          }]],
        ingress = "t.apply();",
      })
      local first, second = with_entries:start(), with_entries:start()
      local changed, deleted = table.unpack(first:table("t"):entries())
      changed.args.port = 9
      assert(first:table("t"):change(changed) and first:table("t"):delete(deleted))
      assert(second:load(first:dump()))
      assert.same(first:table("t"):entries(), second:table("t"):entries())
    end)

    it("of version 1 still loads", function()
      local file <close> = assert(io.open "tests/arch/dump-version-1.json")
      assert(switch:load(file:read "a"))
      assert_configured(switch)
    end)

    it("of version 1 keeps two entries that differ only outside a key's mask", function()
      local function start(key)
        local locals = 'table t { key = { %s: exact @name("a"); } actions = { NoAction; } }'
        return helper.start(helper.v1model { locals = locals:format(key), ingress = "t.apply();" })
      end
      local plain, masked = start "h.data.a", start "h.data.a & 0x0f"
      for _, value in ipairs { 0x01, 0xf1 } do
        assert(plain:table("t"):add { match = { value }, action = "NoAction" })
      end
      assert(masked:load((plain:dump():gsub('"version":2', '"version":1'))))
      assert.equal(plain:dump(), masked:dump())
      assert(masked:table("t"):delete { match = { 0xf1 } })
      assert.same({ a = 1 }, masked:table("t"):entries()[1].match)
    end)

    it("that is damaged, newer or foreign changes nothing", function()
      switch:register("cells"):write(0, 1)
      local dump = switch:dump()
      for text, complaint in pairs {
        [dump:sub(1, -9)] = "not JSON",
        ["[]"] = "not a switch's dump",
        [dump:gsub('"version":2', '"version":3')] = "version 3",
        [dump:gsub("I%.cells", "I.gone")] = "no register `I.gone`",
        [dump:gsub('"index":0', '"index":2')] = "out of range",
      } do
        contains(select(2, switch:load(text)), complaint)
        assert.equal(dump, switch:dump())
      end
    end)
  end)
end)
