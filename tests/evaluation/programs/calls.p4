#include "../harness.p4"

header A { bit<8> x; }
struct Pair { bit<8> left; bit<8> right; }

bit<8> bump(inout bit<8> counter) {
    counter = counter + 1;
    return counter;
}

bool touch(inout bit<8> counter, in bool result) {
    counter = counter + 1;
    return result;
}

void both(out bit<8> first, out bit<8> second) {
    first = 1;
    second = 2;
}

void add(inout bit<8> sum, in bit<8> term = 10) {
    sum = sum + term;
}

void forget(out A a) {
    show(a.isValid()); // => false
}

T second_of<T>(in T first, in T second) {
    T unset;
    show(unset); // => 0; {#}
    return second;
}

void fill<T>(out T[2] both, in T element) {
    both = { element, element };
}

control Inner(inout bit<8> inner_name)(bit<8> step) {
    bit<8> fresh = 0;
    apply {
        fresh = fresh + 1;
        inner_name = inner_name + step + fresh;
        if (step == 20) { return; }
        inner_name = 0;
    }
}

control Step(inout bit<8> declared_name);

control Twice(inout bit<8> value)(Step step) {
    apply {
        step.apply(declared_name = value);
        step.apply(value);
    }
}

control Main(packet_out packet) {
    Twice(Inner(20)) twice;
    bit<8> shared = 0;
    action aliased(inout bit<8> copy) {
        copy = 5;
        show(shared); // => 0
        shared = 9;
    }
    apply {
        // Operands, arguments and fields go from left to right, as they are written.
        bit<8> n = 0;
        show(n + bump(n) + bump(n)); // => 3
        add(n, bump(n));
        show(n); // => 5
        add(term = bump(n), sum = n);
        show(n); // => 12
        add(n);
        show(n); // => 22
        Pair pair = { right = bump(n), left = bump(n) };
        show(pair); // => { left = 24, right = 23 }

        // Short circuits.
        n = 0;
        show(touch(n, false) && touch(n, true)); // => false
        show(touch(n, true) || touch(n, true)); // => true
        show(n == 2 ? n : bump(n)); // => 2

        // Copy-out goes from left to right, to the l-values that were saved.
        both(n, n);
        show(n); // => 2
        both(n, _);
        A[3] stack = { { 10 }, { 20 }, { 30 } };
        add(stack[n].x, bump(n));
        show(stack); // => { { x = 10 }, { x = 22 }, { x = 30 } }
        n = 0;
        stack[bump(n)].x += 1;
        show({ n, stack[1].x }); // => { 1, 23 }
        forget(stack[0]);
        show(stack[0].isValid()); // => false
        aliased(shared);
        show(shared); // => 5

        // Generic functions, and controls that are passed to controls.
        show(second_of(n, 8w7)); // => 7
        show(second_of(stack[1], stack[2])); // => { x = 30 }
        A[2] filled;
        fill(filled, stack[2]);
        filled.pop_front(1);
        show(filled); // => { { x = 30 }, {#} }
        n = 0;
        twice.apply(n);
        show(n); // => 42

        // An inner declaration hides an outer one only from there on.
        {
            bit<8> before = n;
            bit<8> n = before + 1;
            show(n); // => 43
        }
        show(n); // => 42
    }
}

Running(Main()) main;
