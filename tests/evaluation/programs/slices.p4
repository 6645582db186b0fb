#include "../harness.p4"

void swap(inout bit<4> left, inout bit<4> right) {
    bit<4> saved = left;
    left = right;
    right = saved;
}

bit<8> bump(inout bit<8> counter) {
    counter = counter + 1;
    return counter;
}

bit<8> ratio(int top, int bottom) { return (bit<8>) (top / bottom); }

control Main(packet_out packet) {
    apply {
        // A slice that is out of range reads as a shift would, and only the bits in range change.
        bit<8> plain = 0xa5;
        int<8> negative = -96;
        bit<128> far = 1 << 100;
        for (bit<128> low in (list<bit<128>>) { 6, 8, 1 << 100 }) {
            show({ plain[low +: 4], negative[low +: 4] }); // => { 2, 14 }; { 0, 15 }; { 0, 15 }
        }
        bit<3> six = 6;
        plain[six +: 4] = 0xd;
        plain[far +: 4] = 0xf;
        negative[six +: 4] = 0xd;
        show({ plain, negative }); // => { 101, 96 }
        show({ (-2)[far +: 4], 0x1234[six +: 4] }); // => { 15, 8 }

        // Slices as arguments overlap, and are copied out from left to right.
        plain = 0x12;
        swap(plain[7:4], plain[3:0]);
        show(plain == 0x21); // => true
        swap(plain[5:2], plain[3:0]);
        show(plain == 0x08); // => true

        // The place of a slice is evaluated once, before the right side.
        bit<8> at = 0;
        bit<16> word = 0;
        word[bump(at) +: 8] += bump(at);
        show({ at, word }); // => { 2, 4 }

        // What the standard leaves undefined on an `int` has some value at run time.
        bit<8> zero = 0;
        show((bit<8>) ((int) at / (int) zero)); // => 0
        show((bool) (int) at); // => false
        show(ratio(7, 2)); // => 3
    }
}

Running(Main()) main;
