#include "../harness.p4"

extern Adder {
    Adder();
    abstract void add(in bit<8> term, @optional in bit<8> more);
    abstract bit<8> total();
}

control User(inout bit<8> unrelated)(Adder adder) {
    bit<8> sum = 100;
    apply {
        adder.add(4);
        unrelated = sum;
    }
}

control Owner(inout bit<8> sum)(bit<8> scale) {
    bit<8> calls = 0;
    Adder() inner = {
        void add(in bit<8> term, @optional in bit<8> more) { sum = sum + scale * (term + more); }
        bit<8> total() { return sum; }
    };
    Adder() outer = {
        void add(in bit<8> term) {
            inner.add(term);
            calls = calls + 1;
            show(this.total()); // => 1; 2; 3; 1; 2; 3
        }
        bit<8> total() { return calls; }
    };
    User(outer) user;
    bit<8> before = inner.total();
    action act() { outer.add(2, 9); }
    apply {
        // The methods see and change the variables around them, whoever calls them.
        outer.add(1);
        act();
        bit<8> other;
        user.apply(other);
        show({ before, sum, calls, other }); // => { 0, 7, 3, 100 }; { 7, 77, 3, 100 }
    }
}

control Main(packet_out packet) {
    Owner(1) ones;
    Owner(10) tens;
    apply {
        bit<8> sum = 0;
        ones.apply(sum);
        tens.apply(sum);
        show(sum); // => 77
    }
}

Running(Main()) main;
