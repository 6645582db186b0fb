// Coverage and profiles. Both are instructions that are compiled in only when asked for.
#ifndef P4SPECTEC_EVAL_MEASURE_H
#define P4SPECTEC_EVAL_MEASURE_H

#include "lang/spec.h"

// Each rule has a row of counters: one for the times that it fired, and then two for each premise.
typedef struct Coverage {
  uint64_t *counters;
  size_t count;
  Table rows;
} Coverage;

enum { COUNTER_FIRED };
static inline int counter_held(int premise) { return 1 + 2 * premise; }
static inline int counter_failed(int premise) { return 2 + 2 * premise; }

void coverage_open(Coverage *coverage, Spec *spec);
uint64_t *coverage_row(const Coverage *coverage, const Rule *rule);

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
