#include "../harness.p4"

control Main(packet_out packet) {
    bit<8> current = 1;
    action say(bit<8> word) {
        show(word); // => 11; 12
    }
    // Data that is not compile-time known is evaluated whenever the action runs.
    table t {
        actions = { say; }
        default_action = say(current + 10);
    }
    apply {
        t.apply();
        current = 2;
        t.apply();
    }
}

Running(Main()) main;
