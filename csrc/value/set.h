// Sets are lists. Any list will do as an argument; results ascend strictly, and remember that they
// do, so that adding a few elements to a large set takes logarithmic time.
#ifndef P4SPECTEC_VALUE_SET_H
#define P4SPECTEC_VALUE_SET_H

#include "value/heap.h"

Value set_from_list(Heap *heap, Value list);
Value set_union(Heap *heap, Value left, Value right);
Value set_intersection(Heap *heap, Value left, Value right);
Value set_difference(Heap *heap, Value left, Value right);

#endif
