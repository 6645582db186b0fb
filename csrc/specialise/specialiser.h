// Specialises the routines that have hint(specialise) to the programs that they run on.
//
// The specialiser runs bytecode on values that are known in part (partial.h). What it can decide it
// does at once, and what it cannot it leaves as residual code, with all calls inlined. It follows
// only the path that the run at hand takes (path.h). Each test that it leaves is a guard, whose
// other branch is an exit: there the frames of the inlined calls are rebuilt, and the interpreter
// goes on. An exit that is taken often is specialised in its turn, so the code grows as a tree.
//
// So nothing is assumed that a guard has not checked, and hints can change the speed only.
#ifndef P4SPECTEC_SPECIALISE_SPECIALISER_H
#define P4SPECTEC_SPECIALISE_SPECIALISER_H

#include "eval/machine.h"

typedef struct Point Point;
typedef struct Fact Fact;
typedef struct Kept Kept;

// It must not move once it is open.
struct Specialiser {
  Machine *machine;
  Arena arena;
  int heat;
  // The unit (path.h) of each routine that has been entered.
  Table units;
  // One block of fixed size. Paths fill it from the start, and exits from the end.
  Word *code, *next, *exits;
  // The values that the code and its points refer to.
  Kept *kept;
  int room_to_keep;
  // The points at which an instruction may raise an error.
  Point *sites;
  uint32_t serials;
  // How often the interpreter has had to go on from an exit.
  uint64_t escapes;
  // The facts of the path that was last specialised, by their keys.
  const Fact *indexed;
  Table index;
  Arena index_arena;
};

void specialiser_open(Specialiser *specialiser, Machine *machine);
// The machine must be idle, or never run again.
void specialiser_close(Specialiser *specialiser);

// What the instructions ENTER and EXIT do, for the machine's Host.
const Word *specialiser_enter(Machine *machine, const Word *pc);
const Word *specialiser_exit(Machine *machine, const Word *pc);

// After an error, makes the frames above `depth` those that the interpreter would have had. They
// are fit only to be described. Returns the inputs of each, by its depth.
const Value **unfold_failed_frames(Machine *machine, size_t depth);

#endif
