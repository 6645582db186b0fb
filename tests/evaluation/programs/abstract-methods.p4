#include "../harness.p4"

extern Doubler {
    Doubler();
    abstract bit<8> twice(in bit<8> value);
    abstract void quadruple(inout bit<8> value);
}

control Main(packet_out packet) {
    Doubler() doubler = {
        bit<8> twice(in bit<8> renamed) { return renamed + renamed; }
        void quadruple(inout bit<8> value) { value = this.twice(this.twice(value)); }
    };
    apply {
        bit<8> n = doubler.twice(3);
        doubler.quadruple(n);
        show(n); // => 24
    }
}

Running(Main()) main;
