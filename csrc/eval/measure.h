// Coverage and profiles. Both are instructions that are compiled in only when asked for.
#ifndef P4SPECTEC_EVAL_MEASURE_H
#define P4SPECTEC_EVAL_MEASURE_H

#include "lang/spec.h"

// A rule that fired: its counter from 1, the position of its first input that has one, and hashes.
typedef struct Firing {
  uint32_t counter, position, inputs, outputs;
} Firing;

// Each rule has a row of counters: one for the times that it fired, and then two for each premise.
// After the rows each relation and function has one, for the calls that matched no rule's patterns.
typedef struct Coverage {
  uint64_t *counters;
  size_t count;
  Table rows;
  // The firings are recorded only once the host has given this arena its `errors`.
  Arena record;
  VECTOR(Firing) firings;
} Coverage;

enum { COUNTER_FIRED };
static inline int counter_held(int premise) { return 1 + 2 * premise; }
static inline int counter_failed(int premise) { return 2 + 2 * premise; }

void coverage_open(Coverage *coverage, Spec *spec);
uint64_t *coverage_row(const Coverage *coverage, const Rule *rule);
uint64_t *coverage_gap(const Coverage *coverage, const Callable *callable);
// Counts that a rule has fired on these values.
void coverage_fire(Coverage *coverage, Heap *heap, uint64_t *row, const Value *inputs,
                   int input_count, const Value *outputs, int output_count);

typedef struct Profile {
  uint64_t calls, failures, memo_hits;
  // In the routine itself, and not in those that it calls.
  uint64_t nanoseconds;
} Profile;

typedef struct Stopwatch {
  Profile *running;
  uint64_t since;
} Stopwatch;

// Charges the time since the last switch to the profile that was running.
void stopwatch_switch(Stopwatch *stopwatch, Profile *next);

#endif
