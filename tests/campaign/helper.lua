-- Small programs and tests for campaigns.

local helper = {}

helper.VALID = "const bit<8> a = 1;\n"
helper.INVALID = "const bool a = 8w1;\n"

---Echoes each packet on port 1, after showing its first byte to the extern `act`.
helper.ECHO = [[
#include <v1model.p4>
extern void act(in bit<8> code);
header h_t { bit<8> code; }
struct H { h_t h; }
struct M {}
parser P(packet_in p, out H h, inout M m, inout standard_metadata_t s) {
  state start { p.extract(h.h); transition accept; }
}
control I(inout H h, inout M m, inout standard_metadata_t s) {
  apply { if (h.h.code >= 0xf0) { act(h.h.code); } s.egress_spec = 1; }
}
control E(inout H h, inout M m, inout standard_metadata_t s) { apply {} }
control C(inout H h, inout M m) { apply {} }
control D(packet_out p, in H h) { apply { p.emit(h.h); } }
V1Switch(P(), C(), I(), E(), C(), D()) main;
]]

helper.PASSES = "packet 0 01\nexpect 1 01\n"
helper.FAILS = "packet 0 01\nexpect 1 02\n"

---One field of each result, by the test's name.
function helper.by_name(results, field)
  local found = {}
  for _, result in ipairs(results) do
    found[result.name] = result[field]
  end
  return found
end

return helper
