-- What the rules leave to the architecture.

local harness = require "tests.evaluation.harness"
local support = require "tests.support"
local values = require "p4spectec.arch.values"

describe("externs", function()
  local SOURCE = [[
    extern Tally { Tally(); bit<8> next(); }
    extern void divide(in bit<8> top, in bit<8> bottom, out bit<8> quotient,
                       @optional in bool exact);
    control Main(packet_out packet) {
        Tally() tally;
        apply {
            if (tally.next() == 1 && tally.next() == 2) { show(tally.next()); }
            bit<8> quotient;
            divide(quotient = quotient, bottom = 4, top = 21);
            show(quotient);
        }
    }
    Running(Main()) main;
  ]]
  local externs = {}

  function externs.next(call, machine)
    local count = (machine:read(call.store, call.object.id, 0) or 0) + 1
    call.store = machine:write(call.store, call.object.id, 0, count)
    call:result(count)
  end

  function externs.divide(call)
    assert.is_nil(call:argument(4))
    call:set(3, values.natural(call:argument(1)) // values.natural(call:argument(2)))
  end

  for interpreter, options in pairs(harness.INTERPRETERS) do
    it("take effect once, with arguments in parameter order, in " .. interpreter, function()
      local run = harness.compile(SOURCE, options, { externs = externs })
      assert.equal("3; 5", run:show())
      assert.equal("5", run:show())
    end)
  end

  it("may reject a packet, and call abstract methods", function()
    local run = harness.compile(
      [[
        extern Guard {
            Guard();
            abstract bool allows(inout bit<8> byte);
            void check(inout bit<8> byte);
        }
        parser Main(packet_in packet) {
            Guard() guard = { bool allows(inout bit<8> byte) { byte += 1; return byte < 9; } };
            state start {
                bit<8> byte = packet.lookahead<bit<8>>();
                guard.check(byte);
                show(byte);
                transition accept;
            }
        }
        Parsing(Main()) main;
      ]],
      nil,
      {
        externs = {
          check = function(call)
            local allowed, outs = call:invoke("allows", { call:argument(1) })
            call:set(1, outs[1])
            if not values.natural(allowed) then call:reject "ParserTimeout" end
          end,
        },
      }
    )
    assert.equal("2", run:show "01")
    assert.equal("ParserTimeout", run:apply "08")
    assert.same({}, (run:shown()))
  end)
end)

it("an architecture supplies the instance for an extern parameter", function()
  local seen
  local run = harness.compile(
    [[
      extern Clock { void tick(); }
      control Declared(Clock declared);
      package Top(Declared block);
      control Main(Clock clock) { apply { clock.tick(); } }
      Top(Main()) main;
    ]],
    nil,
    {
      externs = {
        tick = function(call)
          seen = call.object.type .. " " .. call.object.name
        end,
      },
    }
  )
  run:apply()
  assert.equal("Clock Main.clock", seen)
end)

it("an abstract method that an extern calls uses the variables around it", function()
  local run = harness.compile(
    [[
      extern Timer { Timer(); void fire(); abstract bit<8> handle(); }
      control Main(packet_out packet) {
          bit<8> count = 5;
          Timer() timer = { bit<8> handle() { count = count + 1; return count; } };
          apply { timer.fire(); timer.fire(); show(count); }
      }
      Running(Main()) main;
    ]],
    { p4c = true },
    {
      externs = {
        fire = function(call)
          call:invoke("handle", {})
        end,
      },
    }
  )
  local _, early = run.machine:invoke(run.store, run:object("extern", "Main.timer"), "handle", {})
  assert.equal(1, values.natural(early))
  assert.equal("7", run:show())
  assert.equal("7", run:show())
end)

it("unspecified values come from the architecture", function()
  local source = [[
    header H { bit<8> x; }
    void leave(out int<8> result) {}
    control Main(packet_out packet) {
        apply {
            bit<8> unset;
            int<8> result = 1;
            leave(result);
            H[1] stack;
            show(stack[0].isValid());
            stack[0].setValid();
            show({ unset, result, stack[0].x, stack[unset + 1].x });
        }
    }
    Running(Main()) main;
  ]]
  local function all_ones()
    return -1
  end
  assert.equal("false; { 0, 0, 0, 0 }", harness.compile(source):show())
  assert.equal(
    "false; { 255, -1, 255, 255 }",
    harness.compile(source, nil, { unspecified = all_ones }):show()
  )
end)

it("unspecified values leave headers invalid and lists empty", function()
  local source = [[
    header H { bit<8> x; }
    header_union U { H h; }
    control Main(packet_out packet) {
        apply { U u; list<bit<8>> bytes; show(u.isValid()); show(u.h.x); show(bytes); }
    }
    Running(Main()) main;
  ]]
  local function all_ones()
    return -1
  end
  assert.equal("false; 255; {}", harness.compile(source, nil, { unspecified = all_ones }):show())
end)

it("errors and integers are hashed as 32 bits, and invalid members as none", function()
  local source = [[
    header H { bit<8> x; }
    header_union U { H first; H second; }
    extern void digest<T>(in T data);
    control Main(packet_out packet) {
        apply {
            U u;
            u.second = { 7 };
            digest({ error.PacketTooShort, 5, u.first.x, u.second.x });
        }
    }
    Running(Main()) main;
  ]]
  local hashed
  local function digest(call)
    hashed = support.hex(values.bytes(call.machine, call.machine:valid_parts(call, 1)))
  end
  harness
    .compile(source, { departures = { "loose-tuples" } }, { externs = { digest = digest } })
    :show()
  assert.equal("000000010000000507", hashed)
end)

it("a target may insist on whole bytes", function()
  local source = [[
    parser Main(packet_in packet) { state start { packet.advance(4); transition accept; } }
    Parsing(Main()) main;
  ]]
  local run = harness.compile(source)
  assert.equal("accept", run:apply "abcd")
  assert.equal(4, run.machine:consumed(run.store))
  run = harness.compile(source, nil, { whole_bytes = true })
  assert.equal("ParserInvalidArgument", run:apply "abcd")
end)

it("a target may invalidate the members of a union separately", function()
  local source = [[
    header H { bit<8> x; }
    header_union U { H first; H second; }
    control Main(packet_out packet) {
        apply { U u; u.first.setValid(); u.second.setInvalid(); show(u.isValid()); }
    }
    Running(Main()) main;
  ]]
  assert.equal("false", harness.compile(source):show())
  assert.equal("true", harness.compile(source, nil, { invalidate_member_only = true }):show())
end)

describe("the step limit", function()
  for name, source in pairs {
    parser = [[
      parser Main(packet_in packet) {
          state start { transition start; }
      }
      Parsing(Main()) main;
    ]],
    loop = [[
      control Main(packet_out packet) {
          apply { for (bit<8> i = 0; i <= 255; i += 1) {} }
      }
      Running(Main()) main;
    ]],
  } do
    it("stops an endless " .. name .. " on its line", function()
      local run = harness.compile(source, nil, { max_steps = 1000 })
      local outcome, failure = run:apply()
      assert.is_nil(outcome)
      assert.matches("more than 1000", failure.message)
      assert.equal(3, run.program:place(failure.position).line)
    end)
  end
end)

it("the trace tells a packet's story, and is empty unless asked for", function()
  local run = harness.compile [[
    header H { bit<8> x; }
    parser Main(packet_in packet) {
        H[2] stack;
        state start {
            packet.extract(stack.next);
            transition start;
        }
    }
    Parsing(Main()) main;
  ]]
  run:apply "07"
  assert.same({}, run.machine:events(run.machine:recording(run.store)))
  run.store = run.machine:trace(run.store, true)
  run:apply "07"
  local story = {}
  for i, event in ipairs(run.machine:events(run.machine:recording(run.store))) do
    local line = run.program:place(event.position).line
    story[i] = ("%d %s %s"):format(line, event.kind, event.name or event.target or event.error)
  end
  assert.same({
    "3 block Main",
    "5 state start",
    "6 extract stack[0]",
    "5 state start",
    "6 reject PacketTooShort",
  }, story)
end)
