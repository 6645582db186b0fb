local arch = require "p4spectec.arch"
local helper = require "tests.arch.helper"
local support = require "tests.support"

local send, contains = helper.send, support.contains

local TICKETS = {
  Ticket = {
    take = function(call)
      local ticket = call.state.next or call.object.arguments.first
      call.state.next = ticket + 1
      return ticket
    end,
  },
}

describe("a user's externs", function()
  local ticketing = helper.v1model {
    top = "extern Ticket { Ticket(bit<8> first); bit<8> take(); }",
    locals = "Ticket(10) desk;",
    ingress = [[
      if (desk.take() == 0) { h.data.b = 0xee; }
      h.data.a = desk.take() > 0 && desk.take() > 0 ? desk.take() : 0;]],
  }

  for name, mode in pairs { SL = {}, ["IL with det"] = { il = true, det = true } } do
    it("take effect once for each call, in " .. name, function()
      local switch = assert(helper.check(ticketing, mode):start { externs = TICKETS })
      assert.equal("0:0d000000", send(switch, 0, "00000000"))
      assert.equal("0:11000000", send(switch, 0, "00000000"))
    end)
  end

  it("are part of snapshots and dumps", function()
    local program = helper.check(ticketing)
    local switch, other = program:start { externs = TICKETS }, program:start { externs = TICKETS }
    send(switch, 0, "00000000")
    local snapshot = switch:snapshot()
    assert(other:load(switch:dump()))
    send(switch, 0, "00000000")
    switch:restore(snapshot)
    assert.equal("0:11000000", send(switch, 0, "00000000"))
    assert.equal("0:11000000", send(other, 0, "00000000"))
  end)

  it("are named, with their line, when nobody implements them", function()
    local _, failure = helper.start(ticketing):send(0, "\0\0\0\0")
    assert.equal("error", failure.kind)
    contains(failure.message, "`Ticket.take`; supply it with `--externs FILE.lua`")
    contains(failure.text, "desk.take() == 0")
  end)

  it("do not share results between switches", function()
    local program =
      helper.check(helper.v1model { top = "extern bit<8> f();", ingress = "h.data.a = f();" })
    for n = 1, 2 do
      local function f()
        return n
      end
      local switch = program:start { externs = { f = f } }
      assert.equal(("0:0%d000000"):format(n), send(switch, 0, "00000000"))
    end
  end)

  it("can replace one method of a bundled extern", function()
    local parts =
      { locals = "register<bit<8>>(1) r;", ingress = "r.write(0, 1); r.read(h.data.a, 0);" }
    local function write(call, index, value)
      call.object:write(index, value + 1)
    end
    local switch =
      helper.start(helper.v1model(parts), { externs = { register = { write = write } } })
    assert.equal("0:02000000", send(switch, 0, "00000000"))
  end)

  it("change composites in place, reject in a parser, and report their errors", function()
    local externs = {
      edit = function(call, h)
        if h.data.a == 1 then return call:reject "HeaderTooShort" end
        if h.data.a == 2 then return h.data.nothing end
        h.data.b = h.data.a + 0x100
        h.extra = { x = #h.data }
      end,
    }
    local text = helper.v1model {
      top = "extern void edit(inout H h);",
      states = "edit(h); transition accept; }",
      ingress = "if (s.parser_error == error.HeaderTooShort) s.egress_spec = 1;",
    }
    local switch = helper.start(text, { externs = externs })
    assert.equal("0:0707000003", send(switch, 0, "07000000"))
    assert.equal("1:01000000", send(switch, 0, "01000000"))
    local _, failure = switch:send(0, "\2\0\0\0")
    contains(failure, "the extern `edit` failed")
    contains(failure, "kit_spec.lua")
    contains(failure, "no member `nothing`; it has a, b, c")
  end)

  it("see stacks and wide numbers as natural values", function()
    local seen = {}
    local function look(_, stack, wide)
      local before = arch.copy(stack)
      stack[2] = { x = 7 }
      seen.kind, seen.wide, seen.changed = arch.kind(stack), wide, stack ~= before
      seen.before, seen.after = arch.plain(before[2]), tostring(stack[2])
      for index, element in ipairs(stack) do
        seen[index] = element["$valid"]
      end
    end
    local text = helper.v1model {
      top = "extern void look(inout extra_t[2] stack, in bit<64> wide);",
      ingress = "extra_t[2] stack; look(stack, ~64w0); h.extra = stack[1];",
    }
    assert.equal(
      "0:0000000007",
      send(helper.start(text, { externs = { look = look } }), 0, "00000000")
    )
    assert.same({
      false,
      true,
      kind = "stack",
      wide = "0xffffffffffffffff",
      changed = true,
      before = { x = 0, ["$valid"] = false },
      after = "{ x = 7 }",
    }, seen)
  end)

  it("write a register as an assignment would, and must name a size that exists", function()
    local program = helper.check(helper.v1model {
      top = "extern Cells<T> { Cells(bit<32> count); void fill(); }",
      locals = "Cells<bit<8>>(2) cells;",
      ingress = "cells.fill();",
    })
    local function start(size)
      local function fill(call)
        call.object:write(0, 0x1234)
      end
      return program:start { externs = { Cells = arch.register({ size = size }, { fill = fill }) } }
    end
    local switch = start "count"
    send(switch, 0, "00000000")
    assert.equal(0x34, switch:register("cells"):read(0))
    assert.equal("range", select(2, switch:register("cells"):write(0, 0x1234)).reason)
    local _, failure = start("cuont"):send(0, "\0\0\0\0")
    contains(failure.message, "is `cuont`, but its constructor has only count")
  end)

  it("cannot reject from a control", function()
    local function refuse(call)
      call:reject "NoMatch"
    end
    local text = helper.v1model { top = "extern void refuse();", ingress = "refuse();" }
    local switch = helper.start(text, { externs = { refuse = refuse } })
    contains(select(2, switch:send(0, "\0\0\0\0")), "only a parser can reject")
  end)

  it("call abstract methods", function()
    local function twice(call, x)
      return call:invoke("step", call:invoke("step", x))
    end
    local text = helper.v1model {
      top = "extern Map { Map(); abstract bit<8> step(in bit<8> x); bit<8> twice(in bit<8> x); }",
      locals = "Map() map = { bit<8> step(in bit<8> x) { return x * 3; } };",
      ingress = "h.data.a = map.twice(h.data.a);",
    }
    local switch = helper.start(text, { externs = { Map = { twice = twice } } })
    assert.equal("0:12000000", send(switch, 0, "02000000"))
  end)

  it("show their arguments and results in a trace, also when calls nest", function()
    local text = helper.v1model {
      top = "extern Map { Map(); abstract bit<8> step(in bit<8> x); bit<8> on(in bit<8> x); }"
        .. "extern void bump(inout bit<8> x, in bool really);",
      locals = [[
        Map() map = { bit<8> step(in bit<8> x) { bit<8> y = x; bump(y, true); return y; } };]],
      ingress = "h.data.a = map.on(h.data.a); mark_to_drop(s);",
    }
    local externs = { Map = {} }
    function externs.Map.on(call, x)
      return call:invoke("step", x) * 2
    end
    function externs.bump(call, x)
      call:set("x", x + 1)
    end
    local program = helper.check(text, { det = true })
    local switch, calls = assert(program:start { externs = externs, trace = true }), {}
    send(switch, 0, "02000000")
    for _, event in ipairs(switch:trace()) do
      calls[#calls + 1] = event.kind == "extern" and event or nil
    end
    assert.matches("map.on%(x = 2%) %-> 6$", calls[1].text)
    assert.same({ { x = 2 }, {}, 6 }, { calls[1].args, calls[1].written, calls[1].result })
    assert.equal("extern bump(x = 2, really = true) -> x = 3", calls[2].text)
    assert.same({ x = 3 }, calls[2].written)
    contains(
      calls[3].text,
      "(standard_metadata = { ... }) -> standard_metadata.egress_spec = 0x1ff"
    )
  end)
end)

describe("a user's architecture", function()
  local program
  setup(function()
    program = helper.check [[
      control Step(inout bit<8> x);
      package Twice(Step step);
      control Add(inout bit<8> renamed) { apply { bit<8> junk; renamed = renamed + 1 + junk; } }
      Twice(Add()) main;]]
  end)

  local function process(switch, port, bytes)
    local x = switch:variable("step", "x", bytes:byte())
    switch:apply("step", x)
    switch:apply("step", x)
    switch:emit(port, string.char(x.value))
  end

  it("passes scalars, and chooses the unspecified values", function()
    local plain = arch.define { package = "Twice", process = process }
    assert.equal("4:12", send(assert(program:start { arch = plain }), 4, "10"))
    local function unspecified(kind, width)
      return kind == "bit" and width
    end
    local eights = arch.define { package = "Twice", process = process, unspecified = unspecified }
    assert.equal("4:22", send(assert(program:start { arch = eights }), 4, "10"))
  end)

  it("is found beside the header that declares its package", function()
    local switch = assert(assert(require("p4spectec").check "examples/vss/relay.p4"):start())
    switch:table("stations"):add { match = { ["envelope.station"] = 0xaa }, action = "bounce" }
    assert.equal("42:aabb", send(switch, 42, "aabb"))
  end)

  it("inherits what its parent inherits, and only from a bundled one", function()
    local nic = helper.check(helper.pna {
      locals = "Hash<bit<16>>(PNA_HashAlgorithm_t.CRC16_CUSTOM) sum;",
      control = "h.data.c = sum.get_hash(8w1);",
    })
    local function control_only(switch)
      local hdr = switch:variable("main_control", "main_hdr", { data = {} })
      switch:apply("main_control", hdr)
      switch:emit(hdr.data.c, "")
    end
    local definition = { package = "PNA_NIC", process = control_only, inherits = "pna" }
    local switch = assert(nic:start { arch = definition })
    assert(switch:crc("sum"):set { polynomial = 0x1021 })
    assert.equal(0x1021, assert(switch:send(0, ""))[1].port)
    definition.inherits = "./mine.lua"
    support.raises("the name of a bundled architecture", nic.start, nic, { arch = definition })
  end)

  it("must exist and fit the package", function()
    contains(select(2, program:start()), "no bundled architecture implements the package `Twice`")
    contains(select(2, program:start { arch = "psa" }), "`PSA_Switch`, but `main` is a `Twice`")
    contains(select(2, program:start { arch = "tofino" }), "give ebpf, pna, psa, ubpf, v1model")
    contains(select(2, helper.check("const bit x = 1;"):start()), "no `main`")
  end)

  it("hears of its own mistakes", function()
    support.raises("no field `proces`", arch.define, { package = "P", proces = print })
    local function lost(switch)
      switch:apply "stepp"
    end
    local switch = assert(program:start { arch = { package = "Twice", process = lost } })
    contains(select(2, switch:send(0, "")), "no block `stepp`; did you mean `step`?")
    local folder <close> = support.folder()
    local path = folder.write("broken.lua", "\nreturn {")
    contains(select(2, program:start { arch = path }), path .. ":2:1: error: ")
  end)
end)
