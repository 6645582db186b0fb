-- A switch does the same whether or not its rules are specialised to its program.

local p4spectec = require "p4spectec"
local support = require "tests.support"
local trace = require "p4spectec.arch.trace"

local random = math.random

local SPECS = {}
for _, when in ipairs { "never", "hot", "always" } do
  SPECS[when] = assert(p4spectec.load(nil, { specialise = when }))
end

local PROGRAM = [[
#include <core.p4>
#include <v1model.p4>
header tag_t { bit<7> id; bit<1> last; }
header data_t { bit<8> kind; bit<8> count; int<8> level; bit<72> wide; }
struct headers_t { tag_t[3] tags; data_t data; }
struct meta_t { bit<8> sum; }
parser P(packet_in p, out headers_t h, inout meta_t m, inout standard_metadata_t s) {
  state start {
    p.extract(h.tags.next);
    transition select(h.tags.last.last) { 1: data; default: start; }
  }
  state data { p.extract(h.data); verify(h.data.kind != 7, error.NoMatch); transition accept; }
}
control Count(inout data_t d, inout bit<8> sum) {
  register<bit<8>>(4) seen;
  apply {
    bit<8> before;
    seen.read(before, (bit<32>) d.kind[1:0]);
    for (bit<8> i = 0; i < d.count; i = i + 1) { sum = sum |+| before; }
    seen.write((bit<32>) d.kind[1:0], before + 1);
  }
}
control I(inout headers_t h, inout meta_t m, inout standard_metadata_t s) {
  Count() count;
  action go(bit<9> port) { s.egress_spec = port; }
  action shift() { h.tags.pop_front(1); h.data.wide = h.data.wide << h.data.kind; }
  action leave() { exit; }
  table choose {
    key = { h.data.kind: ternary; h.tags[0].id: exact; }
    actions = { go; shift; leave; }
    default_action = go(1);
  }
  apply {
    if (!h.data.isValid()) return;
    if (choose.apply().hit && h.data.level < 0) h.data.level = -h.data.level;
    count.apply(h.data, m.sum);
    h.data.count = m.sum;
  }
}
control E(inout headers_t h, inout meta_t m, inout standard_metadata_t s) { apply {} }
control C(inout headers_t h, inout meta_t m) { apply {} }
control D(packet_out p, in headers_t h) { apply { p.emit(h); } }
V1Switch(P(), C(), I(), E(), C(), D()) main;
]]

local function start(when, options)
  local folder <close> = support.folder()
  local path = folder.write("main.p4", PROGRAM)
  return assert(assert(p4spectec.check(path, { spec = SPECS[when] })):start(options))
end

-- Some are too short, have too many tags, or count beyond the limit on steps.
local function packet()
  local tags = ("\2"):rep(random(0, 10) // 3) .. string.char(2 * random(0, 1) + 1)
  local count = random(12) == 1 and 200 or random(0, 3)
  local whole = tags .. string.pack("BBbI8B", random(0, 7), count, random(-2, 2), random(0), 1)
  return random(10) == 1 and whole:sub(1, random(#whole)) or whole
end

local function add_entry(switch, priority)
  local action = ({ "go", "shift", "leave" })[random(3)]
  assert(switch:table("choose"):add {
    match = { { value = random(0, 7), mask = 7 + 8 * random(0, 1) }, random(0, 1) },
    action = action,
    args = { action == "go" and random(4) or nil },
    priority = priority,
  })
end

local function story(when, traces, count)
  math.randomseed(15)
  local switch, lines = start(when, { trace = traces, max_steps = 50 }), {}
  for index = 1, count do
    if index % 20 == 0 then add_entry(switch, index) end
    local outputs, failure = switch:send(0, packet())
    local parts = { failure and failure.message }
    for _, output in ipairs(outputs or {}) do
      table.insert(parts, output.port .. " " .. support.hex(output.bytes))
    end
    lines[index] = { parts, traces and outputs and trace.format(switch:trace()) }
  end
  return lines
end

describe("a specialised switch", function()
  for _, traces in ipairs { false, true } do
    it("gives the same packets, failures and " .. (traces and "traces" or "state"), function()
      local expected = story("never", traces, 200)
      for _, when in ipairs { "hot", "always" } do
        assert.same(expected, story(when, traces, 200))
      end
    end)
  end

  it(
    "is not changed by another switch of the same rules, nor by going back to a snapshot",
    function()
      local function tale(when)
        math.randomseed(15)
        local switches, lines, snapshot = { start(when), start(when) }, {}, nil
        for index = 1, 300 do
          local switch = switches[random(2)]
          if index % 10 == 0 then add_entry(switch, index) end
          if index == 150 then snapshot = switches[1]:snapshot() end
          if index == 250 then switches[1]:restore(snapshot) end
          lines[index] = { switch:send(0, packet()) or false }
        end
        return lines
      end
      assert.same(tale "never", tale "hot")
    end
  )

  it("has no code after a short test, and its code goes with it", function()
    local engine = SPECS.hot._engine
    local function send(count)
      local switch = start "hot"
      for _ = 1, count do
        switch:send(0, "\1")
      end
      return (engine:specialised())
    end
    assert.equal(0, send(15))
    assert.is_true(send(40) > 0)
    collectgarbage()
    collectgarbage()
    assert.equal(0, (engine:specialised()))
  end)
end)

describe("a short run", function()
  it("does not pay for the grammar of the meta-language", function()
    local script = [[
local switch = assert(assert(require("p4spectec").check "main.p4"):start())
assert(switch:send(0, "\1"))
print(package.loaded["p4spectec.meta.grammar"])
]]
    -- The first run may have to fill the cache of the rules.
    local _, printed = support.sh(
      "lua5.4 run.lua >/dev/null; lua5.4 run.lua",
      { ["main.p4"] = PROGRAM, ["run.lua"] = script }
    )
    assert.equal("nil\n", printed)
  end)
end)
