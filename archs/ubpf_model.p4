// The user-space BPF pipeline: a parser, a control and a deparser. ubpf.lua simulates it.

#ifndef _UBPF_MODEL_P4_
#define _UBPF_MODEL_P4_

#include <core.p4>

#ifndef UBPF_MODEL_VERSION
#define UBPF_MODEL_VERSION 20200515
#endif

const bit<32> __ubpf_model_version = UBPF_MODEL_VERSION;

// Standard metadata exists from version 20200515 on.
#if UBPF_MODEL_VERSION >= 20200515

enum ubpf_action { ABORT, DROP, PASS, REDIRECT }

struct standard_metadata {
    bit<32>     input_port;
    bit<32>     packet_length;  // In bytes.
    ubpf_action output_action;
    bit<32>     output_port;    // 0 unless the program sets it.
    bool        clone;
    bit<32>     clone_port;
}

parser parse<H, M>(packet_in packet, out H headers, inout M meta, inout standard_metadata std);
control pipeline<H, M>(inout H headers, inout M meta, inout standard_metadata std);

#else

parser parse<H, M>(packet_in packet, out H headers, inout M meta);
control pipeline<H, M>(inout H headers, inout M meta);

#endif

@deparser
control deparser<H>(packet_out b, in H headers);

package ubpf<H, M>(parse<H, M> prs, pipeline<H, M> p, deparser<H> dprs);

// A packet passes unless the last of these two calls was mark_to_drop.
extern void mark_to_drop();
extern void mark_to_pass();

// Cuts the packet that leaves to `len` bytes.
extern void truncate(in bit<32> len);

// A map from indices of type S to values of type T.
extern Register<T, S> {
    Register(bit<32> size);
    T read(in S index);
    void write(in S index, in T value);
}

// The switch's clock in nanoseconds.
extern bit<48> ubpf_time_get_ns();

enum HashAlgorithm { lookup3 }

extern void hash<D>(out bit<32> result, in HashAlgorithm algo, in D data);

// The Internet checksum `csum` after a field has changed from `old` to `new` (RFC 1624).
extern bit<16> csum_replace2(in bit<16> csum, in bit<16> old, in bit<16> new);
extern bit<16> csum_replace4(in bit<16> csum, in bit<32> old, in bit<32> new);

#endif
