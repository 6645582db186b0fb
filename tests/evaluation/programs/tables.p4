#include "../harness.p4"

match_kind { range }

enum Color { Red, Green }

control Main(packet_out packet) {
    bit<8> key;
    int<8> signed_key;
    Color color;
    bit<8> result;

    action set(bit<8> value) { result = value; }
    action mix(inout bit<8> target, bit<8> tens, bit<8> ones) { target = tens * 10 + ones; }

    table prefixes {
        key = { key: lpm; }
        actions = { set; }
        const entries = {
            _: set(0);
            0x80 &&& 0x80: set(1);
            0xff: set(8);
            0xcf &&& 0xf0: set(4);
        }
    }
    table first_wins {
        key = { key: ternary; color: exact; }
        actions = { set; mix(target = result); }
        default_action = mix(target = result, ones = 2, tens = 4);
        const entries = {
            (1 &&& 1, Color.Green): set(1);
            (1 &&& 1, Color.Red): set(2);
            (3, Color.Red): set(3);
        }
    }
    table smallest_wins {
        key = { signed_key: range; }
        actions = { set; }
        largest_priority_wins = false;
        entries = {
            priority = 20: -10 .. 10: set(20);
            priority = 10: -1 .. 1: set(10);
            priority = 5: 9 .. 8: set(5);
        }
    }
    apply {
        for (bit<8> k in (list<bit<8>>) { 0x01, 0x81, 0xc1, 0xff }) {
            key = k;
            prefixes.apply();
            show(result); // => 0; 1; 4; 8
        }
        for (bit<8> k in 2 .. 3) {
            key = k;
            color = Color.Red;
            switch (first_wins.apply().action_run) {
                set: { show(result); } // => 2
                mix: { show(result); } // => 42
            }
        }
        for (int<8> k in (list<int<8>>) { -11, -10, 0, 8 }) {
            signed_key = k;
            result = 0;
            show({ smallest_wins.apply().miss, result }); // => { true, 0 }; { false, 20 }; { false, 10 }; { false, 20 }
        }
    }
}

Running(Main()) main;
