// The eBPF packet filter. ebpf.lua simulates it.
//
// A packet that the parser and the filter both accept leaves unchanged on the port it came from.

#ifndef _EBPF_MODEL_P4_
#define _EBPF_MODEL_P4_

#include <core.p4>

parser parse<H>(packet_in packet, out H headers);
control filter<H>(inout H headers, out bool accept);
package ebpfFilter<H>(parse<H> prs, filter<H> filt);

// 32-bit counters, which only the control plane reads.
extern CounterArray {
    CounterArray(bit<32> max_index, bool sparse);
    void increment(in bit<32> index);
    void add(in bit<32> index, in bit<32> value);
}

// For the table property `implementation`: the kind of eBPF map that holds the entries.
extern array_table { array_table(bit<32> size); }
extern hash_table { hash_table(bit<32> size); }

#endif
