// The operators that lists and texts share. They raise an error where an index is out of range.
#ifndef P4SPECTEC_EVAL_SEQUENCE_H
#define P4SPECTEC_EVAL_SEQUENCE_H

#include "value/heap.h"

Value sequence_concat(Heap *heap, Value left, Value right);
Value sequence_index(Heap *heap, Value sequence, Value index);
Value sequence_slice(Heap *heap, Value sequence, Value start, Value length);
Value sequence_set_index(Heap *heap, Value sequence, Value index, Value element);
Value sequence_set_slice(Heap *heap, Value sequence, Value start, Value length, Value middle);

// Lists only: the cast EXP_UPCAST_TO_OPTIONS, and the list or option that GATHER has chained.
Value list_to_options(Heap *heap, Value list);
Value gathered(Heap *heap, Value chain, size_t count, bool optional);

#endif
