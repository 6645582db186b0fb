#include "value/map.h"

#include <string.h>

#include "value/collect.h"
#include "value/compare.h"
#include "value/list.h"

// A node of the trie has a bitmap of the digits present, and an item for each: a child, or an
// entry. An entry is a small integer made of a key's hash and its position. Below the last digit,
// a node is a plain array of the entries whose hashes collide.
enum { DIGIT_BITS = 5, HASH_BITS = 31, POSITION_BITS = 25, MISSING = -1 };

static Value make_entry(uint32_t hash, size_t position) {
  return small_value((int64_t)hash << POSITION_BITS | (int64_t)position);
}
static uint32_t entry_hash(Value entry) { return (uint32_t)(small_of(entry) >> POSITION_BITS); }
static size_t entry_position(Value entry) { return (size_t)small_of(entry) & MAX_SIZE; }

// A cast can put options in a list of pairs. Those get a key that no value has.
static Value key_of(Value pair) {
  return size_of(pair) == 2 ? item_of(pair, 0) : function_value(0);
}

static uint32_t key_hash(Heap *heap, Value key) { return value_hash(heap, key) >> 1; }
static uint32_t digit_bit(uint32_t hash, int shift) { return 1u << (hash >> shift & 31); }
static size_t rank(const Object *node, uint32_t bit) {
  return (size_t)__builtin_popcount(node->position & (bit - 1));
}

static Value widen(Heap *heap, const Object *node, size_t at, uint32_t bit, Value item) {
  Object *wider = heap_object(heap, KIND_PRIVATE, node->size + 1u, node->size + 1u);
  wider->position = node->position | bit;
  memcpy(wider->item, node->item, at * sizeof(Value));
  wider->item[at] = item;
  memcpy(wider->item + at + 1, node->item + at, (node->size - at) * sizeof(Value));
  return (Value)wider;
}

// Colliding entries stay in the order in which they came.
static Value trie_insert(Heap *heap, Value trie, Value entry, int shift) {
  const Object *node = object_of(trie);
  if (shift >= HASH_BITS) return widen(heap, node, node->size, 0, entry);
  uint32_t bit = digit_bit(entry_hash(entry), shift);
  size_t at = rank(node, bit);
  if (!(node->position & bit)) return widen(heap, node, at, bit, entry);
  Value child = node->item[at];
  if (is_small(child)) child = trie_insert(heap, heap->empty_list, child, shift + DIGIT_BITS);
  return heap_replace(heap, trie, at, trie_insert(heap, child, entry, shift + DIGIT_BITS));
}

static bool has_key(Heap *heap, Value pair, Value key, uint32_t hash) {
  Value other = key_of(pair);
  return other == key || (is_object(other | key) && key_hash(heap, other) == hash &&
                          objects_equal(heap, other, key));
}

static ptrdiff_t trie_find(Heap *heap, Value trie, Value pairs, Value key) {
  uint32_t hash = key_hash(heap, key);
  for (int shift = 0; shift < HASH_BITS && !is_small(trie); shift += DIGIT_BITS) {
    uint32_t bit = digit_bit(hash, shift);
    if (!(object_of(trie)->position & bit)) return MISSING;
    trie = item_of(trie, rank(object_of(trie), bit));
  }
  const Value *entries = is_small(trie) ? &trie : object_of(trie)->item;
  for (size_t i = 0, count = is_small(trie) ? 1 : size_of(trie); i < count; i++) {
    size_t position = entry_position(entries[i]);
    if (entry_hash(entries[i]) == hash && has_key(heap, list_at(pairs, position), key, hash))
      return (ptrdiff_t)position;
  }
  return MISSING;
}

static Value index_of(Heap *heap, Value pairs) {
  Object *rope = object_of(pairs);
  if (rope->item[ROPE_INDEX]) return rope->item[ROPE_INDEX];
  Value trie = heap->empty_list;
  for (size_t i = 0; i < rope->size; i++) {
    Value key = key_of(list_at(pairs, i));
    if (trie_find(heap, trie, pairs, key) == MISSING)
      trie = trie_insert(heap, trie, make_entry(key_hash(heap, key), i), 0);
  }
  if (rope->space == SPACE_PERMANENT)
    trie = heap_constant(heap, trie);
  else if (rope->space != SPACE_YOUNG)
    heap_remember(heap, pairs);
  return rope->item[ROPE_INDEX] = trie;
}

static inline ptrdiff_t locate(Heap *heap, Value pairs, Value key) {
  if (!is_leaf(pairs)) return trie_find(heap, index_of(heap, pairs), pairs, key);
  uint32_t hash = key_hash(heap, key);
  for (size_t i = 0; i < size_of(pairs); i++)
    if (has_key(heap, item_of(pairs, i), key, hash)) return (ptrdiff_t)i;
  return MISSING;
}

Value map_find(Heap *heap, Value pairs, Value key) {
  ptrdiff_t position = locate(heap, pairs, key);
  return position == MISSING ? NO_VALUE : item_of(list_at(pairs, (size_t)position), 1);
}

Value map_put(Heap *heap, Value pairs, Value pair) {
  Value key = key_of(pair);
  ptrdiff_t position = locate(heap, pairs, key);
  Value result = position == MISSING ? list_append(heap, pairs, pair)
                                     : list_update(heap, pairs, (size_t)position, pair);
  if (is_leaf(pairs)) return result;
  Value trie = index_of(heap, pairs);
  if (position == MISSING)
    trie = trie_insert(heap, trie, make_entry(key_hash(heap, key), size_of(pairs)), 0);
  object_of(result)->item[ROPE_INDEX] = trie;
  return result;
}
