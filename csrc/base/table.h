// Hash tables in an arena, with open addressing. All zero is empty, and nothing is ever removed.
#ifndef P4SPECTEC_BASE_TABLE_H
#define P4SPECTEC_BASE_TABLE_H

#include "base/arena.h"

// An interned run of bytes with a zero after it: equal symbols are the same pointer.
typedef struct Symbol {
  size_t length;
  char text[];
} Symbol;

typedef struct TableEntry {
  uint64_t hash;
  const void *key;
  void *value;
} TableEntry;

// Serves either as a map from pointers or as a pool of symbols, never as both.
typedef struct Table {
  TableEntry *entries;
  size_t count, capacity;
} Table;

// Returns NULL for a missing key. Keys are not NULL.
void *table_get(const Table *table, const void *key);
void table_set(Arena *arena, Table *table, const void *key, void *value);

const Symbol *symbol_intern(Arena *arena, Table *pool, const void *bytes, size_t length);
// Returns NULL if these bytes were never interned.
const Symbol *symbol_find(const Table *pool, const void *bytes, size_t length);

uint64_t hash_bytes(const void *bytes, size_t length);

#endif
