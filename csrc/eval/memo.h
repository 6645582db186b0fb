// Remembers the results of calls, where that pays.
//
// A routine is memoised while it has credit. Each lookup costs some, and a hit earns the calls
// that it saved. Credit is first granted when backtracking throws the routine's work away, which
// keeps backtracking polynomial, and on trial to whichever routine is running when the machine
// pauses. So rules that never repeat themselves pay next to nothing. hint(memo) grants it for good.
//
// The table is a cache of fixed size. A key matches only if no rule could tell it from the one
// stored: positions and origins count.
#ifndef P4SPECTEC_EVAL_MEMO_H
#define P4SPECTEC_EVAL_MEMO_H

#include "eval/bytecode.h"

enum {
  MEMO_ALWAYS = INT32_MAX,
  MEMO_TRIAL = 128,
  // Cheaper calls are not worth remembering, and less waste earns no credit.
  MEMO_LEAST_COST = 12,
};

typedef struct MemoEntry {
  const Routine *routine;
  // The inputs, and then the outputs unless the call failed.
  Value record;
  uint32_t hash;
  uint32_t cost;
  bool failed;
  // Found since the last major collection, and stored since the last collection.
  bool used, recent;
} MemoEntry;

typedef struct Memo {
  MemoEntry *entries;
  uint32_t *recent;
  size_t recent_count;
  // Until it is cleared, neither positions nor collections decide what it keeps.
  bool is_repeatable;
} Memo;

void memo_clear(Memo *memo);
void memo_grant(Routine *routine, uint64_t calls);

uint32_t memo_hash(const Memo *memo, Heap *heap, const Routine *routine, const Value *inputs);
const MemoEntry *memo_find(Memo *memo, Heap *heap, Routine *routine, const Value *inputs,
                           uint32_t hash);
void memo_store(Memo *memo, Heap *heap, MemoEntry entry);
void memo_visit(Memo *memo, Heap *heap);

#endif
