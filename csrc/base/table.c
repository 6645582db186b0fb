#include "base/table.h"

#include <stdbool.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { FIRST_CAPACITY = 16 };

uint64_t hash_bytes(const void *bytes, size_t length) { return XXH3_64bits(bytes, length); }

// The multiplication and the shift can both be undone, so equal hashes mean equal pointers.
static uint64_t hash_pointer(const void *key) {
  uint64_t product = (uintptr_t)key * 0x9E3779B97F4A7C15u;
  return product ^ (product >> 32);
}

// Finds the first entry from `start` on that is empty or has this hash.
static TableEntry *probe(const Table *table, uint64_t hash, size_t start) {
  for (size_t i = start;; i++) {
    TableEntry *entry = &table->entries[i & (table->capacity - 1)];
    if (!entry->key || entry->hash == hash) return entry;
  }
}

static TableEntry *probe_after(const Table *table, uint64_t hash, const TableEntry *entry) {
  return probe(table, hash, (size_t)(entry - table->entries) + 1);
}

static void place_entry(Table *table, TableEntry added) {
  TableEntry *entry = probe(table, added.hash, added.hash);
  while (entry->key) entry = probe_after(table, added.hash, entry);
  *entry = added;
  table->count++;
}

static void add_entry(Arena *arena, Table *table, TableEntry added) {
  if (2 * table->count >= table->capacity) {
    size_t capacity = table->capacity ? 2 * table->capacity : FIRST_CAPACITY;
    Table larger = {NEW_ARRAY(arena, TableEntry, capacity), 0, capacity};
    for (size_t i = 0; i < table->capacity; i++)
      if (table->entries[i].key) place_entry(&larger, table->entries[i]);
    *table = larger;
  }
  place_entry(table, added);
}

static TableEntry *find_pointer(const Table *table, const void *key) {
  if (!table->count) return NULL;
  uint64_t hash = hash_pointer(key);
  TableEntry *entry = probe(table, hash, hash);
  return entry->key ? entry : NULL;
}

void *table_get(const Table *table, const void *key) {
  TableEntry *entry = find_pointer(table, key);
  return entry ? entry->value : NULL;
}

void table_set(Arena *arena, Table *table, const void *key, void *value) {
  TableEntry *entry = find_pointer(table, key);
  if (entry)
    entry->value = value;
  else
    add_entry(arena, table, (TableEntry){hash_pointer(key), key, value});
}

static bool spells(const Symbol *symbol, const void *bytes, size_t length) {
  return symbol->length == length && (!length || memcmp(symbol->text, bytes, length) == 0);
}

const Symbol *symbol_find(const Table *pool, const void *bytes, size_t length) {
  if (!pool->count) return NULL;
  uint64_t hash = hash_bytes(bytes, length);
  TableEntry *entry = probe(pool, hash, hash);
  while (entry->key && !spells(entry->key, bytes, length)) entry = probe_after(pool, hash, entry);
  return entry->key;
}

const Symbol *symbol_intern(Arena *arena, Table *pool, const void *bytes, size_t length) {
  const Symbol *known = symbol_find(pool, bytes, length);
  if (known) return known;
  Symbol *symbol = arena_allocate(arena, sizeof *symbol + length + 1);
  symbol->length = length;
  if (length) memcpy(symbol->text, bytes, length);
  add_entry(arena, pool, (TableEntry){hash_bytes(bytes, length), symbol, NULL});
  return symbol;
}
