#include "../harness.p4"

enum bit<8> Kind { First = 1, Last = 3 }
enum Mode { Plain, Fancy }
struct Bits { bit<4> high; int<4> low; }
header Byte { bit<8> x; }
header Options { bit<4> before; varbit<12> data; bit<4> after; }
struct Two { Byte a; Byte[1] b; }

bit<8> seen(in bit<8> value) {
    show(value); // => 1; 2
    return value;
}

parser Refusing(packet_in packet, out Byte byte) {
    state start {
        packet.extract(byte);
        verify(byte.x != 0, error.ParserTimeout);
        transition accept;
    }
}

parser Main(packet_in packet)(bit<8> chosen) {
    Byte byte;
    bit<8> first = packet.lookahead<bit<8>>();
    state start {
        packet.advance(8);
        transition select((Kind) first) {
            Kind.First .. Kind.Last: signs;
            chosen: labels;
            5: varbits;
            6: whole;
            7: nested;
            9 .. 8: accept;
        }
    }
    state signs {
        Bits bits = packet.lookahead<Bits>();
        Mode mode = first == 1 ? Mode.Plain : Mode.Fancy;
        transition select(bits.low, mode) {
            (-2 .. 1, Mode.Plain): accept;
            (-8 &&& -8, _): reject;
        }
    }
    // Labels are evaluated in order, and only until one matches.
    state labels {
        transition select(8w2) {
            seen(1): reject;
            seen(2): accept;
            seen(3): reject;
        }
    }
    // Varbits are equal if their widths and bits are.
    state varbits {
        Options one;
        Options other;
        packet.extract(one, 8);
        packet.extract(other, (bit<32>) one.before);
        show({ one.data == other.data, other.after }); // => { true, 3 }; { false, 3 }; { false, 3 }
        other.data = one.data;
        show(one.data == other.data); // => true; true; true
        transition accept;
    }
    state whole {
        show(packet.lookahead<Two>()); // => { a = { x = 1 }, b = { { x = 2 } } }
        show(packet.lookahead<tuple<bool, bit<0>, int<7>>>()); // => { false, 0, 1 }
        if (packet.lookahead<bit<24>>() == 0) { show(first); } // => never
        show(first); // => never
        transition accept;
    }
    state nested {
        Refusing.apply(packet, byte);
        show(byte.x); // => 1
        transition accept;
    }
}

Parsing(Main(4)) main;

// packet 010e => accept
// packet 020e => NoError
// packet 0302 => NoMatch
// packet 04 => accept
// packet 0580510053 => accept
// packet 05c051000530 => accept
// packet 05005103 => accept
// packet 060102 => PacketTooShort
// packet 0700 => ParserTimeout
// packet 0701 => accept
// packet 08 => NoMatch
