#include "eval/measure.h"

#include <time.h>

#include "lang/inspect.h"
#include "value/compare.h"

// Later ones are not recorded, so that a long run cannot fill the memory.
enum { MAX_FIRINGS = 1 << 20 };

static size_t row_length(const Rule *rule) { return (size_t)counter_held(rule->premises.count); }

void coverage_open(Coverage *coverage, Spec *spec) {
  Rules rules = all_rules(spec);
  FOR_EACH (rule, rules) coverage->count += row_length(*rule);
  coverage->count += (size_t)spec->callables.count;
  uint64_t *row = coverage->counters = NEW_ARRAY(&spec->arena, uint64_t, coverage->count);
  FOR_EACH (rule, rules) {
    table_set(&spec->arena, &coverage->rows, *rule, row);
    row += row_length(*rule);
  }
}

uint64_t *coverage_row(const Coverage *coverage, const Rule *rule) {
  return table_get(&coverage->rows, rule);
}

uint64_t *coverage_gap(const Coverage *coverage, const Callable *callable) {
  return coverage->counters + coverage->count - 1 - callable->id;
}

static uint32_t hash_of_all(Heap *heap, const Value *values, int count) {
  uint32_t hash = 0;
  for (int i = 0; i < count; i++)
    hash = hash_word((uint64_t)hash << 32 | value_hash(heap, values[i]));
  return hash;
}

void coverage_fire(Coverage *coverage, Heap *heap, uint64_t *row, const Value *inputs,
                   int input_count, const Value *outputs, int output_count) {
  row[COUNTER_FIRED]++;
  if (!coverage->record.errors || coverage->firings.count == MAX_FIRINGS) return;
  Firing firing = {.counter = (uint32_t)(row - coverage->counters) + 1,
                   .inputs = hash_of_all(heap, inputs, input_count),
                   .outputs = hash_of_all(heap, outputs, output_count)};
  for (int i = 0; i < input_count && !firing.position; i++)
    firing.position = position_of(inputs[i]);
  PUSH(&coverage->record, coverage->firings, firing);
}

void stopwatch_switch(Stopwatch *stopwatch, Profile *next) {
  struct timespec time;
  (void)timespec_get(&time, TIME_UTC);
  uint64_t now = (uint64_t)time.tv_sec * 1000000000u + (uint64_t)time.tv_nsec;
  if (stopwatch->running && now > stopwatch->since)
    stopwatch->running->nanoseconds += now - stopwatch->since;
  *stopwatch = (Stopwatch){next, now};
}
