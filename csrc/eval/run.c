// The interpreter's loop.
#include "eval/builtin.h"
#include "eval/compile.h"
#include "eval/explain.h"
#include "eval/machine.h"
#include "eval/residual.h"
#include "eval/sequence.h"
#include "eval/typetest.h"
#include "lang/show.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

// The machine pauses after this many calls.
enum { PAUSE_PERIOD = 1 << 14 };

// A memoised call keeps its inputs, and then these, in the slots below its frame.
enum { NOTE_HASH, NOTE_CLOCK, NOTE_EFFECTS, NOTE_COUNT };

static void remember(Machine *machine, const Frame *frame, bool failed) {
  const Routine *routine = frame->memoised;
  size_t inputs = (size_t)routine->inputs.count;
  size_t outputs = failed ? routine->explains : (size_t)routine->outputs.count;
  Value *slots = machine->stack + frame->base, *notes = slots - NOTE_COUNT, *kept = notes - inputs;
  const Value *results = failed ? &machine->failure : slots;
  uint64_t cost = machine->clock - (uint64_t)small_of(notes[NOTE_CLOCK]);
  bool is_pure = machine->effects == (uint64_t)small_of(notes[NOTE_EFFECTS]);
  if (is_pure && (cost >= MEMO_LEAST_COST || routine->credit == MEMO_ALWAYS)) {
    Object *record = heap_object(machine->heap, KIND_PRIVATE, inputs + outputs, inputs + outputs);
    memcpy(record->item, kept, inputs * sizeof(Value));
    memcpy(record->item + inputs, results, outputs * sizeof(Value));
    memo_store(&machine->memo, machine->heap,
               (MemoEntry){routine, (Value)record, (uint32_t)small_of(notes[NOTE_HASH]),
                           cost < UINT32_MAX ? (uint32_t)cost : UINT32_MAX, .failed = failed});
  }
  if (!failed) memmove(kept, slots, outputs * sizeof(Value));
}

void machine_forget(Machine *machine) {
  memo_clear(&machine->memo);
  machine->memo.is_repeatable = true;
  machine->clock += PAUSE_PERIOD - machine->clock % PAUSE_PERIOD;
  for (int i = 0; i < 2 * machine->spec->callables.count; i++)
    if (machine->routines[i].credit != MEMO_ALWAYS) machine->routines[i].credit = 0;
}

typedef enum Recall { RECALL_NOTHING, RECALL_SUCCESS, RECALL_FAILURE } Recall;

// Answers the call in the top frame from memory, or else prepares the frame to remember it.
static Recall recall(Machine *machine) {
  Frame *frame = machine->frame;
  Routine *routine = frame->routine;
  size_t inputs = (size_t)routine->inputs.count;
  machine_reserve(machine, machine_top(machine) + inputs + NOTE_COUNT);
  Value *slots = machine->stack + frame->base;
  uint32_t hash = memo_hash(&machine->memo, machine->heap, routine, slots);
  const MemoEntry *entry = memo_find(&machine->memo, machine->heap, routine, slots, hash);
  if (entry) {
    memcpy(entry->failed ? &machine->failure : slots, object_of(entry->record)->item + inputs,
           (size_of(entry->record) - inputs) * sizeof(Value));
    return entry->failed ? RECALL_FAILURE : RECALL_SUCCESS;
  }
  Value *notes = slots + inputs;
  notes[NOTE_HASH] = small_value(hash);
  notes[NOTE_CLOCK] = small_value((int64_t)machine->clock);
  notes[NOTE_EFFECTS] = small_value((int64_t)machine->effects);
  memcpy(notes + NOTE_COUNT, slots, inputs * sizeof(Value));
  frame->base += inputs + NOTE_COUNT;
  frame->memoised = routine;
  return RECALL_NOTHING;
}

// Counts the call whose frame is in place, and says whether it needs `prepare`.
static inline bool tick(Machine *machine, const Heap *heap, const Routine *routine, size_t base) {
  return ++machine->clock % PAUSE_PERIOD == 0 || heap->wants_collection || !routine->code ||
         base + (size_t)routine->frame_size > machine->stack_size;
}

static void prepare(Machine *machine) {
  Routine *routine = machine->frame->routine;
  if (!routine->code) compile_routine(machine, routine);
  machine_reserve(machine, machine_top(machine));
  bool collects = machine->heap->wants_collection, pauses = machine->clock % PAUSE_PERIOD == 0;
  if (collects) machine_collect(machine);
  // Specialised code inlines its calls, so the routine that the host calls would get every trial.
  // Deeper calls need theirs, as a recursion may repeat itself.
  if (pauses && routine->callable->provider <= BY_TABLE && !routine->transient &&
      !(routine->specialised && machine_depth(machine) == 1))
    memo_grant(routine, MEMO_TRIAL);
  // Few calls may take long if their values are large.
  if (collects || pauses) machine->host->poll(machine);
}

static _Noreturn void sizes_differ(Heap *heap, Value left, Value right) {
  if (has_kind(left, KIND_OPTION))
    raise_error(heap->errors, NOWHERE, "of the options iterated together, only some are present");
  raise_error(heap->errors, NOWHERE, "lists of lengths %zu and %zu are iterated together",
              size_of(left), size_of(right));
}

static _Noreturn void two_results(Heap *heap, const Rule *first, const Rule *second) {
  if (first->group)
    raise_conflict(heap->errors, first->place, second->place,
                   "non-determinism: the rules %s and %s both apply", first->name->text,
                   second->name->text);
  raise_conflict(heap->errors, first->place, second->place,
                 "non-determinism: two clauses of %s both apply", first->name->text);
}

static void debug(Machine *machine, Value value) {
  if (machine->frame->routine->explains) return;
  Buffer text = {.arena = &machine->heap->scratch};
  show_value(&text, machine->spec, value, SHOW_ALL);
  machine->effects++;
  machine->host->debug(machine, machine_place(machine), buffer_string(&text));
}

static inline void copy_slots(Value *to, const Value *slots, const Word *sources, int count) {
  for (int i = 0; i < count; i++) to[i] = slots[sources[i]];
}

// A temporary is never above the slot that it is copied to, so going backwards overwrites none.
static inline void pass_arguments(Value *to, const Value *slots, const Word *sources, int count) {
  while (count-- > 0) to[count] = slots[sources[count]];
}

// It moves a few words only; `volatile` keeps the compiler from making a call of the loop.
static inline void move_words(Value *to, const volatile Value *from, int count) {
  for (int i = 0; i < count; i++) to[i] = from[i];
}

#define SLOT(operand) slots[pc[operand]]
#define DISPATCH() goto *handlers[*pc++] // NOLINT(bugprone-macro-parentheses)
#define NEXT(operands)                                                                             \
  do {                                                                                             \
    pc += (operands);                                                                              \
    DISPATCH();                                                                                    \
  } while (0)
#define TEST(condition, operands)                                                                  \
  do {                                                                                             \
    if (condition) NEXT(operands);                                                                 \
    NEXT(pc[0]);                                                                                   \
  } while (0)
// For an instruction that may raise an error.
#define CHECKED(expression) (machine->pc = pc, (expression))
#define KEPT(operand) (((const Root *)wide_pointer(pc + (operand)))->value)
// After anything that may have moved the stacks.
#define RELOAD() (frame = machine->frame, slots = machine->stack + frame->base)

bool machine_run(Machine *machine, Routine *routine) {
  static const void *const handlers[] = {
#define X(name) &&do_##name,
      OPCODES(X)
#undef X
  };
  // The outermost call returns to these words, as if they were a call instruction.
  static const Word outermost[] = {
      [CALL_FAILURE] = CALL_ARGUMENTS + 2, [CALL_ARGUMENTS] = OP_STOP, true, OP_STOP, false};
  Heap *heap = machine->heap;
  Frame *frame = machine->frame;
  Value *slots;
  const Word *pc = outermost;
  size_t base = machine_top(machine);
  goto push_frame;

do_CONSTANT:
  SLOT(0) = wide_value(pc + 1);
  NEXT(1 + WIDE);
do_MOVE:
  SLOT(0) = SLOT(1);
  NEXT(2);
do_BUILD : {
  int count = pc[1 + WIDE];
  Value *words = heap_words(heap, HEADER_WORDS + (size_t)count);
  words[0] = wide_value(pc + 1);
  words[1] = 0;
  copy_slots(words + HEADER_WORDS, slots, pc + 2 + WIDE, count);
  SLOT(0) = (Value)words;
  NEXT(2 + WIDE + count);
}
do_BUILD_LIST : {
  Value *items = heap_words(heap, (size_t)pc[1]);
  copy_slots(items, slots, pc + 2, pc[1]);
  SLOT(0) = list_from_array(heap, items, (size_t)pc[1]);
  NEXT(2 + pc[1]);
}
do_LOCATE : {
  uint32_t position = 0;
  for (int i = 0; i < pc[1] && !position; i++) position = position_of(slots[i]);
  object_of(SLOT(0))->position = position;
  NEXT(2);
}
do_ITEM:
  SLOT(0) = item_of(SLOT(1), (size_t)pc[2]);
  NEXT(3);
do_SET_ITEM : {
  const Object *source = object_of(SLOT(1));
  Object *copy = heap_object(heap, KIND_RECORD, source->size, source->size);
  copy->origin = source->origin;
  move_words(copy->item, source->item, source->size);
  copy->item[pc[2]] = SLOT(3);
  SLOT(0) = (Value)copy;
  NEXT(4);
}
do_UNPACK : {
  Value whole = SLOT(1);
  if (LIKELY(is_leaf(whole)))
    move_words(&SLOT(0), object_of(whole)->item, pc[2]);
  else
    for (int i = 0; i < pc[2]; i++) slots[pc[0] + i] = list_at(whole, (size_t)i);
  NEXT(3);
}
do_TAIL:
  SLOT(0) = CHECKED(list_slice(heap, SLOT(1), 1, size_of(SLOT(1)) - 1));
  NEXT(2);
do_CONS:
  SLOT(0) = CHECKED(list_cons(heap, SLOT(1), SLOT(2)));
  NEXT(3);
do_APPEND:
  SLOT(0) = CHECKED(list_append(heap, SLOT(1), SLOT(2)));
  NEXT(3);
do_CONCAT:
  SLOT(0) = CHECKED(sequence_concat(heap, SLOT(1), SLOT(2)));
  NEXT(3);
do_LENGTH:
  SLOT(0) = small_value((int64_t)size_of(SLOT(1)));
  NEXT(2);
do_INDEX:
  SLOT(0) = CHECKED(sequence_index(heap, SLOT(1), SLOT(2)));
  NEXT(3);
do_SLICE:
  SLOT(0) = CHECKED(sequence_slice(heap, SLOT(1), SLOT(2), SLOT(3)));
  NEXT(4);
do_SET_INDEX:
  SLOT(0) = CHECKED(sequence_set_index(heap, SLOT(1), SLOT(2), SLOT(3)));
  NEXT(4);
do_SET_SLICE:
  SLOT(0) = CHECKED(sequence_set_slice(heap, SLOT(1), SLOT(2), SLOT(3), SLOT(4)));
  NEXT(5);
do_TO_OPTIONS:
  SLOT(0) = CHECKED(list_to_options(heap, SLOT(1)));
  NEXT(2);
do_ADD : {
  Value left = SLOT(1), right = SLOT(2);
  int64_t sum;
  if (is_small(left & right) && !__builtin_add_overflow((int64_t)left, (int64_t)right - 1, &sum))
    SLOT(0) = (Value)sum;
  else
    SLOT(0) = CHECKED(number_operate(heap, NUMBER_ADD, left, right));
  NEXT(3);
}
do_SUBTRACT : {
  Value left = SLOT(1), right = SLOT(2);
  int64_t rest;
  if (is_small(left & right) && !__builtin_sub_overflow((int64_t)left, (int64_t)right - 1, &rest))
    SLOT(0) = (Value)rest;
  else
    SLOT(0) = CHECKED(number_operate(heap, NUMBER_SUBTRACT, left, right));
  NEXT(3);
}
do_OPERATE:
  SLOT(0) = CHECKED(number_operate(heap, (Operation)pc[3], SLOT(1), SLOT(2)));
  NEXT(4);

do_JUMP:
  NEXT(pc[0]);
do_IS_WORD:
  TEST(SLOT(1) == wide_value(pc + 2), 2 + WIDE);
do_IS_EQUAL:
  TEST(CHECKED(value_equal(heap, SLOT(1), SLOT(2))), 3);
do_IS_LESS:
  if (is_small(SLOT(1) & SLOT(2))) TEST((int64_t)SLOT(1) < (int64_t)SLOT(2), 3);
  TEST(number_compare(SLOT(1), SLOT(2)) < 0, 3);
do_IS_AT_MOST:
  if (is_small(SLOT(1) & SLOT(2))) TEST((int64_t)SLOT(1) <= (int64_t)SLOT(2), 3);
  TEST(number_compare(SLOT(1), SLOT(2)) <= 0, 3);
do_IS_MEMBER:
  TEST(list_contains(heap, SLOT(2), SLOT(1)), 3);
do_HAS_SHAPE:
  TEST(object_of(SLOT(1))->shape == pc[2], 3);
do_HAS_SIZE:
  TEST(size_of(SLOT(1)) == (size_t)pc[2], 3);
do_NOT_EMPTY:
  TEST(size_of(SLOT(1)), 2);
do_HAS_TYPE:
  TEST(passes(wide_pointer(pc + 2), SLOT(1)), 2 + WIDE);
do_SWITCH : {
  unsigned index = (unsigned)(object_of(SLOT(1))->shape - pc[2]);
  if (index < (unsigned)pc[3]) pc += 4 + index;
  NEXT(pc[0]);
}

do_SAME_SIZE:
  if (size_of(SLOT(0)) != size_of(SLOT(1))) CHECKED(sizes_differ(heap, SLOT(0), SLOT(1)));
  NEXT(2);
do_NEXT : {
  size_t index = (size_t)small_of(SLOT(1));
  if (index == size_of(SLOT(2))) NEXT(pc[0]);
  if (UNLIKELY(heap->wants_collection)) CHECKED(machine_collect(machine));
  SLOT(1) = small_value((int64_t)index + 1);
  SLOT(3) = list_at(SLOT(2), index);
  NEXT(4);
}
do_ALONG:
  SLOT(2) = list_at(SLOT(1), (size_t)small_of(SLOT(0)) - 1);
  NEXT(3);
do_GATHER : {
  Object *link = heap_object(heap, KIND_PRIVATE, 2, 2);
  link->item[0] = SLOT(1);
  link->item[1] = SLOT(0);
  SLOT(0) = (Value)link;
  NEXT(2);
}
do_FINISH:
  SLOT(0) = gathered(heap, SLOT(0), (size_t)small_of(SLOT(1)), pc[2]);
  NEXT(3);

do_CALL_VALUE:
  routine = machine_routine(machine, machine->spec->callables.at[function_of(SLOT(CALL_TARGET))],
                            frame->routine->explains);
  goto call;
do_CALL:
  routine = wide_pointer(pc + CALL_TARGET);
call:
  pass_arguments(&SLOT(CALL_BASE), slots, pc + CALL_ARGUMENTS, pc[CALL_COUNT]);
  base = frame->base + (size_t)pc[CALL_BASE];
push_frame:
  if (UNLIKELY(frame == machine->last_frame)) {
    CHECKED(machine_deepen(machine));
    frame = machine->frame;
  }
  machine->frame = ++frame;
  *frame = (Frame){.call = pc, .base = base, .routine = routine};
  if (UNLIKELY(tick(machine, heap, routine, base))) prepare(machine);
  if (UNLIKELY(routine->credit > 0)) {
    Recall recalled = recall(machine);
    frame = machine->frame;
    if (recalled == RECALL_SUCCESS) goto pop_frame;
    if (recalled == RECALL_FAILURE) goto do_FAIL;
  }
  RELOAD();
  pc = routine->code;
  DISPATCH();
do_TAIL_CALL : {
  if (UNLIKELY(++frame->tail_calls > machine->options.max_tail_calls))
    CHECKED(raise_error(heap->errors, NOWHERE,
                        "more tail calls in a row than the limit of %zu (max_tail_calls)",
                        machine->options.max_tail_calls));
  int count = pc[1 + WIDE];
  pass_arguments(&SLOT(0), slots, pc + 2 + WIDE, count);
  move_words(slots, &SLOT(0), count);
  routine = frame->routine = wide_pointer(pc + 1);
  if (UNLIKELY(tick(machine, heap, routine, frame->base))) {
    prepare(machine);
    RELOAD();
  }
  pc = routine->code;
  DISPATCH();
}
do_BUILTIN : {
  const Builtin *builtin = wide_pointer(pc + CALL_TARGET);
  Value *arguments = &SLOT(CALL_BASE);
  pass_arguments(arguments, slots, pc + CALL_ARGUMENTS, pc[CALL_COUNT]);
  *arguments = CHECKED(builtin->function(builtin, arguments));
  TEST(*arguments, CALL_ARGUMENTS + pc[CALL_COUNT]);
}
do_EXTERN : {
  bool holds = CHECKED(machine->host->call_extern(machine, frame->routine, frame->base));
  RELOAD();
  TEST(holds, 1);
}
do_RETURN:
  copy_slots(&SLOT(0), slots, pc + 2, pc[1]);
  move_words(slots, &SLOT(0), pc[1]);
  goto leave;
do_RETURN_ONE:
  slots[0] = SLOT(0);
leave:
  if (UNLIKELY(frame->memoised)) {
    // Its inputs are gone, so an error must not find this frame among the active ones.
    machine->frame = frame - 1;
    CHECKED(remember(machine, frame, false));
  }
pop_frame:
  pc = frame->call;
  machine->frame = --frame;
  // A deep recursion can allocate much on its way back. The outermost outputs are in no frame.
  if (UNLIKELY(heap->wants_collection) && pc != outermost) CHECKED(machine_collect(machine));
  slots = machine->stack + frame->base;
  NEXT(CALL_ARGUMENTS + pc[CALL_COUNT]);
do_FAIL_EXPLAINED:
  machine->failure = record_failure(heap, frame->routine, NULL, slots, NO_VALUE, SLOT(0));
do_FAIL:
  if (UNLIKELY(frame->memoised)) remember(machine, frame, true);
  pc = frame->call;
  machine->frame = --frame;
  slots = machine->stack + frame->base;
  NEXT(pc[CALL_FAILURE]);

do_FOUND:
  if (SLOT(0)) two_results(heap, reveal(SLOT(0)), wide_pointer(pc + 1));
  SLOT(0) = disguise(wide_pointer(pc + 1));
  copy_slots(&SLOT(0) + 1, slots, pc + 2 + WIDE, pc[1 + WIDE]);
  NEXT(2 + WIDE + pc[1 + WIDE]);
do_MARK:
  SLOT(0) = small_value((int64_t)machine->clock);
  NEXT(1);
do_RETRY : {
  int64_t wasted = (int64_t)machine->clock - small_of(SLOT(0));
  if (UNLIKELY(wasted >= MEMO_LEAST_COST))
    for (ptrdiff_t i = 0; i < pc[1]; i++)
      memo_grant(wide_pointer(pc + 2 + WIDE * i), (uint64_t)wasted);
  SLOT(0) = small_value((int64_t)machine->clock);
  NEXT(2 + WIDE * (ptrdiff_t)pc[1]);
}
do_DEBUG:
  CHECKED(debug(machine, SLOT(0)));
  RELOAD();
  NEXT(1);
do_FORGET:
  machine->failure = NO_VALUE;
  DISPATCH();
do_BLAME:
  SLOT(0) =
      record_failure(heap, frame->routine, wide_pointer(pc + 1), slots, machine->failure, SLOT(0));
  NEXT(1 + WIDE);
do_COUNT:
  ++*(uint64_t *)wide_pointer(pc);
  NEXT(WIDE);
do_FIRE : {
  Value *outputs = heap_words(heap, (size_t)pc[WIDE]);
  copy_slots(outputs, slots, pc + WIDE + 1, pc[WIDE]);
  CHECKED(coverage_fire(&machine->coverage, heap, wide_pointer(pc), slots,
                        frame->routine->inputs.count, outputs, pc[WIDE]));
  NEXT(WIDE + 1 + pc[WIDE]);
}
do_TIME:
  stopwatch_switch(&machine->stopwatch, &frame[-pc[0]].routine->profile);
  NEXT(1);

do_ENTER:
  pc = CHECKED(machine->host->enter(machine, pc));
  RELOAD();
  DISPATCH();
do_EXIT:
  pc = CHECKED(machine->host->exit(machine, pc));
  RELOAD();
  DISPATCH();
do_FETCH:
  SLOT(0) = hole_value(wide_value(pc + 1), slots);
  NEXT(1 + WIDE);
do_KEPT:
  SLOT(0) = KEPT(1);
  NEXT(1 + WIDE);
do_FILL:
  SLOT(0) = CHECKED(fill_template(heap, KEPT(1), slots));
  NEXT(1 + WIDE);
do_IS_LIKE:
  TEST(is_like(SLOT(1), KEPT(2)), 2 + WIDE);
do_HAS_KEYS:
  TEST(CHECKED(has_keys(heap, SLOT(1), KEPT(2))), 2 + WIDE);
do_IS_IDENTICAL:
  TEST(SLOT(1) == KEPT(2) || CHECKED(value_identical(heap, SLOT(1), KEPT(2))), 2 + WIDE);
do_SINK:
  frame[pc[0]] = (Frame){pc + 2, frame->base, frame->routine, .tail_calls = SUNK};
  machine->frame = frame += pc[0];
  NEXT(1);
do_RISE:
  machine->frame = frame -= pc[0];
  NEXT(1);
do_RESUME:
  frame->tail_calls = (size_t)pc[0];
  frame->routine = wide_pointer(pc + 1);
  pc = wide_pointer(pc + 1 + WIDE);
  DISPATCH();
do_STOP:
  return pc[0];
}
