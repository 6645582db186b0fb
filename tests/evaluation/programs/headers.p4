#include "../harness.p4"

header A { bit<8> x; }
header B { bit<4> y; bool flag; int<3> z; }
header_union U { A a; B b; }
enum Color { Red, Green }
struct Mixed { A a; Color color; error problem; tuple<bit<8>, bool> pair; }

control Main(packet_out packet) {
    apply {
        Mixed mixed;
        show(mixed); // => { a = {#}, color = Red, problem = NoError, pair = { 0, false } }

        // Invalid headers are equal whatever they held, and a write leaves them invalid.
        A first = { 1 };
        A second = { 2 };
        show(first == second); // => false
        first.setInvalid();
        show(first == second); // => false
        second.setInvalid();
        second.x = 9;
        show({ first == second, second.isValid() }); // => { true, false }
        first = { 5 };
        first.setValid();
        show(first); // => { x = 5 }

        // At most one member of a union is valid.
        U u;
        show(u.isValid()); // => false
        u.a = first;
        u.b.y = 3;
        show(u); // => { a = { x = 5 }, b = {#} }
        u.b.setValid();
        show({ u.isValid(), u.a.isValid(), u.b.isValid() }); // => { true, false, true }
        u.a.setInvalid();
        show(u.isValid()); // => false

        // Stacks.
        A[3] stack = { { 1 }, { 2 }, { 3 } };
        stack.push_front(1);
        show(stack); // => { {#}, { x = 1 }, { x = 2 } }
        stack.pop_front(2);
        show(stack); // => { { x = 2 }, {#}, {#} }
        A[3] other;
        other[0] = { 2 };
        show(stack == other); // => true
        other.push_front(7);
        show(other); // => { {#}, {#}, {#} }

        // A write that is out of range is lost.
        int<8> index = 3;
        stack[index].setValid();
        stack[index - 4].x = 7;
        stack[index] = first;
        show(stack); // => { { x = 2 }, {#}, {#} }
        show(stack[index].x); // => 0

        // Arrays.
        bit<8>[2][2] grid = { { 1, 2 }, { 3, 4 } };
        grid[index - 2][0] += 10;
        show(grid); // => { { 1, 2 }, { 13, 4 } }

        // Only valid headers are emitted, bit by bit.
        u.b = { 0xa, true, -2 };
        packet.emit(stack);
        packet.emit(second);
        packet.emit(u);
    }
}

Running(Main()) main;

// emits 02ae
