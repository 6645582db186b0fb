#include "../harness.p4"

control Main(packet_out packet) {
    apply {
        bit<8> big = 200;
        bit<8> small = 100;
        show(big + small); // => 44
        show(small - big); // => 156
        show(big * small); // => 32
        show(big |+| small); // => 255
        show(small |-| big); // => 0
        show(-small); // => 156
        show(~big); // => 55
        show({ big & small, big | small, big ^ small }); // => { 64, 236, 172 }
        show({ big < small, big > small, big <= big, small >= big }); // => { false, true, true, false }

        int<8> low = -128;
        int<8> high = 127;
        show(low - 1); // => 127
        show(-low); // => -128
        show(high + 1); // => -128
        show({ high |+| 1, low |-| 1, low |+| high }); // => { 127, -128, -1 }
        show(low < high); // => true
        show(~high); // => -128

        // Shifts: arithmetic on signed values, and defined for any amount.
        int<8> minus_five = -5;
        bit<32> far = 0xffffffff;
        show(minus_five >> 1); // => -3
        show({ minus_five >> far, high >> far, big >> far, big << far }); // => { -1, 0, 0, 0 }
        show(high << 1); // => -2

        // Casts truncate, or extend as the source is signed or not.
        show({ (bit<4>) big, (bit<16>) big, (int<8>) big }); // => { 8, 200, -56 }
        show({ (int<16>) minus_five, (int<2>) minus_five, (bit<8>) minus_five }); // => { -5, -1, 251 }
        bit<1> one = 1;
        show({ (bool) one, (bit<1>) (big == small) }); // => { true, 0 }

        // Concatenation has the sign of its left operand.
        show({ big ++ minus_five, minus_five ++ big }); // => { 51451, -1080 }

        // Slices.
        show(minus_five[7:4]); // => 15
        minus_five[7:7] = 0;
        show(minus_five); // => 123
        bit<16> word = 0x1234;
        word[11:4][3:0] = 0xf;
        show(word == 0x12f4); // => true
        bit<8> at = 8;
        show(word[at +: 4]); // => 2
        word[at +: 8] = 0xab;
        show(word == 0xabf4); // => true

        // The narrowest and the widest.
        bit<0> nothing = 0;
        show({ nothing + nothing, ~nothing, nothing ++ big }); // => { 0, 0, 200 }
        int<1> sign = -1;
        show({ sign + sign, sign |+| sign, -sign }); // => { 0, -1, -1 }
        bit<64> long = 0;
        show(long - 1); // => 0xffffffffffffffff
        bit<4096> huge = 1;
        huge = huge << 4095;
        show({ huge + huge, (huge - 1) >> 4090, (bit<8>) ((int<4096>) huge >> 4094)[7:0] }); // => { 0, 31, 254 }

        // Compound assignment.
        big += small;
        big <<= 1;
        big |+|= 250;
        show(big); // => 255
    }
}

Running(Main()) main;
