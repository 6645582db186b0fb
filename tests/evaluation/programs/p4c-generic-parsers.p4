#include "../harness.p4"

// A type argument may be one that the checker would not let a packet fill.
parser Read<T>(packet_in packet, out T value) {
    state start {
        value = packet.lookahead<T>();
        packet.extract(value);
        transition accept;
    }
}

parser Main(packet_in packet) {
    Read<bit<8>>() number_reader;
    Read<error>() error_reader;
    state start {
        bit<8> number;
        error problem;
        error_reader.apply(packet, problem);
        number_reader.apply(packet, number);
        show({ problem, number }); // => { NoError, 7 }
        transition accept;
    }
}

Parsing(Main()) main;

// packet 07 => accept
