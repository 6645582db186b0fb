// The Very Simple Switch: one parser, one control and one deparser. vss.lua simulates it.
// The header stands alone, to show that an architecture needs nothing from core.p4.

match_kind { exact }

extern packet_in { void extract<T>(out T hdr); }
extern packet_out { void emit<T>(in T hdr); }

struct Meta {
    bit<8> inport;   // Where the packet came in.
    bit<8> outport;  // Where it leaves, unless `drop` is set.
    bool   drop;
}

parser Parse<H>(packet_in p, out H hdr, inout Meta meta);
control Control<H>(inout H hdr, inout Meta meta);
control Deparse<H>(packet_out p, in H hdr);

package VSS<H>(Parse<H> parse, Control<H> ctrl, Deparse<H> deparse);
