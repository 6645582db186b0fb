-- A V1Model program as large as one in production: four headers, 30 tables of every kind with
-- direct counters, a hash and two checksums. A packet is looked up in all tables, and hits half.

local pipeline = {}

local TABLES, ENTRIES = 30, 100

local PROGRAM = [[
#include <v1model.p4>

header Ethernet { bit<48> dst; bit<48> src; bit<16> kind; }
header Vlan { bit<3> priority; bit<1> eligible; bit<12> id; bit<16> kind; }
header Ipv4 {
    bit<4> version; bit<4> ihl; bit<8> tos; bit<16> length; bit<16> id; bit<16> fragment;
    bit<8> ttl; bit<8> protocol; bit<16> checksum; bit<32> src; bit<32> dst;
}
header Udp { bit<16> src; bit<16> dst; bit<16> length; bit<16> checksum; }
struct Headers { Ethernet ethernet; Vlan vlan; Ipv4 ipv4; Udp udp; }
struct Meta { bit<16> flow; bit<8> hits; $FIELDS }

#define IPV4_FIELDS { h.ipv4.version, h.ipv4.ihl, h.ipv4.tos, h.ipv4.length, h.ipv4.id, \
    h.ipv4.fragment, h.ipv4.ttl, h.ipv4.protocol, h.ipv4.src, h.ipv4.dst }

parser Parse(packet_in p, out Headers h, inout Meta m, inout standard_metadata_t s) {
    state start {
        p.extract(h.ethernet);
        transition select(h.ethernet.kind) { 0x8100: vlan; 0x0800: ipv4; default: accept; }
    }
    state vlan {
        p.extract(h.vlan);
        transition select(h.vlan.kind) { 0x0800: ipv4; default: accept; }
    }
    state ipv4 {
        p.extract(h.ipv4);
        transition select(h.ipv4.protocol) { 17: udp; default: accept; }
    }
    state udp { p.extract(h.udp); transition accept; }
}

control Verify(inout Headers h, inout Meta m) {
    apply { verify_checksum(h.ipv4.isValid(), IPV4_FIELDS, h.ipv4.checksum, HashAlgorithm.csum16); }
}

control Ingress(inout Headers h, inout Meta m, inout standard_metadata_t s) {
    $TABLES
    apply {
        hash(m.flow, HashAlgorithm.crc16, 16w0, { h.ipv4.src, h.ipv4.dst, h.udp.src }, 32w1024);
        $LOOKUPS
        s.egress_spec = (bit<9>) m.hits;
    }
}

control Egress(inout Headers h, inout Meta m, inout standard_metadata_t s) {
    counter(512, CounterType.packets_and_bytes) sent;
    apply {
        sent.count((bit<32>) s.egress_port);
        h.ipv4.ttl = h.ipv4.ttl - 1;
    }
}

control Update(inout Headers h, inout Meta m) {
    apply { update_checksum(h.ipv4.isValid(), IPV4_FIELDS, h.ipv4.checksum, HashAlgorithm.csum16); }
}

control Deparse(packet_out p, in Headers h) { apply { p.emit(h); } }

V1Switch(Parse(), Verify(), Ingress(), Egress(), Update(), Deparse()) main;
]]

local TABLE = [[
    direct_counter(CounterType.packets_and_bytes) counter#;
    action set#(bit<16> class) { m.class# = class ^ m.flow; m.hits = m.hits + 1; }
    table table# {
        key = { h.vlan.id: exact @name("vlan"); $KEY @name("field"); }
        actions = { set#; NoAction; }
        counters = counter#;
        size = 65536;
    }
]]

-- A kind of table: its second key, and the match of its nth entry.
local KINDS = {
  { key = "h.ethernet.dst: exact", match = "%d" },
  { key = "h.ipv4.dst: lpm", match = "0x0a%04x00/24" },
  { key = "h.udp.dst: ternary", match = "0x%02x**", priority = "1 " },
}

local function kind_of(index)
  return KINDS[index % #KINDS + 1]
end

local function for_each_table(template)
  local parts = {}
  for index = 1, TABLES do
    parts[index] = template:gsub("#", index):gsub("$KEY", kind_of(index).key)
  end
  return table.concat(parts, "\n")
end

pipeline.program = PROGRAM:gsub("$(%u+)", {
  FIELDS = for_each_table "bit<16> class#;",
  TABLES = for_each_table(TABLE),
  LOOKUPS = for_each_table "if (h.ipv4.isValid()) { table#.apply(); }",
})

local function add(index, vlan, n)
  local kind = kind_of(index)
  local text = "add table%d %svlan:%d field:%s set%d(class:%d)"
  return text:format(index, kind.priority or "", vlan, kind.match:format(n), index, n)
end

local FRAME = "%012x 020000000001 8100 0001 0800 4500 001c 0000 0000 4011 0000 c0a80001 0a%04x01"
  .. " %04x %02x35 0008 0000"

---The even tables have their entries for the VLAN of the packets, which so leave by port 15.
function pipeline.traffic(packets)
  local lines = {}
  for index = 1, TABLES do
    for n = 1, ENTRIES do
      lines[#lines + 1] = add(index, index % 2 + 1, n)
    end
  end
  for index = 1, packets do
    local n = index * 7919 % ENTRIES + 1
    lines[#lines + 1] = "packet 0 " .. FRAME:format(n, n, index & 0xffff, n)
    lines[#lines + 1] = ("expect %d %012x"):format(TABLES // 2, n)
  end
  return table.concat(lines, "\n")
end

function pipeline.routes(count)
  local lines = {}
  for n = 1, count do
    lines[n] = add(1, 1, n)
  end
  return table.concat(lines, "\n")
end

return pipeline
