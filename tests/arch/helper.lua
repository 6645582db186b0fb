-- Small programs for each architecture, from the few parts that a test cares about.

local p4spectec = require "p4spectec"
local source = require "p4spectec.base.source"
local stf = require "p4spectec.stf"
local support = require "tests.support"

local helper = {}

function helper.check(text, options)
  local folder <close> = support.folder()
  local program, failure = p4spectec.check(folder.write("main.p4", text), options)
  return program or error(tostring(failure), 0)
end

function helper.start(text, options)
  local switch, failure = helper.check(text):start(options)
  return switch or error(tostring(failure), 0)
end

---Sends hex digits, and gives the outputs as "port:digits port:digits".
function helper.send(switch, port, hex)
  local outputs, failure = switch:send(port, support.bytes(hex))
  for index, output in ipairs(outputs or error(tostring(failure), 0)) do
    outputs[index] = output.port .. ":" .. support.hex(output.bytes)
  end
  return table.concat(outputs, " ")
end

---Runs an STF text and puts the switch back. Gives the verdict, the diagnostics and the output.
function helper.stf(switch, text)
  local before, printed, diagnostics = switch:snapshot(), {}, {}
  local result = stf.run(switch, source.decode("test.stf", text), function(line)
    printed[#printed + 1] = line
  end)
  switch:restore(before)
  for index, diagnostic in ipairs(result.diagnostics) do
    diagnostics[index] = source.format(diagnostic)
  end
  return result.verdict, table.concat(diagnostics, "\n"), table.concat(printed, "\n")
end

local HEADERS = [[
header data_t { bit<8> a; bit<8> b; bit<16> c; }
header extra_t { bit<8> x; }
struct H { data_t data; extra_t extra; }
]]

local DEFAULTS = { states = "transition accept; }", header = "pna.p4", blocks = "P(), C(), D()" }

local function template(text)
  return function(parts)
    return (
      text:gsub("HEADERS", HEADERS):gsub("%$([%w_]+)", function(name)
        return parts[name] or DEFAULTS[name] or ""
      end)
    )
  end
end

helper.v1model = template [[
#include <core.p4>
#include <v1model.p4>
HEADERS
$top
struct M { $meta }
parser P(packet_in p, out H h, inout M m, inout standard_metadata_t s) {
  $parser_locals
  state start { p.extract(h.data); $states
}
control V(inout H h, inout M m) { apply { $verify } }
control I(inout H h, inout M m, inout standard_metadata_t s) { $locals apply { $ingress } }
control E(inout H h, inout M m, inout standard_metadata_t s) { apply { $egress } }
control U(inout H h, inout M m) { apply { $update } }
control D(packet_out p, in H h) { apply { p.emit(h); } }
V1Switch(P(), V(), I(), E(), U(), D()) main;
]]

helper.psa = template [[
#include <core.p4>
#include <psa.p4>
HEADERS
$top
struct M { bit<8> tag; }
parser IP(packet_in p, out H h, inout M m, in psa_ingress_parser_input_metadata_t i,
          in M resubmitted, in M recirculated) {
  state start { p.extract(h.data); m.tag = resubmitted.tag | recirculated.tag; transition accept; }
}
control I(inout H h, inout M m, in psa_ingress_input_metadata_t i,
          inout psa_ingress_output_metadata_t o) { $locals apply { $ingress } }
control ID(packet_out p, out M cloned, out M resubmitted, out M normal, inout H h, in M m,
           in psa_ingress_output_metadata_t o) { apply { $ingress_deparser p.emit(h); } }
parser EP(packet_in p, out H h, inout M m, in psa_egress_parser_input_metadata_t i,
          in M normal, in M i2e, in M e2e) {
  state start { p.extract(h.data); m.tag = normal.tag | i2e.tag | e2e.tag; transition accept; }
}
control E(inout H h, inout M m, in psa_egress_input_metadata_t i,
          inout psa_egress_output_metadata_t o) { apply { $egress } }
control ED(packet_out p, out M cloned, out M recirculated, inout H h, in M m,
           in psa_egress_output_metadata_t o, in psa_egress_deparser_input_metadata_t d) {
  apply { $egress_deparser p.emit(h); }
}
PSA_Switch(IngressPipeline(IP(), I(), ID()), PacketReplicationEngine(),
           EgressPipeline(EP(), E(), ED()), BufferingQueueingEngine()) main;
]]

helper.pna = template [[
#include <$header>
HEADERS
struct M { bit<8> tag; }
$top
parser P(packet_in p, out H h, inout M m, in pna_main_parser_input_metadata_t i) {
  state start { p.extract(h.data); transition accept; }
}
control C(inout H h, inout M m, in pna_main_input_metadata_t i,
          inout pna_main_output_metadata_t o) { $locals apply { $control } }
control D(packet_out p, inout H h, in M m, in pna_main_output_metadata_t o) { apply { p.emit(h); } }
PNA_NIC($blocks) main;
]]

helper.ebpf = template [[
#include <ebpf_model.p4>
HEADERS
$top
parser P(packet_in p, out H h) { state start { p.extract(h.data); transition accept; } }
control F(inout H h, out bool pass) { $locals apply { $filter } }
ebpfFilter(P(), F()) main;
]]

helper.ubpf = template [[
#include <ubpf_model.p4>
HEADERS
struct M {}
parser P(packet_in p, out H h, inout M m, inout standard_metadata s) {
  state start { p.extract(h.data); transition accept; }
}
control C(inout H h, inout M m, inout standard_metadata s) { $locals apply { $pipeline } }
control D(packet_out p, in H h) { apply { p.emit(h); } }
ubpf(P(), C(), D()) main;
]]

return helper
