// The architecture of the evaluation tests: one block, and a function that shows a value.
#include <core.p4>

extern void show<T>(in T value);

parser Parse(packet_in packet);
control Run(packet_out packet);

package Parsing(Parse block);
package Running(Run block);
