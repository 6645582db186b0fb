#include "../harness.p4"

enum int<4> Small { Low = -8, High = 7 }
type bit<4> Port;
struct Inner { bit<3> a; bool b; Small c; }
header Nested { Inner inner; Port port; bit<2>[2] pair; bit<0> nothing; }
header Empty {}
header A { bit<8> x; }
header_union U { A a; Empty e; }
header_union None {}
struct All { Nested nested; U[2] unions; None none; Empty empty; }
struct Hollow { tuple<> t; }

void fill(out A a) { a = { 7 }; }
void leave_alone(out A a) {}
void revive(inout A a) { a.setValid(); }
All everything() { return ...; }

control Main(packet_out packet) {
    apply {
        // Copying out to a member of a union is an assignment to it.
        U u;
        u.e.setValid();
        fill(u.a);
        show(u); // => { a = { x = 7 }, e = {#} }
        u.e = {};
        revive(u.a);
        show({ u.a.isValid(), u.e.isValid() }); // => { true, false }
        u.e.setValid();
        leave_alone(u.a);
        show({ u.isValid(), u == (U) {#} }); // => { false, true }

        // A stack of unions shifts whole unions.
        All all = everything();
        all.unions[0].a = { 1 };
        all.unions[1].e.setValid();
        all.unions.push_front(1);
        show(all.unions); // => { { a = {#}, e = {#} }, { a = { x = 1 }, e = {#} } }
        show({ all.none.isValid(), all == everything(), everything().unions[1].isValid() }); // => { false, false, false }

        // A member of an invalid header may be written, and the header stays invalid.
        all.nested.inner = { 5, true, Small.Low };
        show(all.nested.isValid()); // => false
        all.nested = { inner = { b = true, c = Small.Low, ... }, port = (Port) 9, pair = { 1, 2 }, ... };
        show(all.nested.inner.c < Small.High); // => true
        all.empty.setValid();
        packet.emit(all);

        Hollow one;
        Hollow other = { {} };
        show(one == other); // => true
        tuple<A, tuple<bit<8>>> pair = { { 1 }, { 2 } };
        show({ pair[1][0], pair == { { 1 }, { 2 } }, pair != { {#}, { 2 } } }); // => { 2, true, true }
        show((pair[0].x == 1 ? (A) { 3 } : {#}).x); // => 3
        for (U each in all.unions) {
            show(each.isValid()); // => false; true
        }
    }
}

Running(Main()) main;

// emits 189601
