#include "eval/explain.h"

static int64_t progress_of(Value record) {
  return record ? small_of(item_of(record, RECORD_PROGRESS)) : 0;
}

Value record_failure(Heap *heap, const Routine *routine, const Site *site, const Value *slots,
                     Value cause, Value best) {
  int64_t progress = site ? site->progress + progress_of(cause) : 0;
  if (best && progress_of(best) >= progress) return best;
  size_t inputs = (size_t)routine->inputs.count;
  size_t size = RECORD_INPUTS + inputs + (site ? (size_t)site->variables.count : 0);
  Object *record = heap_object(heap, KIND_PRIVATE, size, size);
  record->item[RECORD_ROUTINE] = disguise(routine);
  record->item[RECORD_SITE] = disguise(site);
  record->item[RECORD_PROGRESS] = small_value(progress);
  record->item[RECORD_CAUSE] = cause;
  memcpy(record->item + RECORD_INPUTS, slots, inputs * sizeof(Value));
  Value *next = record->item + RECORD_INPUTS + inputs;
  if (site)
    FOR_EACH (variable, site->variables) *next++ = slots[variable->slot];
  return (Value)record;
}
