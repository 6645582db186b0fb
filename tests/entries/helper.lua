-- A switch with one object of each kind that files of entries can reach.

local arch = require "tests.arch.helper"
local support = require "tests.support"

local helper = {}

-- The first byte of a packet chooses the table.
helper.PROGRAM = arch.v1model {
  top = "struct pair_t { bit<4> high; bit<68> low; }",
  meta = "bit<32> ip; bit<48> mac; bit<128> ip6; int<8> signed;",
  parser_locals = "value_set<pair_t>(2) pairs;",
  states = [[
    transition select(h.data.a[3:0], (bit<68>) h.data.b) { pairs: tag; default: accept; } }
    state tag { p.extract(h.extra); transition accept; }]],
  locals = [[
    register<int<8>>(2) cells; meter(2, MeterType.bytes) k;
    direct_counter(CounterType.packets) hits; direct_meter<bit<8>>(MeterType.packets) dk;
    action_selector(HashAlgorithm.identity, 16, 8) selector;
    action to(bit<9> port) { s.egress_spec = port; }
    action spread(bit<16> group) { s.mcast_grp = group; clone(CloneType.I2E, 1); }
    action set(bit<48> mac, bit<64> big) { m.mac = mac; }
    table routes {
      key = { h.data.c: lpm; } actions = { to; spread; } counters = hits; meters = dk;
    }
    table acl {
      key = { s.ingress_port: ternary; h.data.b: range; h.data.isValid(): optional; }
      actions = { to; }
    }
    table backwards {
      key = { h.data.b: ternary; } actions = { to; } largest_priority_wins = false;
    }
    table hashed {
      key = { h.data.c: selector; h.data.b: exact; } actions = { to; } implementation = selector;
    }
    table wide { key = { m.ip: ternary; m.ip6: lpm; m.signed: exact; } actions = { set; } }]],
  ingress = [[
    switch (h.data.a) {
      1: { routes.apply(); }
      2: { acl.apply(); }
      3: { hashed.apply(); }
      4: { backwards.apply(); }
      5: { hash(h.data.c, HashAlgorithm.crc16_custom, 16w0, { h.data.b }, 32w65536); }
      default: { wide.apply(); cells.read(m.signed, 1); k.execute_meter(1, h.data.b); }
    }]],
}

local program

function helper.start()
  program = program or arch.check(helper.PROGRAM)
  return assert(program:start())
end

---Loads a text as a file.
function helper.load(switch, text)
  local folder <close> = support.folder()
  return switch:load_entries(folder.write("entries", text))
end

---A fresh switch that has loaded these texts.
function helper.with(...)
  local switch = helper.start()
  for _, text in ipairs { ... } do
    local loaded, failure = helper.load(switch, text)
    assert(loaded, tostring(failure))
  end
  return switch
end

---The ports on which a packet leaves, such as "1 2".
function helper.ports(switch, hex)
  return (arch.send(switch, 0, hex):gsub(":%x*", ""))
end

---Fails unless a text is refused at its `▸`, with this in the message, and changes nothing.
function helper.refuses(text, message)
  local switch, before = helper.start(), text:match "^(.*)▸"
  local empty = switch:dump()
  local _, failure = helper.load(switch, (text:gsub("▸", "")))
  support.contains(failure, message)
  local place = ("%d:%d"):format(select(2, before:gsub("\n", "")) + 1, #before:match "[^\n]*$" + 1)
  assert(place == failure.line .. ":" .. failure.column, ("not at %s: %s"):format(place, failure))
  assert(failure.kind == "failure" and switch:dump() == empty, "the switch has changed")
end

return helper
