#include "../harness.p4"

header Bytes { bit<8>[2] bytes; }
header Options { bit<8> kind; varbit<16> data; }
header_union Either { Bytes bytes; Options options; }
header Tag { bit<8> tag; }

void retag(inout Tag tag) { tag.tag = tag.tag + 1; }

parser Main(packet_in packet) {
    Either either;
    bit<8>[2][2] grid = { { 1, 2 }, { 3, 4 } };
    Tag[2] tags;
    state start {
        bit<8> i = 1;
        packet.extract(either.bytes);
        show(either.bytes.bytes[i]); // => 11; 11
        show(grid[i][i - 1]); // => 3; 3
        either.options.setValid();
        show(either.bytes.isValid()); // => false; false
        show(tags.lastIndex); // => 0; 0
        tuple<bit<8>, bool> pair = ...;
        show(pair); // => { 0, false }; { 0, false }
        tags[0] = { 7 };
        show(tags.next.tag); // => 7; 7
        retag(tags.next);
        show(tags[0].tag); // => 8; 8
        transition select(packet.lookahead<bit<8>>()) {
            0: accept;
            default: fill;
        }
    }
    state fill {
        packet.extract(tags.next);
        packet.extract(tags.next);
        show(tags.next.tag); // => never
        transition accept;
    }
}

Parsing(Main()) main;

// packet 0a0b00 => accept
// packet 0a0b0102 => StackOutOfBounds
