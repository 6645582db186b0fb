#include "eval/machine.h"

#include <stdlib.h>

#include "value/collect.h"

enum { FIRST_STACK_SIZE = 2048, FIRST_FRAME_COUNT = 256, SHRINK_ABOVE = 64 * 1024 };

static bool resize_stack(Machine *machine, size_t size) {
  Value *stack = realloc(machine->stack, size * sizeof(Value));
  if (!stack) return false;
  if (size > machine->stack_size)
    memset(stack + machine->stack_size, 0, (size - machine->stack_size) * sizeof(Value));
  machine->stack = stack;
  machine->stack_size = size;
  return true;
}

static bool resize_frames(Machine *machine, size_t depth) {
  size_t used = machine->frames ? machine_depth(machine) : 0;
  if (depth > machine->options.max_depth) depth = machine->options.max_depth;
  Frame *frames = realloc(machine->frames, (depth + 1) * sizeof(Frame));
  if (!frames) return false;
  machine->frames = frames;
  machine->frame = frames + used;
  machine->last_frame = frames + depth;
  return true;
}

static bool reset_stacks(Machine *machine) {
  return resize_stack(machine, FIRST_STACK_SIZE) && resize_frames(machine, FIRST_FRAME_COUNT);
}

// Counts and times are those of the rules as they are written.
void machine_specialise(Machine *machine, const Callable *callable, Entry entry) {
  Options options = machine->options;
  if (options.specialise && !options.coverage && !options.profile && callable->provider <= BY_TABLE)
    machine_routine(machine, callable, false)->specialised = entry;
}

static void create_routines(Machine *machine) {
  Spec *spec = machine->spec;
  machine->routines = NEW_ARRAY(&spec->arena, Routine, 2 * spec->callables.count);
  for (int i = 0; i < 2 * spec->callables.count; i++) {
    const Callable *callable = spec->callables.at[i / 2];
    machine->routines[i] = (Routine){.inputs = callable->inputs,
                                     .outputs = callable->outputs,
                                     .callable = callable,
                                     .explains = i % 2};
    if (hints_find(callable->hints, "memo")) machine->routines[i].credit = MEMO_ALWAYS;
    if (i % 2 && hints_find(callable->hints, "specialise"))
      machine_specialise(machine, callable, ENTRY_ALWAYS);
  }
}

void machine_open(Machine *machine, Spec *spec, const Host *host, Options options) {
  *machine = (Machine){.spec = spec, .heap = &spec->heap, .host = host, .options = options};
  if (!reset_stacks(machine)) raise_out_of_memory(&spec->errors);
  *machine->frame = (Frame){.routine = &machine->idle};
  create_routines(machine);
  if (options.coverage) coverage_open(&machine->coverage, spec);
}

void machine_close(Machine *machine) {
  free(machine->stack);
  free(machine->frames);
  memo_clear(&machine->memo);
  arena_free(&machine->coverage.record);
}

Routine *machine_routine(Machine *machine, const Callable *callable, bool explains) {
  return &machine->routines[2 * callable->id + explains];
}

void machine_reserve(Machine *machine, size_t size) {
  if (size <= machine->stack_size) return;
  if (size * sizeof(Value) > machine->options.max_memory)
    raise_error(&machine->spec->errors, NOWHERE,
                "the stack is larger than the limit of %zu bytes (max_memory)",
                machine->options.max_memory);
  if (!resize_stack(machine, size + size / 2)) raise_out_of_memory(&machine->spec->errors);
}

void machine_deepen(Machine *machine) {
  if (machine_depth(machine) >= machine->options.max_depth)
    raise_error(&machine->spec->errors, NOWHERE,
                "calls are nested deeper than the limit of %zu (max_depth)",
                machine->options.max_depth);
  if (!resize_frames(machine, 2 * (size_t)(machine->last_frame - machine->frames)))
    raise_out_of_memory(&machine->spec->errors);
}

void machine_unwind(Machine *machine, size_t depth) {
  machine->frame = machine->frames + depth;
  machine->failure = NO_VALUE;
  if (machine->options.profile)
    stopwatch_switch(&machine->stopwatch, &machine->frame->routine->profile);
  if (!depth && machine->stack_size > SHRINK_ABOVE) reset_stacks(machine);
}

static bool place_in(const Routine *routine, const Word *pc, Place *place) {
  uintptr_t offset = ((uintptr_t)pc - (uintptr_t)routine->code) / sizeof(Word);
  if (offset >= (uintptr_t)routine->length || !routine->places.count) return false;
  FOR_EACH (entry, routine->places)
    if ((uintptr_t)entry->offset < offset) *place = entry->place;
  return true;
}

// A builtin or extern has no code of its own to blame, so the place is that of the call.
Place machine_place(const Machine *machine) {
  const Frame *frame = machine->frame;
  if (frame == machine->frames) return NOWHERE;
  Place place = frame->routine->callable->place;
  if (!place_in(frame->routine, machine->pc, &place))
    place_in(frame[-1].routine, frame->call, &place);
  return place;
}

static void visit_roots(void *context) {
  Machine *machine = context;
  size_t top = machine_top(machine);
  heap_visit(machine->heap, machine->stack, top);
  memset(machine->stack + top, 0, (machine->stack_size - top) * sizeof(Value));
  heap_visit(machine->heap, &machine->failure, 1);
  memo_visit(&machine->memo, machine->heap);
}

void machine_collect(Machine *machine) {
  Heap *heap = machine->heap;
  heap_collect(heap, visit_roots, machine, machine->stack_size * sizeof(Value));
  if (heap->major && (size_t)(heap->old.next - heap->old.start) > machine->options.max_memory)
    raise_error(heap->errors, NOWHERE, "values take more than the limit of %zu bytes (max_memory)",
                machine->options.max_memory);
}
