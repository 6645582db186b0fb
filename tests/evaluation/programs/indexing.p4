#include "../harness.p4"

// Tables find an entry by the bits that it fixes, which must not change what it matches.
match_kind { range, optional }

header A { bit<8> x; }
struct Key { A a; bool flag; error problem; }

control Main(packet_out packet) {
    int<8> small;
    bit<80> wide;
    Key key;

    action say(bit<8> word) { show(word); } // => 1; 2; 3; 3; 4; 0; 5; 6; 7; 8; 0; 9; 10; 11; 0; 12; 13; 14

    table ranges {
        key = { small: range; }
        actions = { say; }
        default_action = say(0);
        const entries = { -128 .. -65: say(1); -3 .. -3: say(2); -64 .. 63: say(3); 65 .. 127: say(4); }
    }
    table composites {
        key = { key: exact; }
        actions = { say; }
        default_action = say(0);
        const entries = {
            (Key) { {#}, false, error.NoError }: say(5);
            (Key) { { 0 }, false, error.NoError }: say(6);
            (Key) { { 0 }, true, error.NoError }: say(7);
            (Key) { { 0 }, true, error.NoMatch }: say(8);
        }
    }
    table ranked {
        key = { wide: ternary; key.flag: optional; }
        actions = { say; }
        default_action = say(0);
        entries = {
            priority = 1: (1 << 79 &&& 1 << 79, _): say(9);
            priority = 7: (1 &&& 1, _): say(10);
            priority = 7: (3 &&& 3, _): say(99);
            priority = 3: (4 &&& 4, true): say(99);
            priority = 9: (4 &&& 4, true): say(11);
            priority = 5: (4 &&& 4, true): say(99);
        }
    }
    table prefixes {
        key = { key.flag: exact; small: lpm; }
        actions = { say; }
        const entries = { (true, _): say(12); (true, -128 &&& -128): say(13); (true, -1): say(14); }
    }
    apply {
        for (int<8> k in (list<int<8>>) { -65, -3, -64, 63, 127, 64 }) {
            small = k;
            ranges.apply();
        }
        key.a.x = 9;
        composites.apply();
        key.a = { 0 };
        composites.apply();
        key.flag = true;
        composites.apply();
        key.problem = error.NoMatch;
        composites.apply();
        key.a.x = 1;
        composites.apply();
        for (bit<80> k in (list<bit<80>>) { 1 << 79, (1 << 79) + 3, 7, 2 }) {
            wide = k;
            ranked.apply();
        }
        for (int<8> k in (list<int<8>>) { 1, -2, -1 }) {
            small = k;
            prefixes.apply();
        }
    }
}

Running(Main()) main;
