// The name under which programs written for BMv2 include PNA.
#define PNA_ON_BMV2
#include "../pna.p4"
