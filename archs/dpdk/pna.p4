// PNA with what p4c's DPDK back end adds to it.

#ifndef PNA_ON_DPDK
#define PNA_ON_DPDK

#include "../pna.p4"

enum ipsec_status { IPSEC_SUCCESS, IPSEC_ERROR }

// It has no security associations here, so a packet for which it is enabled is dropped.
extern ipsec_accelerator {
    ipsec_accelerator();
    void set_sa_index<T>(in T sa_index);
    void set_ip_header_offset<T>(in T offset);
    void enable();
    void disable();
    bool from_ipsec(out ipsec_status status);
}

#endif
