#include "../harness.p4"

header Label { bit<7> label; bit<1> bottom; }
header Pad { bit<8> pad; }
header_union Either { Label label; Pad pad; }

parser Labels(packet_in packet, inout Label[2] labels) {
    state start {
        packet.extract(labels.next);
        transition select(labels.last.bottom) {
            0: start;
            1: accept;
        }
    }
}

parser Main(packet_in packet) {
    Labels() read_labels;
    Label[2] labels;
    Either[2] unions;
    state start {
        transition select(packet.lookahead<bit<8>>()) {
            0xff: empty;
            0xfe: mixed;
            default: stacked;
        }
    }
    state empty {
        show(labels.last.label); // => never
        transition accept;
    }
    state mixed {
        packet.extract(unions.next.pad);
        packet.extract(unions.next.label);
        show(unions.last); // => { label = { label = 1, bottom = 1 }, pad = {#} }
        transition accept;
    }
    state stacked {
        read_labels.apply(packet, labels);
        show(labels.lastIndex); // => 0; 1
        labels.pop_front(1);
        packet.extract(labels.next);
        show(labels); // => { { label = 8, bottom = 0 }, {#} }; { { label = 2, bottom = 1 }, { label = 8, bottom = 0 } }
        transition accept;
    }
}

Parsing(Main()) main;

// packet ff => StackOutOfBounds
// packet fe03 => accept
// packet 0310 => accept
// packet 020510 => accept
// packet 020405 => StackOutOfBounds
// packet 02 => PacketTooShort
