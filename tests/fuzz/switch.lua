-- Switches that have one object of each kind, for the targets that need one.

local helper = require "tests.arch.helper"

local PARTS = {
  meta = "bit<128> wide; int<8> signed;",
  parser_locals = "value_set<bit<8>>(2) tagged;",
  states = [[
    transition select(h.data.a) { tagged: tag; default: accept; } }
    state tag { p.extract(h.extra); transition accept; }]],
  locals = [[
    register<bit<128>>(2) cells; meter(2, MeterType.bytes) k; counter(2, CounterType.packets) seen;
    direct_counter(CounterType.packets) hits;
    action out_port(bit<9> port) { s.egress_spec = port; }
    action to(bit<9> port) { s.egress_spec = port; clone(CloneType.I2E, 1); }
    action spread() { s.mcast_grp = (bit<16>) h.data.b; }
    @name(".routes") table routes {
      key = { h.data.c: lpm; } actions = { out_port; to; spread; } size = 3; counters = hits;
    }
    table l2fwd { key = { h.data.a: exact; h.data.isValid(): exact; } actions = { to; spread; } }
    table fwd { key = { h.data.c: lpm; } actions = { to; } }
    action_selector(HashAlgorithm.crc16_custom, 4, 4) hops;
    table ecmp {
      key = { h.data.a: exact; h.data.c: selector; } actions = { to; } implementation = hops;
    }
    table acl {
      key = { h.data.a: ternary; h.data.b: range; m.wide: ternary; m.signed: optional; }
      actions = { out_port; to; @defaultonly NoAction; }
    }
    table fixed {
      key = { h.extra.isValid(): exact; } actions = { out_port; NoAction; }
      const entries = { true: out_port(20); } const default_action = NoAction();
    }]],
  ingress = [[
    routes.apply(); l2fwd.apply(); fwd.apply(); acl.apply(); fixed.apply(); seen.count(0);
    ecmp.apply(); cells.read(m.wide, 1); k.execute_meter(1, h.data.b);]],
}

local EBPF = [[
#include <ebpf_model.p4>
header data_t { bit<8> a; bit<8> b; bit<16> c; }
struct H { data_t data; }
parser P(packet_in p, out H h) { state start { p.extract(h.data); transition accept; } }
control pipe(inout H h, out bool pass) {
  action to(bit<9> port) { pass = port != 0; }
  table fwd { key = { h.data.c: lpm; } actions = { to; } implementation = hash_table(8); }
  table acl { key = { h.data.a: ternary; } actions = { to; } implementation = hash_table(8); }
  apply { pass = true; fwd.apply(); acl.apply(); }
}
ebpfFilter(P(), pipe()) main;
]]

return {
  v1model = helper.start(helper.v1model(PARTS)),
  traced = helper.start(helper.v1model(PARTS), { trace = true }),
  ebpf = helper.start(EBPF),
}
