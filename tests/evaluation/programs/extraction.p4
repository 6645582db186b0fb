#include "../harness.p4"

error { Refused }

header Tag { bit<4> kind; bool flag; int<3> small; }
header Option { bit<8> size; varbit<16> data; }
header Wide { bit<72> bits; }

parser Main(packet_in packet) {
    Tag tag;
    state start {
        packet.extract(tag);
        transition select(tag.kind, tag.flag) {
            (1, true): fields;
            (2 .. 3, _): option;
            (4 &&& 0xe, false): skip;
            (6, _): refuse;
            (7, _): reject;
        }
    }
    state fields {
        show(tag); // => { kind = 1, flag = true, small = -1 }
        show(packet.lookahead<Wide>().bits); // => 0x10203040506070809
        show(packet.length()); // => 10
        transition accept;
    }
    state option {
        Option option;
        bit<8> size = packet.lookahead<bit<8>>();
        packet.extract(option, (bit<32>) size);
        show(option); // => { size = 12, data = 2748 }
        transition accept;
    }
    state skip {
        packet.advance(4);
        packet.extract<Tag>(_);
        show(packet.lookahead<bit<4>>()); // => 13
        transition accept;
    }
    state refuse {
        verify(tag.flag, error.Refused);
        show(tag.flag); // => true
        transition accept;
    }
}

Parsing(Main()) main;

// packet 1f010203040506070809 => accept
// packet 200cabcd => accept
// packet 30 => PacketTooShort
// packet 3010ab => PacketTooShort
// packet 3018abcdef => HeaderTooShort
// packet 50abcd => accept
// packet 50ab => PacketTooShort
// packet 60 => Refused
// packet 68 => accept
// packet 70 => NoError
// packet 10 => NoMatch
