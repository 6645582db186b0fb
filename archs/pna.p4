// The Portable NIC Architecture, version 0.7. pna.lua simulates it.
//
//   MainParser -> MainControl -> MainDeparser -> a network port, a host port, or the parser again
//
// p4c's own header is an earlier draft with a fourth block. What only that draft has is marked
// "draft", and lets its programs run too.

#ifndef __PNA_P4__
#define __PNA_P4__

#include <core.p4>

// ---------------------------------------------------------------------------------------------
// Numbers. Each has a type X_t for use in the NIC, a type XInHeader_t for use in headers that go
// to the control plane, and a conversion each way.

#define PNA_NUMBER(X, width, header_width) \
    typedef bit<width> X##Uint_t; \
    typedef bit<header_width> X##InHeaderUint_t; \
    type X##Uint_t X##_t; \
    type X##InHeaderUint_t X##InHeader_t; \
    X##_t pna_##X##_header_to_int(in X##InHeader_t x) { \
        return (X##_t) (X##Uint_t) (X##InHeaderUint_t) x; \
    } \
    X##InHeader_t pna_##X##_int_to_header(in X##_t x) { \
        return (X##InHeader_t) (X##InHeaderUint_t) (X##Uint_t) x; \
    }

PNA_NUMBER(PortId, 32, 32)
PNA_NUMBER(InterfaceId, 32, 32)
PNA_NUMBER(MulticastGroup, 32, 32)
PNA_NUMBER(MirrorSessionId, 16, 16)
PNA_NUMBER(MirrorSlotId, 8, 8)
PNA_NUMBER(ClassOfService, 8, 8)
PNA_NUMBER(PacketLength, 16, 16)
PNA_NUMBER(MulticastInstance, 16, 16)
PNA_NUMBER(Timestamp, 64, 64)
PNA_NUMBER(FlowId, 32, 32)
PNA_NUMBER(ExpireTimeProfileId, 8, 8)
PNA_NUMBER(SecurityAssocId, 32, 32)
PNA_NUMBER(PassNumber, 3, 8)    // draft

#undef PNA_NUMBER

typedef error ParserError_t;

const InterfaceId_t PNA_PORT_CPU = (InterfaceId_t) 0xfffffffd;
const MirrorSessionId_t PNA_MIRROR_SESSION_TO_CPU = (MirrorSessionId_t) 0;

// ---------------------------------------------------------------------------------------------
// Where a packet comes from

enum PNA_Source_t { FROM_HOST, FROM_NET }
enum PNA_Direction_t { NET_TO_HOST, HOST_TO_NET }   // draft
enum PNA_PacketPath_t {                             // draft
    FROM_NET_PORT, FROM_NET_LOOPEDBACK, FROM_NET_RECIRCULATED,
    FROM_HOST, FROM_HOST_LOOPEDBACK, FROM_HOST_RECIRCULATED
}

extern bool is_host_port(in PortId_t p);
extern bool is_net_port(in PortId_t p);

// The first value for a packet from the network, and else the second. The draft gives a
// PNA_Direction_t where version 0.7 gives a bool.
@pure
extern T SelectByDirection<T, D>(in D is_network_port, in T from_net_value, in T from_host_value);

// ---------------------------------------------------------------------------------------------
// The blocks

struct pna_main_parser_input_metadata_t {
    bool             recirculated;
    PortId_t         input_port;
    PNA_Direction_t  direction;     // draft
    PassNumber_t     pass;          // draft: how often the packet has been recirculated
    bool             loopedback;    // draft: always false
}

struct pna_main_input_metadata_t {
    bool             recirculated;
    Timestamp_t      timestamp;
    ParserError_t    parser_error;
    ClassOfService_t class_of_service;
    PortId_t         input_port;
    PNA_Direction_t  direction;     // draft
    PassNumber_t     pass;          // draft
    bool             loopedback;    // draft
}

struct pna_main_output_metadata_t {
    ClassOfService_t class_of_service;
}

parser MainParserT<MH, MM>(
    packet_in pkt, out MH main_hdr, inout MM main_user_meta,
    in pna_main_parser_input_metadata_t istd);

control MainControlT<MH, MM>(
    inout MH main_hdr, inout MM main_user_meta,
    in pna_main_input_metadata_t istd, inout pna_main_output_metadata_t ostd);

control MainDeparserT<MH, MM>(
    packet_out pkt, inout MH main_hdr, in MM main_user_meta, in pna_main_output_metadata_t ostd);

package PNA_NIC<MH, MM>(
    MainParserT<MH, MM> main_parser,
    MainControlT<MH, MM> main_control,
    MainDeparserT<MH, MM> main_deparser);

// ---------------------------------------------------------------------------------------------
// The draft's blocks: a control before the main one, and a deparser that cannot change headers

struct pna_pre_input_metadata_t {
    PortId_t         input_port;
    ParserError_t    parser_error;
    PNA_Direction_t  direction;
    PassNumber_t     pass;
    bool             loopedback;
}

// Nothing is decrypted here, so these have no effect.
struct pna_pre_output_metadata_t {
    bool              decrypt;
    SecurityAssocId_t said;
    bit<16>           decrypt_start_offset;
}

control PreControlT<PH, PM>(
    in PH pre_hdr, inout PM pre_user_meta,
    in pna_pre_input_metadata_t istd, inout pna_pre_output_metadata_t ostd);

control DraftDeparserT<MH, MM>(
    packet_out pkt, in MH main_hdr, in MM main_user_meta, in pna_main_output_metadata_t ostd);

package PNA_DRAFT_NIC<MH, MM>(
    MainParserT<MH, MM> main_parser,
    PreControlT<MH, MM> pre_control,
    MainControlT<MH, MM> main_control,
    DraftDeparserT<MH, MM> main_deparser);

// P4 cannot overload a package, so this makes a PNA_NIC of four blocks the draft's.
#define PNA_FIFTH(a, b, c, d, fifth, ...) fifth
#define PNA_NIC(...) \
    PNA_FIFTH(__VA_ARGS__, PNA_DRAFT_NIC, PNA_NIC, PNA_NIC, PNA_NIC, _)(__VA_ARGS__)

// ---------------------------------------------------------------------------------------------
// The packet's fate

// Of all calls of these two, the last counts. Without one, the packet leaves on port 0.
extern void drop_packet();
extern void send_to_port(in PortId_t dest_port);

// Makes one copy for each slot, whatever becomes of the packet.
extern void mirror_packet(in MirrorSlotId_t mirror_slot_id, in MirrorSessionId_t mirror_session_id);

// Sends the deparsed packet back to the parser, unless it is dropped.
extern void recirculate();  // draft

// ---------------------------------------------------------------------------------------------
// Tables that learn and forget

match_kind { range, selector, optional }

// For the table property `pna_idle_timeout`.
enum PNA_IdleTimeout_t { NO_TIMEOUT, NOTIFY_CONTROL, AUTO_DELETE }

// A number in version 0.7, and a bool in the draft. The constants suit a program of either.
#ifdef PNA_ON_BMV2
typedef bit<1> AddEntryErrorStatus_t;
const AddEntryErrorStatus_t ADD_ENTRY_SUCCESS = 0;
const AddEntryErrorStatus_t ADD_ENTRY_NOT_DONE = 1;
#else
typedef bool AddEntryErrorStatus_t;
const AddEntryErrorStatus_t ADD_ENTRY_SUCCESS = true;
const AddEntryErrorStatus_t ADD_ENTRY_NOT_DONE = false;
#endif

// In the default action of a table with `add_on_miss = true`: adds an entry for the key that
// missed.
extern AddEntryErrorStatus_t add_entry<T>(
    string action_name, in T action_params, in ExpireTimeProfileId_t expire_time_profile_id);
extern AddEntryErrorStatus_t add_entry_if<T>(
    in bool do_add_entry,
    string action_name, in T action_params, in ExpireTimeProfileId_t expire_time_profile_id);

// In the action of an entry: let its time begin again. A hit alone does not.
extern void restart_expire_timer();
extern void set_entry_expire_time(in ExpireTimeProfileId_t expire_time_profile_id);
extern void set_entry_expire_time_if(
    in bool condition, in ExpireTimeProfileId_t expire_time_profile_id);
extern void update_expire_info(
    in bool update_aging_info, in bool update_expire_time,
    in ExpireTimeProfileId_t expire_time_profile_id);

// 0, 1, 2 and so on.
extern FlowId_t allocate_flow_id();

// ---------------------------------------------------------------------------------------------
// The externs of PSA, which psa.p4 describes. A length, if given, counts in place of the packet's.

enum PNA_HashAlgorithm_t {
    IDENTITY, CRC32, CRC32_CUSTOM, CRC16, CRC16_CUSTOM, ONES_COMPLEMENT16,
#ifdef PNA_ON_DPDK
    TOEPLITZ,
#endif
    TARGET_DEFAULT
}

extern Hash<O> {
    Hash(PNA_HashAlgorithm_t algo);
    O get_hash<D>(in D data);
    O get_hash<T, D>(in T base, in D data, in T max);
}

extern Checksum<W> {
    Checksum(PNA_HashAlgorithm_t hash);
    void clear();
    void update<T>(in T data);
    W get();
}

extern InternetChecksum {
    InternetChecksum();
    void clear();
    void add<T>(in T data);
    void subtract<T>(in T data);
    bit<16> get();
    bit<16> get_state();
    void set_state(in bit<16> checksum_state);
}

extern Random<T> {
    Random(T min, T max);
    T read();
}

extern Register<T, S> {
    Register(bit<32> size);
    Register(bit<32> size, T initial_value);
    T read(in S index);
    void write(in S index, in T value);
}

enum PNA_CounterType_t { PACKETS, BYTES, PACKETS_AND_BYTES }

@noWarn("unused")
extern Counter<W, S> {
    Counter(bit<32> n_counters, PNA_CounterType_t type);
    void count(in S index, @optional in bit<32> pkt_len);
}

// For the table property `pna_direct_counter`.
@noWarn("unused")
extern DirectCounter<W> {
    DirectCounter(PNA_CounterType_t type);
    void count(@optional in bit<32> pkt_len);
}

enum PNA_MeterType_t { PACKETS, BYTES }
enum PNA_MeterColor_t { RED, GREEN, YELLOW }

extern Meter<S> {
    Meter(bit<32> n_meters, PNA_MeterType_t type);
    PNA_MeterColor_t execute(in S index, in PNA_MeterColor_t color);
    PNA_MeterColor_t execute(in S index);
#ifdef PNA_ON_DPDK
    PNA_MeterColor_t dpdk_execute(in S index, in PNA_MeterColor_t color, in bit<32> pkt_len);
    PNA_MeterColor_t dpdk_execute(in S index, in bit<32> pkt_len);
#endif
}

// For the table property `pna_direct_meter`.
extern DirectMeter {
    DirectMeter(PNA_MeterType_t type);
    PNA_MeterColor_t execute(in PNA_MeterColor_t color);
    PNA_MeterColor_t execute();
#ifdef PNA_ON_DPDK
    PNA_MeterColor_t dpdk_execute(in PNA_MeterColor_t color, in bit<32> pkt_len);
    PNA_MeterColor_t dpdk_execute(in bit<32> pkt_len);
#endif
}

// For the table property `pna_implementation`.
extern ActionProfile {
    ActionProfile(bit<32> size);
}

extern ActionSelector {
    ActionSelector(PNA_HashAlgorithm_t algo, bit<32> size, bit<32> outputWidth);
}

extern Digest<T> {
    Digest();
    void pack(in T data);
}

#endif
