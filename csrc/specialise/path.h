// The state of the specialiser on one path through a routine, and the code that it leaves.
//
// Residual code runs in one frame. Each of its registers is written once on a path, and the first
// ones are the routine's inputs. The frames of the inlined calls exist only here, as levels.
//
// An instruction may be interrupted, and is then begun again later. So it changes its level last.
#ifndef P4SPECTEC_SPECIALISE_PATH_H
#define P4SPECTEC_SPECIALISE_PATH_H

#include <setjmp.h>

#include "eval/builtin.h"
#include "eval/typetest.h"
#include "specialise/partial.h"
#include "specialise/specialiser.h"

enum {
  // Deeper calls, and more tail calls in a row, are left to the interpreter.
  MAX_LEVELS = 200,
  MAX_TAIL_CALLS = 1000,
  // A path ends in an exit after so many instructions, or registers.
  MAX_STEPS = 1 << 19,
  MAX_REGISTERS = 1 << 14,
  // A specialiser stops growing at so many words of code, or values kept. It keeps fewer if it
  // would else take much of max_memory, and its time counts too.
  CODE_WORDS = 1 << 20,
  MAX_KEPT = 1 << 18,
  MEMORY_PER_KEPT = 4096,
  STEPS_PER_KEPT = 64,
  // An exit is specialised once it has been taken so often.
  EXIT_PATIENCE = 6,
  EXIT_WORDS = 1 + WIDE,
};

// The residual code of one routine.
typedef struct Unit {
  // First, so that a frame that runs the code leads back to the unit.
  Routine routine;
  Specialiser *specialiser;
  int words;
} Unit;

// A level is a private object with these items, and then its slots. The pointers are disguised.
enum { LEVEL_CALLER, LEVEL_CALL, LEVEL_ROUTINE, LEVEL_DEPTH, LEVEL_TAIL_CALLS, LEVEL_SLOTS };

static inline Routine *level_routine(Value level) {
  return (Routine *)reveal(item_of(level, LEVEL_ROUTINE));
}
// The caller's instruction, as in a Frame.
static inline const Word *level_call(Value level) { return reveal(item_of(level, LEVEL_CALL)); }
static inline int level_number(Value level, size_t item) {
  return (int)small_of(item_of(level, item));
}

// What a path has found out: what a hole stands for, or which hole holds a value.
struct Fact {
  Value key;
  const Root *value;
  const Fact *older;
};

// How far a path has come.
typedef struct Progress {
  Unit *unit;
  // The next instruction of the innermost level.
  const Word *pc;
  const Fact *facts;
  int registers, steps;
  // How many guards of this one instruction have failed on the way here.
  int misses;
} Progress;

// A place in residual code from which the interpreter or the specialiser can go on.
struct Point {
  Progress progress;
  Root *level;
  // Of an exit: how many more times it is taken before it is specialised, or NEVER.
  int patience;
  // Of a site: the operands of the residual instruction, and the next site.
  const Word *site;
  Point *older;
};
enum { NEVER = -1 };

typedef enum Interruption {
  // The code so far must run before the specialiser can see which way the path goes.
  PAUSE = 1,
  // The interpreter is to finish the innermost call, or all of them.
  DELEGATE,
  STOP,
} Interruption;

// Where the instruction under way began.
typedef struct Begun {
  Value level;
  const Word *pc;
} Begun;

typedef struct Path {
  Specialiser *specialiser;
  Machine *machine;
  Heap *heap;
  Progress at;
  Value level;
  // Whether a point or a callee refers to the level, which must then be copied to be changed.
  bool shared;
  Begun begun;
  Interruption interruption;
  jmp_buf trap;
} Path;

// path.c

_Noreturn void interrupt(Path *path, Interruption interruption);
Root *keep(Specialiser *specialiser, Value value);
void release_kept(Specialiser *specialiser);
Value classified(Path *path, Value value);
// Makes the facts of a path that is taken up again those that `meaning` finds.
void index_facts(Path *path);

// Its slots are empty.
Value new_level(Heap *heap, Routine *routine, Value caller, const Word *call);
Value get_slot(Path *path, int slot);
void set_slot(Path *path, int slot, Value value);

// The most that is known of a value: it is a hole only if no guard has looked at it.
Value meaning(Path *path, Value value);
void learn_meaning(Path *path, Value hole, Value value);
void learn_holder(Path *path, Value value, Value hole);
// The value that a hole or a ground value has in the run at hand. It may pause.
Value sample(Path *path, Value value);

int new_registers(Path *path, int count);
// Emits the code that puts a value in a register, unless it is in one.
int load(Path *path, Value value);

// Room for one instruction, which the caller fills in before anything can interrupt it.
Word *reserve(Path *path, int words);
Word *reserve_exit(Path *path, int words);
void put_wide(Word *operand, const void *pointer);
// Both put a point where the path has come to. The second needs no memory, and so cannot fail.
Point *new_point(Path *path, int patience);
void move_point(Path *path, Point *point, int patience);
// Ends the code with an exit.
void emit_exit(Path *path, const Point *point);
// An exit, out of line, for the path that goes on at `pc`. It first rises out of `sunk` frames.
Word *side_exit(Path *path, const Word *pc, int sunk);
// Room for an instruction that may raise an error, whose opcode comes after `skipped` words.
Word *reserve_site(Path *path, int words, int skipped);
// Leaves the path unless a test of a register has this outcome. `operand` is `words` long.
void emit_guard(Path *path, Opcode test, int subject, Value operand, int words, bool holds);

// guard.c

bool is_static(Path *path, Value value);
// Makes the value of a hole a constant of the path.
Value promote(Path *path, Value value);
// Makes the outermost layer of a value known, or else delegates.
Value open_value(Path *path, Value value);
bool decide_order(Path *path, Opcode test, Value left, Value right);
bool decide_equality(Path *path, Value left, Value right);
bool decide_type(Path *path, const TypeTest *test, Value value);
// Makes as much of a builtin's arguments known as it looks at, or else returns false.
bool expose_arguments(Path *path, const Builtin *builtin, Value *arguments);

// step.c

// Specialises from a point until the path ends or pauses, and uses the point again for that.
void specialise_from(Specialiser *specialiser, Point *point);

#endif
