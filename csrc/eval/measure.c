#include "eval/measure.h"

#include <time.h>

#include "lang/inspect.h"

static size_t row_length(const Rule *rule) { return (size_t)counter_held(rule->premises.count); }

void coverage_open(Coverage *coverage, Spec *spec) {
  Rules rules = all_rules(spec);
  FOR_EACH (rule, rules) coverage->count += row_length(*rule);
  uint64_t *row = coverage->counters = NEW_ARRAY(&spec->arena, uint64_t, coverage->count);
  FOR_EACH (rule, rules) {
    table_set(&spec->arena, &coverage->rows, *rule, row);
    row += row_length(*rule);
  }
}

uint64_t *coverage_row(const Coverage *coverage, const Rule *rule) {
  return table_get(&coverage->rows, rule);
}

void stopwatch_switch(Stopwatch *stopwatch, Profile *next) {
  struct timespec time;
  (void)timespec_get(&time, TIME_UTC);
  uint64_t now = (uint64_t)time.tv_sec * 1000000000u + (uint64_t)time.tv_nsec;
  if (stopwatch->running && now > stopwatch->since)
    stopwatch->running->nanoseconds += now - stopwatch->since;
  *stopwatch = (Stopwatch){next, now};
}
