#include "../harness.p4"

// What only p4c accepts also runs.
extern Log { void write(); }
header A { bit<8> x; }
enum Color { Red, Green }
enum bit<8> Kind { One = 1 }
type bit<8> Amount;
struct Loose { tuple<int, match_kind> pair; }

bool same<T>(in T left, in T right) { return left == right; }

control Optional(inout bit<8> sum, @optional in bit<8> term, @optional out A a, @optional Log log) {
    apply {
        log.write();
        a = { term };
        sum = sum + a.x + 1;
    }
}

control Declared(inout bit<8> sum, @optional inout bit<8> extra);
control Shorter(inout bit<8> sum) { apply { sum = sum + 1; } }
control Caller(inout bit<8> sum)(Declared callee) {
    apply {
        bit<8> extra = 5;
        callee.apply(sum, extra);
        sum = sum + extra;
    }
}

control Emitter<T>(packet_out packet, in T value) {
    T copy;
    apply {
        copy = value;
        packet.emit(copy);
    }
}

control Main(packet_out packet) {
    bool flag = true;
    Color color = Color.Green;
    Kind kind = Kind.One;
    Caller(Shorter()) caller;
    Emitter<A>() header_emitter;
    Emitter<Color>() color_emitter;
    table symbols {
        key = { flag: ternary; color: ternary; kind: exact; }
        actions = { NoAction; }
        const entries = { (false, _, 1): NoAction; (true, Color.Green, 1): NoAction; }
    }
    apply {
        bit<8> n = 17;
        show({ n / 4, n % 4 }); // => { 4, 1 }
        show(n << (Amount) 1); // => 34

        tuple<bit<8>, bit<8>> pair = { 1, 2 };
        pair[1][3:0] = 7;
        show(pair); // => { 1, 7 }
        Loose loose;
        show((bit<8>) loose.pair[0]); // => 0
        A[0] none;
        none.push_front(1);
        show({ same(none, none), same(pair, pair), none[n].isValid() }); // => { true, true, false }

        Optional.apply(n);
        caller.apply(n);
        show({ n, symbols.apply().hit }); // => { 24, true }
        header_emitter.apply(packet, { 0xab });
        color_emitter.apply(packet, color);
    }
}

Running(Main()) main;

// emits ab
