#include "eval/memo.h"

#include <stdlib.h>
#include <string.h>

#include "value/collect.h"
#include "value/compare.h"

// Entries come in pairs. The first keeps the costlier result, and the second the later one.
enum { ENTRY_COUNT = 1 << 14, LOOKUP_COST = 4, MAX_CREDIT = 1 << 20 };

void memo_clear(Memo *memo) {
  free(memo->entries);
  free(memo->recent);
  *memo = (Memo){0};
}

void memo_grant(Routine *routine, uint64_t calls) {
  if (routine->credit == MEMO_ALWAYS) return;
  uint64_t credit = (uint64_t)(routine->credit > 0 ? routine->credit : 0) + calls;
  routine->credit = credit < MAX_CREDIT ? (int)credit : MAX_CREDIT;
}

uint32_t memo_hash(const Memo *memo, Heap *heap, const Routine *routine, const Value *inputs) {
  uint64_t hash = (uint64_t)routine->callable->id;
  for (int i = 0; i < routine->inputs.count; i++)
    hash = hash_word(hash << 32 | value_hash(heap, inputs[i])) +
           (memo->is_repeatable ? 0 : position_of(inputs[i]));
  return hash_word(hash);
}

static MemoEntry *pair_of(const Memo *memo, uint32_t hash) {
  return &memo->entries[hash & (ENTRY_COUNT - 2)];
}

static bool has_inputs(Heap *heap, const MemoEntry *entry, const Value *inputs) {
  for (int i = 0; i < entry->routine->inputs.count; i++)
    if (!value_identical(heap, item_of(entry->record, (size_t)i), inputs[i])) return false;
  return true;
}

static void note_change(Memo *memo, MemoEntry *entry) {
  if (!entry->recent) memo->recent[memo->recent_count++] = (uint32_t)(entry - memo->entries);
  entry->recent = true;
}

// The next call is likely to have the very inputs of this one, and then need not walk them.
static void adopt_inputs(Memo *memo, Heap *heap, MemoEntry *entry, const Value *inputs) {
  const Object *record = object_of(entry->record);
  size_t bytes = (size_t)entry->routine->inputs.count * sizeof(Value);
  if (memcmp(record->item, inputs, bytes) == 0) return;
  entry->record = heap_items(heap, KIND_PRIVATE, record->item, record->size);
  memcpy(object_of(entry->record)->item, inputs, bytes);
  note_change(memo, entry);
}

// Where the rules hold there is nothing to explain, so an explanation need not run them again.
static bool answers(const MemoEntry *entry, const Routine *routine) {
  return entry->routine == routine || (routine->explains && entry->routine && !entry->failed &&
                                       entry->routine->callable == routine->callable);
}

const MemoEntry *memo_find(Memo *memo, Heap *heap, Routine *routine, const Value *inputs,
                           uint32_t hash) {
  if (routine->credit != MEMO_ALWAYS) routine->credit -= LOOKUP_COST;
  if (!memo->entries) return NULL;
  for (MemoEntry *entry = pair_of(memo, hash), *end = entry + 2; entry < end; entry++) {
    if (entry->hash != hash || !answers(entry, routine) || !has_inputs(heap, entry, inputs))
      continue;
    memo_grant(routine, entry->cost);
    routine->profile.memo_hits++;
    entry->used = true;
    adopt_inputs(memo, heap, entry, inputs);
    return entry;
  }
  return NULL;
}

static void allocate(Memo *memo, Heap *heap) {
  if (!memo->recent) memo->recent = malloc(ENTRY_COUNT * sizeof *memo->recent);
  if (memo->recent) memo->entries = calloc(ENTRY_COUNT, sizeof *memo->entries);
  if (!memo->entries) raise_out_of_memory(heap->errors);
}

void memo_store(Memo *memo, Heap *heap, MemoEntry entry) {
  if (!memo->entries) allocate(memo, heap);
  MemoEntry *victim = pair_of(memo, entry.hash);
  if (victim->cost > entry.cost || (victim->used && !victim[1].used)) victim++;
  entry.recent = victim->recent;
  *victim = entry;
  note_change(memo, victim);
}

// A major collection drops the entries that were of no use, and what only they keep alive.
static void sweep(Memo *memo, Heap *heap) {
  for (MemoEntry *entry = memo->entries; entry < memo->entries + ENTRY_COUNT; entry++) {
    if (!memo->is_repeatable) {
      if (!entry->used && !entry->recent) *entry = (MemoEntry){0};
      entry->used = false;
    }
    heap_visit(heap, &entry->record, 1);
  }
}

void memo_visit(Memo *memo, Heap *heap) {
  if (!memo->entries) return;
  if (heap->major) sweep(memo, heap);
  for (size_t i = 0; i < memo->recent_count; i++) {
    MemoEntry *entry = &memo->entries[memo->recent[i]];
    heap_visit(heap, &entry->record, 1);
    entry->recent = false;
  }
  memo->recent_count = 0;
}
