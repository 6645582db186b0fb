// A V1Model switch that forwards Ethernet frames by their destination, and counts them by port.
#include <core.p4>
#include <v1model.p4>

header ethernet_t {
    bit<48> destination;
    bit<48> source;
    bit<16> type;
}

struct headers_t { ethernet_t ethernet; }
struct metadata_t {}

parser Parse(packet_in packet, out headers_t hdr, inout metadata_t meta,
             inout standard_metadata_t std) {
    state start {
        packet.extract(hdr.ethernet);
        transition accept;
    }
}

control Forward(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    counter(512, CounterType.packets_and_bytes) sent;

    action send(bit<9> port) {
        std.egress_spec = port;
        sent.count((bit<32>) port);
    }
    action drop() { mark_to_drop(std); }

    table hosts {
        key = { hdr.ethernet.destination: exact; }
        actions = { send; drop; }
        default_action = drop();
    }

    apply {
        if (hdr.ethernet.isValid()) {
            hosts.apply();
        } else {
            drop();
        }
    }
}

control NoEgress(inout headers_t hdr, inout metadata_t meta, inout standard_metadata_t std) {
    apply {}
}

control NoChecksum(inout headers_t hdr, inout metadata_t meta) {
    apply {}
}

control Deparse(packet_out packet, in headers_t hdr) {
    apply { packet.emit(hdr.ethernet); }
}

V1Switch(Parse(), NoChecksum(), Forward(), NoEgress(), NoChecksum(), Deparse()) main;
