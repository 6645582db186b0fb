local helper = require "tests.arch.helper"

local send = helper.send

local function start(parts)
  return helper.start(helper.psa(parts))
end

local TO_PORT_1 = "send_to_port(o, (PortId_t) 1);"

describe("PSA", function()
  it("drops unless ingress says otherwise", function()
    local switch = start { ingress = "if (h.data.a == 1) " .. TO_PORT_1 }
    assert.equal("", send(switch, 0, "00000000"))
    assert.equal("1:01000000ee", send(switch, 0, "01000000 ee"))
  end)

  it("starts with a session to the CPU, which a dump can lack", function()
    local switch =
      start { ingress = "o.clone = true; o.clone_session_id = PSA_CLONE_SESSION_TO_CPU;" }
    assert.equal("4294967293:00000000", send(switch, 0, "00000000"))
    assert(switch:set_clone_session(0, nil) and switch:load(switch:dump()))
    assert.equal("", send(switch, 0, "00000000"))
  end)

  it("counts misses on the default action's cell, and egress at the length on arrival", function()
    local switch = start {
      locals = [[
        DirectCounter<bit<32>>(PSA_CounterType_t.BYTES) hits;
        action a() { hits.count(); }
        table t { actions = { a; } default_action = a; psa_direct_counter = hits; }]],
      ingress = "t.apply(); h.extra.setValid();" .. TO_PORT_1,
      top = "Counter<bit<32>, bit<1>>(1, PSA_CounterType_t.BYTES) sent;",
      egress = "sent.count(0);",
    }
    send(switch, 0, "00000000")
    assert(switch:load(switch:dump()))
    assert.same({ packets = 1, bytes = 4 }, switch:counter("hits"):read "default")
    assert.equal(4, switch:counter("sent"):read(0).bytes)
  end)

  it("multicasts with instances and the class of service", function()
    local switch = start {
      ingress = "multicast(o, (MulticastGroup_t) 4); o.class_of_service = (ClassOfService_t) 3;",
      egress = "h.data.c = (bit<16>) i.instance; h.data.a = (bit<8>) i.class_of_service;",
    }
    switch:set_multicast_group(4, { { port = 1, instance = 7 }, { port = 2, instance = 8 } })
    assert.equal("1:03000007 2:03000008", send(switch, 0, "00000000"))
  end)

  it("carries the metadata of normal and cloned packets", function()
    local switch = start {
      ingress = TO_PORT_1
        .. "o.clone = true; o.clone_session_id = (CloneSessionId_t) 1; h.data.b = 9;",
      ingress_deparser = "if (psa_clone_i2e(o)) cloned.tag = 1; if (psa_normal(o)) normal.tag = 2;",
      egress = [[
        h.data.a = m.tag; o.clone_session_id = (CloneSessionId_t) 2;
        o.clone = i.packet_path == PSA_PacketPath_t.NORMAL_UNICAST;]],
      egress_deparser = "if (psa_clone_e2e(o)) cloned.tag = 4;",
    }
    switch:set_clone_session(1, { port = 5 })
    switch:set_clone_session(2, { port = 6 })
    assert.equal("5:01000000 1:02090000 6:04090000", send(switch, 0, "00000000"))
  end)

  it("gives clones the class of service and the length of their session", function()
    local switch = start {
      ingress = "o.clone = true; o.clone_session_id = (CloneSessionId_t) 1;",
      egress = "h.data.a = (bit<8>) i.class_of_service;",
    }
    switch:set_clone_session(1, { port = 3, class_of_service = 7, truncate = 5 })
    assert.equal("3:0722334455", send(switch, 0, "11223344 5566"))
  end)

  it("carries the metadata of resubmitted and recirculated packets", function()
    local switch = start {
      ingress = [[
        h.data.a = h.data.a + 1; h.data.b = m.tag; o.resubmit = m.tag == 0;
        send_to_port(o, m.tag == 1 ? PSA_PORT_RECIRCULATE : (PortId_t) 3);]],
      ingress_deparser = "if (psa_resubmit(o)) resubmitted.tag = 1;",
      egress_deparser = "if (psa_recirculate(o, d)) recirculated.tag = 2;",
    }
    assert.equal("3:02020000", send(switch, 0, "00000000"))
  end)

  it("pads the data of hashes and checksums at the front", function()
    local switch = start {
      locals = [[
        Hash<bit<16>>(PSA_HashAlgorithm_t.CRC16) hash;
        Checksum<bit<16>>(PSA_HashAlgorithm_t.CRC16) sum;]],
      ingress = TO_PORT_1 .. [[
        sum.update(4w0xa); sum.update(8w0xbc);
        h.data.c = h.data.a == 0 ? hash.get_hash(12w0xabc) : sum.get();]],
    }
    assert.equal("1:00001107", send(switch, 0, "00000000"))
    assert.equal("1:01001107", send(switch, 0, "01000000"))
  end)

  it("starts an Internet checksum afresh for each packet", function()
    local switch = start {
      locals = "InternetChecksum() sum;",
      ingress = TO_PORT_1 .. "sum.add(h.data); sum.subtract(16w1); h.data.c = sum.get();",
    }
    assert.equal("1:ffffedcc", send(switch, 0, "ffff 1234"))
    assert.equal("1:ffffedcc", send(switch, 0, "ffff 1234"))
  end)

  it("has registers with initial values, direct counters, aware meters and digests", function()
    local switch = start {
      locals = [[
        Register<bit<8>, bit<8>>(2, 0x55) r; Digest<bit<8>>() learn;
        Meter<bit<8>>(1, PSA_MeterType_t.PACKETS) k;
        DirectCounter<bit<32>>(PSA_CounterType_t.PACKETS) n;
        action count() { n.count(); }
        table t {
          key = { h.data.a: exact; } actions = { count; NoAction; } psa_direct_counter = n;
        }]],
      ingress = TO_PORT_1 .. [[
        t.apply(); h.data.b = r.read(1); r.write(1, h.data.a); learn.pack(h.data.a);
        if (k.execute(0, PSA_MeterColor_t.YELLOW) == PSA_MeterColor_t.YELLOW) h.data.c = 1;]],
    }
    local counted = switch:table("t"):add { match = { 1 }, action = "count" }
    local uncounted = switch:table("t"):add { match = { 2 }, action = "NoAction" }
    assert.equal("1:01550001", send(switch, 0, "01000000"))
    assert.equal("1:02010001", send(switch, 0, "02000000"))
    assert.same({ { kind = "digest", name = "I.learn", data = 2 } }, switch:messages())
    assert.equal(1, switch:counter("n"):read(counted).packets)
    assert.equal(0, switch:counter("n"):read(uncounted).packets)
  end)
end)
