// An IPv4 router with an access list. docs/replay.md sends packets through it.
#include <core.p4>
#include <v1model.p4>

header ethernet_t {
    bit<48> destination;
    bit<48> source;
    bit<16> type;
}

header ipv4_t {
    bit<8>  version_and_length;
    bit<8>  service;
    bit<16> total_length;
    bit<32> fragment;
    bit<8>  ttl;
    bit<8>  protocol;
    bit<16> checksum;
    bit<32> source;
    bit<32> destination;
}

struct headers_t { ethernet_t ethernet; ipv4_t ipv4; }
struct metadata_t {}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta,
             inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.ethernet);
        transition select(hdr.ethernet.type) { 0x0800: ipv4; default: accept; }
    }
    state ipv4 {
        packet.extract(hdr.ipv4);
        transition accept;
    }
}

control Route(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action forward(bit<48> next_hop, bit<9> port) {
        hdr.ethernet.source = hdr.ethernet.destination;
        hdr.ethernet.destination = next_hop;
        hdr.ipv4.ttl = hdr.ipv4.ttl - 1;
        std.egress_spec = port;
    }
    action drop() { mark_to_drop(std); }

    table routes {
        key = { hdr.ipv4.destination: lpm; }
        actions = { forward; drop; NoAction; }
    }

    apply {
        if (hdr.ipv4.isValid() && hdr.ipv4.ttl > 1) {
            routes.apply();
        } else {
            drop();
        }
    }
}

control Filter(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    action allow() {}
    action deny() { mark_to_drop(std); }

    table access {
        key = { hdr.ipv4.source: ternary; std.egress_port: exact; }
        actions = { allow; deny; }
        default_action = allow();
    }

    apply { access.apply(); }
}

control NoCheck(inout headers_t hdr, inout metadata_t meta) {
    apply {}
}

control Checksum(inout headers_t hdr, inout metadata_t meta) {
    apply {
        update_checksum(hdr.ipv4.isValid(),
            { hdr.ipv4.version_and_length, hdr.ipv4.service, hdr.ipv4.total_length,
              hdr.ipv4.fragment, hdr.ipv4.ttl, hdr.ipv4.protocol,
              hdr.ipv4.source, hdr.ipv4.destination },
            hdr.ipv4.checksum, HashAlgorithm.csum16);
    }
}

control Deparse(packet_out packet, in headers_t hdr) {
    apply { packet.emit(hdr); }
}

V1Switch(Parse(), NoCheck(), Route(), Filter(), Checksum(), Deparse()) main;
