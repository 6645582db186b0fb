// The name under which programs written for BMv2 include PNA.
#include "../pna.p4"
