// The name under which programs written for BMv2 include PSA.
#include "../psa.p4"
