// Relays a message by its station number, and counts down the hops that it has left.
#include "vss.p4"

header Envelope {
    bit<8> station;
    bit<8> hops;
}

parser Open(packet_in p, out Envelope envelope, inout Meta meta) {
    state start {
        p.extract(envelope);
        transition accept;
    }
}

control Relay(inout Envelope envelope, inout Meta meta) {
    action forward(bit<8> port) {
        meta.outport = port;
        envelope.hops = envelope.hops - 1;
    }
    action bounce() { meta.outport = meta.inport; }
    action discard() { meta.drop = true; }

    table stations {
        key = { envelope.station: exact; }
        actions = { forward; bounce; discard; }
        default_action = discard();
    }

    apply {
        if (envelope.hops == 0) {
            discard();
        } else {
            stations.apply();
        }
    }
}

control Seal(packet_out p, in Envelope envelope) {
    apply { p.emit(envelope); }
}

VSS(Open(), Relay(), Seal()) main;
