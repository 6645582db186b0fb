#include "../harness.p4"

// packet 0107 => accept
// packet 0207 => accept
// packet 0307 => NoMatch

parser Tuples(packet_in packet)(int least) {
    state start {
        show(static_assert(least > 0)); // => true; true; true
        transition select(packet.lookahead<tuple<bit<8>, bit<8>>>()) {
            (least, 0 .. 7): product;
            { 2, 7 }: whole;
        }
    }
    state product {
        show(8w1); // => 1
        transition accept;
    }
    state whole {
        show(8w2); // => 2
        transition accept;
    }
}

Parsing(Tuples(1)) main;
