// The machine that runs a specification: its stacks, its routines and its limits.
//
// Calls take no C stack. Every slot of the value stack holds a valid value or none at all, used or
// not: a collection updates the slots below the top and clears the rest. So a new frame needs no
// clearing.
#ifndef P4SPECTEC_EVAL_MACHINE_H
#define P4SPECTEC_EVAL_MACHINE_H

#include "eval/bytecode.h"
#include "eval/memo.h"

typedef struct Machine Machine;
typedef struct Specialiser Specialiser;

typedef enum Specialise { SPECIALISE_NEVER, SPECIALISE_HOT, SPECIALISE_ALWAYS } Specialise;

typedef struct Options {
  // Run the rules one by one, as IL has them, and not the structured form.
  bool il;
  // Try all rules, and refuse two that succeed.
  bool det;
  // Count which rules fire, which needs them one by one; and time the routines.
  bool coverage, profile;
  // When routines with hint(specialise) are specialised.
  Specialise specialise;
  size_t max_depth, max_tail_calls, max_memory;
} Options;

// What the embedder provides. The first three may call back into the machine, and so collect.
typedef struct Host {
  // Reads the inputs from the slots at `base`, and writes the outputs there. Returns false to fail.
  bool (*call_extern)(Machine *machine, const Routine *routine, size_t base);
  // Called now and then, so that a long run can be interrupted.
  void (*poll)(Machine *machine);
  void (*debug)(Machine *machine, Place place, const char *text);
  // These do the instructions ENTER and EXIT, and return the next one (specialise/specialiser.h).
  const Word *(*enter)(Machine *machine, const Word *pc);
  const Word *(*exit)(Machine *machine, const Word *pc);
} Host;

typedef struct Frame {
  // The caller's call instruction, from its first operand on.
  const Word *call;
  size_t base;
  Routine *routine;
  // The routine whose result is to be remembered, or NULL. Tail calls do not change it.
  Routine *memoised;
  size_t tail_calls;
} Frame;

// The `tail_calls` of the copy of a frame that SINK makes. Its `call` is its own instruction.
#define SUNK SIZE_MAX

struct Machine {
  Spec *spec;
  Heap *heap;
  const Host *host;
  Options options;
  Value *stack;
  size_t stack_size;
  // The first frame is a sentinel, with a routine of no size.
  Frame *frames, *frame, *last_frame;
  Routine idle;
  // For the place of an error: saved by the instructions that may raise one.
  const Word *pc;
  // Counts calls.
  uint64_t clock;
  // Counts the things that make a call unfit to be remembered.
  uint64_t effects;
  uint64_t fresh_names;
  // For each callable, the plain routine and the one that explains.
  Routine *routines;
  Memo memo;
  // Where specialised code is looked for and kept. The embedder sets it.
  Specialiser *specialiser;
  Coverage coverage;
  Stopwatch stopwatch;
  // While explaining, the record of the call that just failed (explain.h).
  Value failure;
};

// `machine` is all zero. Closing is safe even if opening raised an error.
void machine_open(Machine *machine, Spec *spec, const Host *host, Options options);
void machine_close(Machine *machine);

Routine *machine_routine(Machine *machine, const Callable *callable, bool explains);
// hint(specialise) is ENTRY_ALWAYS. It is too late once the routine has run.
void machine_specialise(Machine *machine, const Callable *callable, Entry entry);

// The first slot that no frame uses.
static inline size_t machine_top(const Machine *machine) {
  return machine->frame->base + (size_t)machine->frame->routine->frame_size;
}
static inline size_t machine_depth(const Machine *machine) {
  return (size_t)(machine->frame - machine->frames);
}
// Both may move the stacks.
void machine_reserve(Machine *machine, size_t size);
void machine_deepen(Machine *machine);

// Runs a routine on the inputs at machine_top, and leaves the outputs there.
bool machine_run(Machine *machine, Routine *routine);
// When a run is over, drops the frames above `depth` that an error left behind.
void machine_unwind(Machine *machine, size_t depth);
// The place in the specification of what is running.
Place machine_place(const Machine *machine);

void machine_collect(Machine *machine);
// From now on, which calls are answered from memory does not depend on earlier runs.
void machine_forget(Machine *machine);

#endif
