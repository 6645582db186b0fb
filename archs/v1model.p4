// V1Model, the architecture of BMv2's simple_switch. v1model.lua simulates it.
//
//   Parser -> VerifyChecksum -> Ingress -> replication -> Egress -> ComputeChecksum -> Deparser

#ifndef _V1_MODEL_P4_
#define _V1_MODEL_P4_

#include "core.p4"

// ---------------------------------------------------------------------------------------------
// Versions. From 20200408 on, ports have a named type and arrays take the type of their index.

#ifndef V1MODEL_VERSION
#define V1MODEL_VERSION 20180101
#endif

const bit<32> __v1model_version = V1MODEL_VERSION;

#if V1MODEL_VERSION >= 20200408
typedef bit<9> PortId_t;
#define _V1MODEL_PORT PortId_t
#else
#define _V1MODEL_PORT bit<9>
#endif

// ---------------------------------------------------------------------------------------------
// The pipeline

@metadata @name("standard_metadata")
struct standard_metadata_t {
    _V1MODEL_PORT ingress_port;
    _V1MODEL_PORT egress_spec;  // Set in ingress to choose the port; 511 drops.
    _V1MODEL_PORT egress_port;  // The chosen port, for egress to read.

    // 0 normal, 1 ingress clone, 2 egress clone, 4 recirculated, 5 multicast, 6 resubmitted.
    bit<32> instance_type;
    bit<32> packet_length;      // In bytes.

    @alias("queueing_metadata.enq_timestamp")             bit<32> enq_timestamp;
    @alias("queueing_metadata.enq_qdepth")                bit<19> enq_qdepth;
    @alias("queueing_metadata.deq_timedelta")             bit<32> deq_timedelta;
    @alias("queueing_metadata.deq_qdepth")                bit<19> deq_qdepth;
    @alias("intrinsic_metadata.ingress_global_timestamp") bit<48> ingress_global_timestamp;
    @alias("intrinsic_metadata.egress_global_timestamp")  bit<48> egress_global_timestamp;

    // A group other than 0 multicasts the packet; each copy gets its node's id.
    @alias("intrinsic_metadata.mcast_grp")                bit<16> mcast_grp;
    @alias("intrinsic_metadata.egress_rid")               bit<16> egress_rid;

    bit<1> checksum_error;      // 1 after a failed verify_checksum.
    error  parser_error;        // A parser error does not drop the packet.

    @alias("intrinsic_metadata.priority")                 bit<3>  priority;
}

#undef _V1MODEL_PORT

parser Parser<H, M>(packet_in b, out H parsedHdr, inout M meta,
                    inout standard_metadata_t standard_metadata);

control VerifyChecksum<H, M>(inout H hdr, inout M meta);

@pipeline
control Ingress<H, M>(inout H hdr, inout M meta, inout standard_metadata_t standard_metadata);

@pipeline
control Egress<H, M>(inout H hdr, inout M meta, inout standard_metadata_t standard_metadata);

control ComputeChecksum<H, M>(inout H hdr, inout M meta);

@deparser
control Deparser<H>(packet_out b, in H hdr);

package V1Switch<H, M>(Parser<H, M> p, VerifyChecksum<H, M> vr, Ingress<H, M> ig,
                       Egress<H, M> eg, ComputeChecksum<H, M> ck, Deparser<H> dep);

// ---------------------------------------------------------------------------------------------
// The packet's fate. A request takes effect when the control ends, and the last of a kind counts.
// Field list n holds the user metadata fields that are annotated @field_list(n).

// Sets egress_spec to 511 and mcast_grp to 0.
@pure
extern void mark_to_drop(inout standard_metadata_t standard_metadata);

enum CloneType { I2E, E2E }

// Sends a copy to egress, for the ports of a clone session.
extern void clone(in CloneType type, in bit<32> session);
extern void clone_preserving_field_list(in CloneType type, in bit<32> session, bit<8> index);

// In ingress: parses the packet again as it came in.
extern void resubmit_preserving_field_list(bit<8> index);

// In egress: sends the deparsed packet back to the parser.
extern void recirculate_preserving_field_list(bit<8> index);

// Cuts the packet that leaves to `length` bytes.
extern void truncate(in bit<32> length);

// ---------------------------------------------------------------------------------------------
// Hashes and checksums

enum HashAlgorithm { crc32, crc32_custom, crc16, crc16_custom, random, identity, csum16, xor16 }

// result = base + (hash of data) % max, or base if max is 0.
@pure
extern void hash<O, T, D, M>(out O result, in HashAlgorithm algo, in T base, in D data, in M max);

// If the condition holds and the checksum of the data differs, sets checksum_error.
extern void verify_checksum<T, O>(in bool condition, in T data, in O checksum,
                                  HashAlgorithm algo);

// If the condition holds, stores the checksum of the data.
@pure
extern void update_checksum<T, O>(in bool condition, in T data, inout O checksum,
                                  HashAlgorithm algo);

// The same over the data and the bytes that the parser left.
extern void verify_checksum_with_payload<T, O>(in bool condition, in T data, in O checksum,
                                               HashAlgorithm algo);
@noSideEffects
extern void update_checksum_with_payload<T, O>(in bool condition, in T data, inout O checksum,
                                               HashAlgorithm algo);

// A number from lo to hi, both included.
extern void random<T>(out T result, in T lo, in T hi);

// ---------------------------------------------------------------------------------------------
// State that outlives a packet

enum CounterType { packets, bytes, packets_and_bytes }
enum MeterType { packets, bytes }

#define V1MODEL_METER_COLOR_GREEN  0
#define V1MODEL_METER_COLOR_YELLOW 1
#define V1MODEL_METER_COLOR_RED    2

#if V1MODEL_VERSION >= 20200408

extern register<T, I> {
    register(bit<32> size);
    @noSideEffects void read(out T result, in I index);
    void write(in I index, in T value);
}

extern counter<I> {
    counter(bit<32> size, CounterType type);
    void count(in I index);
}

extern meter<I> {
    meter(bit<32> size, MeterType type);
    void execute_meter<T>(in I index, out T result);
}

#else

extern register<T> {
    register(bit<32> size);
    @noSideEffects void read(out T result, in bit<32> index);
    void write(in bit<32> index, in T value);
}

extern counter {
    counter(bit<32> size, CounterType type);
    void count(in bit<32> index);
}

extern meter {
    meter(bit<32> size, MeterType type);
    void execute_meter<T>(in bit<32> index, out T result);
}

#endif

// ---------------------------------------------------------------------------------------------
// Tables

match_kind { range, optional, selector }

// For the table property `counters`: one counter for each entry.
extern direct_counter {
    direct_counter(CounterType type);
    void count();
}

// For the table property `meters`: one meter for each entry.
extern direct_meter<T> {
    direct_meter(MeterType type);
    void read(out T result);
}

// For the table property `implementation`.
extern action_profile {
    action_profile(bit<32> size);
}

extern action_selector {
    action_selector(HashAlgorithm algorithm, bit<32> size, bit<32> outputWidth);
}

// ---------------------------------------------------------------------------------------------
// Messages

// Sends data to the control plane.
extern void digest<T>(in bit<32> receiver, in T data);

// Logs the message, with each {} replaced by the next value of the data.
extern void log_msg(string msg);
extern void log_msg<T>(string msg, in T data);

// Stop the switch unless `check` holds.
extern void assert(in bool check);
extern void assume(in bool check);

// ---------------------------------------------------------------------------------------------
// Kept for old programs

@deprecated("Use mark_to_drop(standard_metadata).")
extern void mark_to_drop();

@deprecated("Use clone_preserving_field_list.")
extern void clone3<T>(in CloneType type, in bit<32> session, in T data);

@deprecated("Use resubmit_preserving_field_list.")
extern void resubmit<T>(in T data);

@deprecated("Use recirculate_preserving_field_list.")
extern void recirculate<T>(in T data);

@deprecated("Use verify_checksum and update_checksum.")
extern Checksum16 {
    Checksum16();
    bit<16> get<D>(in D data);
}

#endif
