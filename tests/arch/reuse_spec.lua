-- The kit uses its boxes, sites and tables again for each packet. None of that may show.

local arch = require "p4spectec.arch"
local helper = require "tests.arch.helper"
local p4spectec = require "p4spectec"

describe("what a packet leaves behind", function()
  local COUNTING = helper.v1model {
    locals = "counter(4, CounterType.packets_and_bytes) c;",
    ingress = "c.count(1); hash(h.data.c, HashAlgorithm.crc16, 16w0, { h.data.a }, 32w999);",
  }

  it("does not change a snapshot", function()
    local switch = helper.start(COUNTING)
    helper.send(switch, 0, "01020304")
    local snapshot = switch:snapshot()
    for _ = 1, 2 do
      helper.send(switch, 0, "01020304")
      assert.same({ packets = 2, bytes = 8 }, switch:counter("c"):read(1))
      switch:restore(snapshot)
    end
  end)

  it("does not pile up #large", function()
    local spec = assert(p4spectec.load(nil, { max_memory = 8 << 20 }))
    local switch = assert(helper.check(COUNTING, { spec = spec }):start())
    local function kilobytes_after(packets)
      for index = 1, packets do
        assert(switch:send(0, (">I4"):pack(index) .. ("x"):rep(8000)))
      end
      collectgarbage()
      collectgarbage()
      return collectgarbage "count"
    end
    local early = kilobytes_after(500)
    assert.is_true(kilobytes_after(4000) - early < 100)
  end)

  it("does not change a variable that an extern has kept", function()
    local kept = {}
    local function keep(_, header)
      kept[#kept + 1] = header
    end
    local text =
      helper.v1model { top = "extern void keep(in data_t d);", ingress = "keep(h.data);" }
    local switch = helper.start(text, { externs = { keep = keep } })
    helper.send(switch, 0, "01000000")
    helper.send(switch, 0, "02000000")
    assert.same({ 1, 2 }, { kept[1].a, kept[2].a })
  end)

  it("is gone from `packet` when the next one comes", function()
    local seen = {}
    local function mark(call)
      seen[#seen + 1] = call.packet.marks or "none"
      call.packet.marks = { #seen }
      call.packet.marks[1] = "only a copy"
    end
    local text =
      helper.v1model { top = "extern void mark();", verify = "mark();", ingress = "mark();" }
    local switch = helper.start(text, { externs = { mark = mark } })
    helper.send(switch, 0, "01000000")
    helper.send(switch, 0, "01000000")
    assert.same({ "none", { 1 }, "none", { 3 } }, seen)
  end)

  it("is back in `packet` after a failure, and with a snapshot", function()
    local function mark(call, x)
      call.packet.mark = x
    end
    local switch = helper.start(
      helper.v1model {
        top = "extern void mark(in bit<8> x);",
        verify = "mark(h.data.a);",
        ingress = "assert(h.data.a != 9); mark_to_drop(s);",
      },
      { externs = { mark = mark } }
    )
    helper.send(switch, 0, "01000000")
    local snapshot = switch:snapshot()
    assert.is_nil(switch:send(0, "\9\0\0\0"))
    assert.equal(1, switch.packet.mark)
    helper.send(switch, 0, "02000000")
    assert.equal(2, switch.packet.mark)
    switch:restore(snapshot)
    assert.equal(1, switch.packet.mark)
  end)
end)

it("an extern may send a packet through another switch of the same program", function()
  local program = helper.check(helper.v1model {
    top = "extern void relay(in bit<8> x, inout data_t d);",
    ingress = "relay(h.data.a, h.data); h.data.c = h.data.c + 1;",
  })
  local function set_b(_, x, header)
    arch.assign(header, { b = 2 * x })
  end
  local inner = assert(program:start { externs = { relay = set_b } })
  local function relay(call, x, header)
    header.b = assert(inner:send(0, string.char(x, 0, 0, 9)))[1].bytes:byte(2)
    assert.equal("\3", (call:bytes "x"))
  end
  local outer = assert(program:start { externs = { relay = relay } })
  assert.equal("0:03060001", helper.send(outer, 0, "03000000"))
end)

it("an extern that does nothing is in the trace, and makes no other run again", function()
  local ticks = 0
  local function tick()
    ticks = ticks + 1
  end
  local program = helper.check(helper.v1model {
    top = "extern bit<8> idle(in bit<8> x); extern void tick();",
    ingress = "h.data.b = idle(h.data.a); tick(); idle(7); tick(); assert(h.data.a != 9);",
  })
  for _, trace in ipairs { false, true } do
    local externs = { idle = arch.nothing, tick = tick }
    local switch = assert(program:start { externs = externs, trace = trace })
    ticks = 0
    assert.equal("0:01000000", helper.send(switch, 0, "01020000"))
    assert.equal("0:03000000", helper.send(switch, 0, "03020000"))
    if trace then assert.matches("extern idle(x = 7)", switch:_story()[1], 1, true) end
    -- The report of a mismatch sends the packet again, with the trace on.
    local _, report = helper.stf(switch, "packet 0 01020000\nexpect 0 01020000")
    assert.matches("`h.data.b`", report, 1, true)
    assert.equal(6, ticks)
  end
end)

it("one place in the source may make different calls", function()
  local switch = helper.start(helper.v1model {
    top = [[
      #define SUM(to, x) hash(to, HashAlgorithm.identity, 8w0, { x, 8w1 }, 16w255);
      #define BOTH SUM(h.data.a, h.extra.x) SUM(h.data.b, h.data.b)
      control Tally(inout bit<16> n) {
        register<bit<16>>(1) r;
        apply { bit<16> old; r.read(old, 0); n = n + old; r.write(0, n); }
      }
    ]],
    locals = "Tally() first; Tally() second;",
    ingress = "h.extra.x = 7; BOTH first.apply(h.data.c); second.apply(h.data.c);",
  })
  assert.equal("0:01030001", helper.send(switch, 0, "00020001"))
  assert.equal("0:01030003", helper.send(switch, 0, "00020001"))
end)

describe("an architecture", function()
  local program = helper.check(
    (helper.v1model({ top = "extern void tick();" }):gsub("p%.emit%(h%);", "tick(); %0"))
  )

  ---A switch that deparses one header, and a table that counts the calls of its extern.
  local function deparsing(before, after)
    local counts = { ticks = 0 }
    local function tick()
      counts.ticks = counts.ticks + 1
    end
    local function process(switch)
      local output = arch.packet_out()
      before(switch)
      switch:apply("dep", output, { data = {} })
      after(output)
    end
    local architecture = arch.define { package = "V1Switch", process = process }
    return assert(program:start { arch = architecture, externs = { tick = tick } }), counts
  end

  local function nothing() end

  it("may measure an earlier packet's headers, and no extern runs again", function()
    local outputs = {}
    local switch, counts = deparsing(nothing, function(output)
      outputs[#outputs + 1] = output
    end)
    assert(switch:send(0, "a"))
    assert(switch:send(0, "b"))
    assert.same({ 32 }, outputs[1]:header_sizes())
    assert.equal(2, counts.ticks)
  end)

  for _, trace in ipairs { false, true } do
    it("may deparse twice into one output, with trace = " .. tostring(trace), function()
      local sizes
      local function process(switch)
        local other, output = arch.packet_out(), arch.packet_out()
        switch:apply("dep", other, { data = {} })
        switch:apply("dep", output, { data = {}, extra = {} })
        switch:apply("dep", output, { extra = {} })
        sizes = { other:header_sizes(), output:header_sizes(), (select(2, output:bytes())) }
      end
      local architecture = { package = "V1Switch", process = process, reuse_variables = true }
      local options = { arch = architecture, externs = { tick = nothing }, trace = trace }
      local switch = assert(program:start(options))
      for _ = 1, 2 do
        assert(switch:send(0, "a"))
        assert.same({ { 32 }, { 32, 8, 8 }, 48 }, sizes)
      end
    end)
  end

  it("is told of a wrong argument that only a later packet passes", function()
    local function process(switch, port)
      switch:apply("dep", port == 0 and arch.packet_out() or arch.packet_in "")
    end
    local architecture = { package = "V1Switch", process = process }
    local switch = assert(program:start { arch = architecture, externs = { tick = nothing } })
    assert(switch:send(0, "a"))
    assert.matches("is not a packet_in", select(2, switch:send(1, "a")).message)
  end)

  it("may go on after it has caught an error in an argument", function()
    local function process(switch)
      local output = arch.packet_out()
      assert.is_false(pcall(switch.apply, switch, "ig", { missing = 1 }))
      assert.is_false(pcall(switch.apply, switch, "dep", output, { missing = 1 }))
      switch:apply("dep", output, { extra = { x = 7 } })
      switch:emit(#output:header_sizes(), output:bytes())
    end
    local architecture = { package = "V1Switch", process = process }
    local switch = assert(program:start { arch = architecture, externs = { tick = nothing } })
    assert.equal("1:07", helper.send(switch, 0, "00"))
  end)

  ---Keeps two variables of each packet, and one that its extern makes.
  local function kept_ports(reuse_variables)
    local kept, port = {}, nil
    local function keep(switch)
      port = port + 1
      kept[#kept + 1] = switch:variable("p", "standard_metadata", { ingress_port = port })
    end
    local function process(switch, first)
      port = first
      switch:apply("dep", arch.packet_out())
      keep(switch)
      keep(switch)
    end
    local function tick(call)
      keep(call.switch)
    end
    local architecture = { package = "V1Switch", process = process }
    architecture.reuse_variables = reuse_variables
    local switch = assert(program:start { arch = architecture, externs = { tick = tick } })
    assert(switch:send(10, "a"))
    assert(switch:send(20, "a"))
    for index, variable in ipairs(kept) do
      kept[index] = variable.ingress_port
    end
    return kept
  end

  it("may keep its variables", function()
    assert.same({ 11, 12, 13, 21, 22, 23 }, kept_ports(nil))
  end)

  it("that reuses its variables shares none within a packet, or with an extern", function()
    assert.same({ 11, 22, 13, 21, 22, 23 }, kept_ports(true))
  end)

  it(
    "that reuses its variables passes its own extern a new one for each call in a packet",
    function()
      local seen, first = {}, nil
      local function swap(_, a, b)
        first = first or a
        seen[#seen + 1] = a.a .. b.a .. first.a
        a.a, b.a = b.a, a.a
      end
      local architecture =
        { package = "V1Switch", reuse_variables = true, externs = { swap = swap } }
      function architecture.process(switch, port)
        first = nil
        local hdr = switch:variable("p", "parsedHdr", { data = { a = port } })
        switch:apply("ig", hdr)
        switch:apply("ig", hdr)
      end
      local text = helper.v1model {
        top = "extern void swap(inout data_t a, inout data_t b);",
        ingress = "data_t d = { 1, 0, 0 }; swap(h.data, d);",
      }
      local switch = helper.start(text, { arch = architecture })
      assert(switch:send(5, "a"))
      assert(switch:send(6, "a"))
      assert.same({ "515", "111", "616", "111" }, seen)
    end
  )

  it("that is made from a bundled one may keep its variables", function()
    local kept, v1model = {}, dofile "archs/v1model.lua"
    local process = v1model.process
    function v1model.process(switch, port, bytes)
      kept[#kept + 1] = switch:variable("p", "standard_metadata", { ingress_port = port })
      process(switch, port, bytes)
    end
    function v1model.externs.keep(_, header)
      kept[#kept + 1] = header
    end
    local text =
      helper.v1model { top = "extern void keep(in data_t d);", ingress = "keep(h.data);" }
    local switch = helper.start(text, { arch = arch.define(v1model) })
    helper.send(switch, 1, "02000000")
    helper.send(switch, 3, "04000000")
    assert.same(
      { 1, 2, 3, 4 },
      { kept[1].ingress_port, kept[2].a, kept[3].ingress_port, kept[4].a }
    )
  end)

  it("may yield while another switch runs", function()
    local senders, counts = {}, {}
    for index = 1, 2 do
      local switch
      switch, counts[index] = deparsing(coroutine.yield, nothing)
      senders[index] = coroutine.wrap(switch.send)
      senders[index](switch, 0, "a")
    end
    assert.same({ {}, {} }, { senders[1](), senders[2]() })
    assert.same({ { ticks = 1 }, { ticks = 1 } }, counts)
  end)

  it("may begin a packet with the fields of a variable", function()
    local switch = deparsing(function(switch)
      switch:begin_packet(switch:variable("p", "standard_metadata", { ingress_port = 7 }))
    end, nothing)
    assert(switch:send(0, "a"))
    assert.equal(7, switch.packet.ingress_port)
  end)

  it("cannot hash a number in place of its bytes", function()
    assert.error_matches(function()
      arch.hash.crc16(12)
    end, "must be a string")
    assert.error_matches(function()
      arch.hash.csum16(12)
    end, "must be a string")
  end)
end)

it("adding to a table with a size gives only the id", function()
  local locals = "table t { key = { h.data.a: exact; } actions = { NoAction; } size = 4; }"
  local t = helper.start(helper.v1model { locals = locals, ingress = "t.apply();" }):table "t"
  assert.equal(1, select("#", t:add { match = { 1 }, action = "NoAction" }))
end)
