// Every form of the grammar once. It parses, but is not meant to be well typed.
;
error { Bad, Worse }
match_kind { exact, ternary, }
@plain @list(1, "two") @tokens(if (x) else) @elements[1, 2] @fields[a = 1]
const bit<8> eight = 8w8 + 8s1 + 123456789012345678901234567890;
typedef bit<(4 + 4)> byte_t;
typedef struct pair_t<A> { A first; int<8> second[2]; } alias_t;
type int new_t;
header h_t { varbit<8> v; bit b; bool f; error e; string s; match_kind k; }
header_union u_t { h_t h; }
enum plain_t { A, B, }
enum bit<2> coded_t { A = 1, B = 2 }
extern Thing<T> {
    Thing(T initial);
    T get<U>(in U u, @optional out T t, inout tuple<U, list<T>> both, bit<8> d = 1);
    abstract void callback();
}
extern V make<V>();
parser Parser<H>(out H h);
control Control();
package Top(Control c);

parser P(in h_t[2] stack)(bool flag) {
    const bit c = 1;
    bit v;
    Thing<bit>(1) thing;
    value_set<bit<8>>(4) set;
    state start {
        { bit w = 0; }
        transition select(v, c) {
            (0 &&& 1, 0 .. 1): accept;
            (_, default): next;
            set: reject;
        }
    }
    state next { transition accept; }
    state last { }
}

control C()() {
    Thing<_>(initial = 1) thing = { void callback() { return; } };
    action a(bit x) { exit; }
    table t {
        key = { eight: exact @name("k"); }
        actions = { @defaultonly a(1); .a; }
        const entries = { const priority = 1: 1: a(0) @hidden; priority = (2): _: a; (2): a; }
        const default_action = a(_);
        size = 2;
    }
    apply {
        x = !true ? -1 : ~.eight[1][2:1][0+:1];
        x |+|= (bit<8>) this.member ++ false;
        x = { { a = 1 }, { a = 1, ... }, {#}, ..., error.Bad, plain_t.A, .coded_t.B, Thing<void>() };
        make<bit>();
        C.apply();
        if (x < 1) ; else if (x >= 2) { }
        switch (x) { 1: 2: { } default: { } }
        for (bit i = 0, x = 1; i < 1; i += 1, f()) { break; }
        for (@a bit i in 0 .. 1) continue;
    }
}

bit one() { return 1; }
Top(C()) main;
