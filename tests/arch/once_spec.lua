-- An extern that counts in a Lua variable runs once each time that the program calls it.

local helper = require "tests.arch.helper"
local p4spectec = require "p4spectec"
local support = require "tests.support"

local function counting(parts, mode)
  local counter = { calls = 0 }
  local function tick()
    counter.calls = counter.calls + 1
    return counter.calls
  end
  parts.top = "extern bit<8> tick();" .. (parts.top or "")
  local program = helper.check(helper.v1model(parts), mode)
  return assert(program:start { externs = { tick = tick } }), counter
end

describe("an extern", function()
  it("runs for each of many equal packets, and after a snapshot is restored", function()
    local switch, counter = counting { ingress = "tick();" }
    local snapshot = switch:snapshot()
    for round = 1, 3000 do
      if round > 1500 then switch:restore(snapshot) end
      assert(switch:send(0, "\0\0\0\0"))
    end
    assert.equal(3000, counter.calls)
  end)

  for name, mode in pairs { SL = {}, ["IL with det"] = { il = true, det = true } } do
    it("runs for each of many equal calls in one packet, in " .. name, function()
      local switch, counter = counting({
        top = "void twice() { tick(); tick(); }",
        ingress = "for (bit<16> i in 1 .. 2000) { twice(); }",
      }, mode)
      assert(switch:send(0, "\0\0\0\0"))
      assert.equal(4000, counter.calls)
    end)
  end

  it("does not run again when a packet that differs is explained", function()
    local switch, counter = counting { ingress = "h.data.b = tick();" }
    local verdict, diagnostics =
      helper.stf(switch, "packet 0 00000000\nexpect 0 0007\npacket 0 00000000\nexpect 0 0002")
    assert.equal("fail", verdict)
    support.contains(diagnostics, "differs at byte 1, in `h.data.b`")
    assert.is_nil(diagnostics:find "sent at line 3")
    assert.equal(2, counter.calls)
  end)

  it("does not run again when the rules are stuck", function()
    local switch, counter = counting {
      top = "control Shift(inout bit<8> x)(int by) { apply { tick(); x = x << by; } }",
      locals = "Shift(-1) shift;",
      ingress = "shift.apply(h.data.a);",
    }
    local outputs, failure = switch:send(0, "\0\0\0\0")
    assert.is_nil(outputs)
    assert.is_true(#failure.derivation > 1)
    assert.equal(1, counter.calls)
  end)

  it("that does nothing takes nothing from the story of a packet that is stuck", function()
    local switch = helper.start(
      helper.v1model {
        top = "control Shift(inout bit<8> x)(int by) { apply { x = x << by; } }",
        locals = "Shift(-1) shift; direct_counter(CounterType.packets) idle;",
        ingress = 'idle.count(); log_msg("late"); shift.apply(h.data.a);',
      },
      { trace = true }
    )
    assert.is_nil(switch:send(0, "\0\0\0\0"))
    assert.same({ { kind = "log", text = "late" } }, switch:messages())
    support.contains(switch:_story()[1], "log: late")
  end)

  it("runs once on a copy of the rules from before stamps and the keys of a lookup", function()
    local folder <close> = support.folder()
    assert.equal(0, (folder.sh [[
      cp -R "$ROOT/spec" old
      sed -i '/STAMP/d' old/5-*/*.watsup
      sed -i '/$table_applied(/s/, value\*)/)/; s/ "for the key" %3#/#/' old/6-*/*.watsup
    ]]))
    local switch, counter = counting({
      locals = [[direct_counter(CounterType.packets) c; action a() {}
        table t { key = { h.data.a: exact; } actions = { a; } counters = c; entries = { 0: a; } }]],
      ingress = "t.apply(); tick(); h.data.b = tick();",
    }, { spec = assert(p4spectec.load(folder.path .. "/old")) })
    local _, diagnostics = helper.stf(switch, "packet 0 00000000\nexpect 0 0007")
    support.contains(diagnostics, "differs at byte 1, in `h.data.b`")
    assert.equal(2, counter.calls)
  end)
end)
