-- `exit` inside an operand ends its statement there. The copy-out of `a` shows what came before.

local harness = require "tests.evaluation.harness"

local PROGRAM = [[
header A { bit<8> x; }

bit<8> mark(inout bit<8> trail, in bit<8> bits) {
    trail = trail | bits;
    return 1;
}

void take(out bit<8> result, in bool flag, in bit<8> other) { result = 0xee; }

control Leaving(inout A a) {
    A[2] stack;
    action leave() { a.x = a.x | 0x80; exit; }
    action spoil(in bool flag) { a.x = 0xee; }
    table t { actions = { leave; } default_action = leave; }
    table keyed {
        key = { mark(a.x, 1): exact; t.apply().hit: exact; mark(a.x, 2): exact; }
        actions = { spoil(true); }
        default_action = spoil(true);
    }
    apply {
        %s
        a.x = 0xee;
    }
}

control Any(inout A a);
package Top(Any block);
Top(Leaving()) main;
]]

local TRAILS = {
  ["if (t.apply().hit) spoil(true); else spoil(true);"] = 0x80,
  ["if (t.apply().miss && mark(a.x, 1) == 1) { spoil(true); }"] = 0x80,
  ["take(a.x, t.apply().hit, mark(a.x, 2));"] = 0x80,
  ["spoil(mark(a.x, 4) == 1 && t.apply().hit);"] = 0x84,
  ["stack[t.apply().hit ? 8w0 : 8w1].x = mark(a.x, 1);"] = 0x80,
  ["keyed.apply();"] = 0x81,
  ["switch (t.apply().action_run) { leave: { spoil(true); } }"] = 0x80,
  ["for (; t.apply().miss; a.x = 0xee) { spoil(true); }"] = 0x80,
  ["for (bool b in (list<bool>) { t.apply().hit }) { spoil(true); }"] = 0x80,
  ["a.x += (bit<8>) (bit<1>) t.apply().miss;"] = 0x80,
  ["a = { t.apply().hit ? 8w1 : 8w2 };"] = 0x80,
}

for statement, trail in pairs(TRAILS) do
  it("`exit` cuts short " .. statement, function()
    local run = harness.compile(PROGRAM:format(statement), { det = true })
    assert(run:apply())
    assert.equal(trail, run.argument.x)
  end)
end
