#include "../harness.p4"

header A { bit<8> x; }

bit<8> noisy(in bit<8> value) {
    show(value); // => 1
    return value;
}

control Leaving(inout A a, packet_out packet) {
    action leave(inout bit<8> field) {
        field = 7;
        exit;
        field = 8;
    }
    table t {
        actions = { leave(a.x); }
        default_action = leave(a.x);
    }
    apply {
        // Neither the rest of the expression nor the assignment happens, but the copy-outs do.
        a.x = noisy(1) + (t.apply().hit ? noisy(2) : noisy(3));
        show(a); // => never
    }
}

control Main(packet_out packet) {
    A a = { 0 };
    apply {
        for (bit<8> i in 1 .. 3) {
            Leaving.apply(a, packet);
            show(i); // => never
        }
        packet.emit(a);
    }
}

Running(Main()) main;

// emits nothing
