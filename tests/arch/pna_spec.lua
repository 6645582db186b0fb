local arch = require "p4spectec.arch"
local helper = require "tests.arch.helper"
local support = require "tests.support"

local send, contains = helper.send, support.contains

local SECOND = 1000000

local function start(parts)
  return helper.start(helper.pna(parts), { trace = true })
end

describe("PNA", function()
  it("obeys the last forwarding call, and tells network ports from those of hosts", function()
    local switch = start {
      control = [[
        h.data.b = SelectByDirection(is_net_port(i.input_port), 8w1, 8w2);
        if (is_host_port(i.input_port)) h.data.c = 1;
        if (h.data.a[0:0] == 1) drop_packet();
        if (h.data.a[1:1] == 1) send_to_port((PortId_t) 9);
        if (h.data.a[2:2] == 1) drop_packet();]],
    }
    assert.equal("0:00010000ee", send(switch, 3, "00000000 ee"))
    assert.equal("", send(switch, 3, "01000000"))
    assert.equal("9:03020001", send(switch, 4, "03000000"))
    assert.equal("", send(switch, 4, "07000000"))
    switch:state("network_ports")[3], switch:state("network_ports")[4] = nil, true
    assert(switch:load(switch:dump()))
    assert.equal("0:00020001", send(switch, 3, "00000000"))
    assert.equal("0:00010000", send(switch, 4, "00000000"))
  end)

  it("tells the control of a parser's error and of the time", function()
    local switch = start {
      control = [[
        if (i.parser_error == error.PacketTooShort)
          send_to_port((PortId_t) (bit<32>) (bit<64>) i.timestamp);]],
    }
    switch:advance(6)
    assert.equal("6:ab", send(switch, 0, "ab"))
  end)

  it("mirrors once for each slot, also a packet that it drops", function()
    local switch = start {
      control = [[
        mirror_packet((MirrorSlotId_t) 1, (MirrorSessionId_t) 9);
        mirror_packet((MirrorSlotId_t) 1, (MirrorSessionId_t) 2);
        mirror_packet((MirrorSlotId_t) 0, (MirrorSessionId_t) 1);
        h.data.a = 0xff; drop_packet();]],
    }
    switch:set_clone_session(1, { port = 5, truncate = 2 })
    switch:set_clone_session(2, { port = 6, pre_modify = true })
    switch:set_clone_session(9, { port = 7 })
    assert.equal("5:ff02 6:01020304", send(switch, 0, "01020304"))
  end)

  it("runs the draft's four blocks, with passes and directions", function()
    local switch = start {
      top = [[
        control Pre(in H h, inout M m, in pna_pre_input_metadata_t i,
                    inout pna_pre_output_metadata_t o) {
          apply { m.tag = (bit<8>) (bit<3>) i.pass; }
        }
        control Old(packet_out p, in H h, in M m, in pna_main_output_metadata_t o) {
          apply { p.emit(h); }
        }]],
      control = [[
        h.data.a = h.data.a + m.tag; h.data.b = SelectByDirection(i.direction, 8w1, 8w2);
        if (m.tag < 3) recirculate(); else if (i.recirculated) send_to_port(i.input_port);]],
      blocks = "P(), Pre(), C(), Old()",
    }
    assert.equal("7:06020000", send(switch, 7, "00000000"))
  end)

  it("has PSA's externs, and DPDK's additions", function()
    local switch = start {
      header = "dpdk/pna.p4",
      locals = [[
        Counter<bit<32>, bit<8>>(1, PNA_CounterType_t.BYTES) seen;
        Hash<bit<32>>(PNA_HashAlgorithm_t.TOEPLITZ) rss; ipsec_accelerator() ipsec;]],
      control = [[
        seen.count(0, 100);
        if (h.data.a == 1) ipsec.enable();
        send_to_port((PortId_t) rss.get_hash({ 32w0x420995bb, 32w0xa18e6450 }));]],
    }
    -- The first IPv4 example of the RSS verification suite: 66.9.149.187 to 161.142.100.80.
    assert.equal(0x323e8fc2 .. ":00000000", send(switch, 0, "00000000"))
    assert.equal("", send(switch, 0, "01000000"))
    assert.equal(200, switch:counter("seen"):read(0).bytes)
    assert.equal(0, arch.hash.toeplitz(("\0"):rep(100)))
  end)
end)

describe("a PNA table with add_on_miss", function()
  -- `a` is the flow, and `b` an expire time profile. `c` shows the flow's id, or how adding went.
  local function learner(properties)
    return start {
      header = "bmv2/pna.p4",
      top = "struct flow_t { FlowId_t id; }",
      locals = [[
        @name("found") action known(FlowId_t id) {
          update_expire_info(h.data.c != 0, h.data.c == 2, (ExpireTimeProfileId_t) h.data.b);
          h.data.c = 0x100 + (bit<16>) (bit<32>) id;
        }
        action learn() {
          h.data.c = (bit<16>) add_entry_if(h.data.c == 0, "known",
            (flow_t) { allocate_flow_id() }, (ExpireTimeProfileId_t) h.data.b);
        }
        table flows {
          key = { h.data.a: exact; } actions = { @tableonly known; @defaultonly learn; }
          const default_action = learn; add_on_miss = true; ]] .. properties .. "}",
      control = "flows.apply();",
    }
  end

  local AUTO_DELETE = "pna_idle_timeout = PNA_IdleTimeout_t.AUTO_DELETE;"

  local function flows(switch)
    local found = {}
    for index, entry in ipairs(switch:table("flows"):entries()) do
      found[index] = entry.match["h.data.a"]
    end
    return found
  end

  it("learns until it is full, and keeps its entries without a timeout", function()
    local switch = learner "size = 2;"
    assert.equal("0:07000000", send(switch, 0, "07000000"))
    assert.equal("0:08000001", send(switch, 0, "08000009"))
    assert.equal("0:08000000", send(switch, 0, "08000000"))
    assert.equal("0:09000001", send(switch, 0, "09000000"))
    assert(switch:table("flows"):restart_timer(1, SECOND))
    switch:advance(100000 * SECOND)
    assert.same({}, switch:messages())
    assert.equal("0:08000102", send(switch, 0, "08000002"))
  end)

  it("tells of success as a bool, or by the constant, in the draft's header", function()
    local switch = start {
      locals = [[
        action learn() {
          bool first = add_entry("NoAction", {}, (ExpireTimeProfileId_t) 0);
          AddEntryErrorStatus_t again = add_entry("NoAction", {}, (ExpireTimeProfileId_t) 0);
          if (first && again == ADD_ENTRY_NOT_DONE) h.data.b = 1;
        }
        table t {
          key = { h.data.a: exact; } actions = { NoAction; learn; }
          default_action = learn; add_on_miss = true;
        }]],
      control = "t.apply();",
    }
    assert.equal("0:00010000", send(switch, 0, "00000000"))
    assert.equal("0:00000000", send(switch, 0, "00000000"))
  end)

  it("forgets an entry at its time, which only the program puts off", function()
    local switch = learner(AUTO_DELETE)
    for flow = 1, 4 do
      send(switch, 0, ("%02x 01 0000"):format(flow)) -- 30 seconds
    end
    switch:advance(15 * SECOND)
    send(switch, 0, "01 00 0000")
    send(switch, 0, "02 00 0001")
    send(switch, 0, "03 00 0002") -- 10 seconds from now
    switch:advance(10 * SECOND - 1)
    assert.same({ 1, 2, 3, 4 }, flows(switch))
    switch:advance(1)
    assert.same({ 1, 2, 4 }, flows(switch))
    assert(switch:load(switch:dump()))
    switch:advance(5 * SECOND)
    assert.same({ 2 }, flows(switch))
    switch:advance(15 * SECOND)
    assert.same({}, flows(switch))
  end)

  it("notifies once of each idle entry, in the order of their times", function()
    local switch = learner "pna_idle_timeout = PNA_IdleTimeout_t.NOTIFY_CONTROL;"
    local table, expected = switch:table "flows", {}
    for flow = 1, 60 do
      local timeout = flow * 37 % 61
      assert(table:add { match = { flow }, action = "known", args = { 0 }, timeout = timeout })
      expected[timeout] = flow
    end
    assert(table:delete { match = { expected[60] } })
    switch:advance(100)
    local messages = switch:messages()
    assert.equal(59, #messages)
    for index, message in ipairs(messages) do
      assert.same({ "timeout", expected[index] }, { message.kind, message.entry.match["h.data.a"] })
    end
    assert(switch:load(switch:dump()) and switch:advance(100))
    assert.same({ {}, 59 }, { switch:messages(), #flows(switch) })
  end)

  it("takes its times from the control plane, and names a profile that is missing", function()
    local switch = learner "idle_timeout_with_auto_delete = true;"
    contains(select(2, switch:send(0, "\1\200\0\0")).message, "no expire time profile 200")
    switch:state("expire_times")[200] = 5
    assert(switch:table("flows"):add { match = { 2 }, action = "known", args = { 0 } })
    send(switch, 0, "01 c8 0000")
    send(switch, 0, "02 c8 0002")
    assert.equal(5, switch:table("flows"):entries()[1].expires)
    switch:advance(5)
    assert.same({}, flows(switch))
  end)
end)
