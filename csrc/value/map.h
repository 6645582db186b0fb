// A map is a list of pairs in insertion order; a pair is any object whose items are a key and a
// value. Rules take the list apart like any other, and the first pair with a key counts.
//
// Once the list is longer than a leaf, its root caches a hash trie from keys to positions. An
// update hands the trie on to the new list, so it is built only once.
#ifndef P4SPECTEC_VALUE_MAP_H
#define P4SPECTEC_VALUE_MAP_H

#include "value/heap.h"

// Returns NO_VALUE if the key is missing.
Value map_find(Heap *heap, Value pairs, Value key);
// Replaces the first pair with the same key, or else appends.
Value map_put(Heap *heap, Value pairs, Value pair);

#endif
