#include "../harness.p4"

header A { bit<8> x; }
enum bit<8> Kind { One = 1, Two = 2, Three = 3 }

bit<8> first_above(in bit<8> bound) {
    for (bit<8> i = 0; true; i += 3) {
        if (i > bound) { return i; }
    }
    return 0;
}

control Main(packet_out packet) {
    apply {
        for (bit<8> i = 0, bit<8> j = 9; i < 9; i = i + 1, j = j - 1) {
            if (i == 1) { continue; }
            if (i == 3) { break; }
            show({ i, j }); // => { 0, 9 }; { 2, 7 }
        }

        // A range includes its end, even the largest value of its type, and is evaluated once.
        bit<8> top = 255;
        for (bit<8> i in 254 .. top) {
            top = 0;
            show(i); // => 254; 255
            i = 0;
        }
        for (int<8> i in 1 .. -1) {
            show(i); // => never
        }

        A[2] stack = { { 4 }, { 5 } };
        for (A a in stack) {
            stack[1].x = 0;
            for (bit<8> i in 0 .. 9) {
                if (i == 1) { break; }
                show(a.x); // => 4; 5
            }
        }
        show(first_above(7)); // => 9

        // Labels fall through to the next block, and `break` inside a switch leaves the loop.
        for (bit<8> i in 1 .. 9) {
            switch ((Kind) i) {
                Kind.One:
                Kind.Two: { show(i); } // => 1; 2
                Kind.Three: { continue; }
                default: { break; }
            }
            show(i); // => 1; 2
        }
    }
}

Running(Main()) main;
