local helper = require "tests.arch.helper"

local send = helper.send

describe("eBPF", function()
  it("passes accepted packets unchanged, on their own port", function()
    local switch = helper.start(helper.ebpf {
      locals = "CounterArray(4, false) n;",
      filter = "pass = h.data.a == 1; h.data.b = 9; n.increment(2); n.add(2, 10);",
    })
    assert.equal("3:01000000ee", send(switch, 3, "01000000 ee"))
    assert.equal("", send(switch, 3, "02000000"))
    assert.equal("", send(switch, 3, "01"))
    assert.equal(22, switch:counter("n"):read(2).packets)
  end)

  it("takes the externs of p4c's samples from a file", function()
    local program = helper.check(helper.ebpf {
      top = "extern bit<16> compute_hash(in bit<32> a, in bit<32> b);",
      filter = "pass = compute_hash(0x01020304, 0x05060708) == h.data.c;",
    })
    local switch = assert(program:start { externs = "examples/p4c-externs.lua" })
    assert.equal("0:00009c2f", send(switch, 0, "0000 9c2f"))
    assert.equal("", send(switch, 0, "0000 9c2e"))
  end)
end)

describe("uBPF", function()
  local function start(parts)
    return helper.start(helper.ubpf(parts))
  end

  it("obeys the last mark, and sends a rejected packet unchanged", function()
    local switch = start {
      pipeline = "s.output_port = 2; mark_to_drop(); if (h.data.a == 1) mark_to_pass();",
    }
    assert.equal("2:01000000", send(switch, 1, "01000000"))
    assert.equal("", send(switch, 1, "00000000"))
    assert.equal("0:aa", send(switch, 1, "aa"))
  end)

  it("leaves the old bytes where a header does not fit a truncated packet", function()
    local switch = start { pipeline = "truncate((bit<32>) h.data.a); h.data.b = 0xff;" }
    assert.equal("0:05ff2233aa", send(switch, 0, "05112233 aabb"))
    assert.equal("0:031122", send(switch, 0, "03112233 aabb"))
    assert.equal("0:00ff2233aabb", send(switch, 0, "00112233 aabb"))
  end)

  it("has registers and incremental checksums", function()
    local switch = start {
      locals = "Register<bit<16>, bit<32>>(1) r;",
      pipeline = "h.data.c = r.read(1000); r.write(1000, csum_replace2(0x1234, 1, 2));",
    }
    assert.equal("0:00000000", send(switch, 0, "0000ffff"))
    assert.equal("0:00001233", send(switch, 0, "0000ffff"))
  end)
end)
