// The assembler that the compiler writes to: instructions, labels and slots.
//
// Slots are taken and given back like a stack, by raising and restoring `top`.
#ifndef P4SPECTEC_EVAL_EMIT_H
#define P4SPECTEC_EVAL_EMIT_H

#include "eval/explain.h"
#include "eval/machine.h"

typedef int Label;
typedef VECTOR(int) Slots;

// A RETRY instruction that is to come before the next call: its mark, and a stretch of `callees`.
typedef struct Retry {
  int mark, first, end;
} Retry;

typedef struct Emitter {
  Machine *machine;
  Spec *spec;
  // For the compiler's own notes, and for what must last as long as the code.
  Arena *arena, *home;
  Routine *routine;
  // The constants of a transient routine, which finds them in its first slot.
  VECTOR(Value) constants;
  VECTOR(Word) code;
  // The offset of each label, and the words that hold a label until all are placed.
  VECTOR(int) labels, jumps;
  int top, frame_size;
  // The variables in scope, for explanations.
  BoundVariables bound;
  // The routines that the code calls, in order.
  VECTOR(Routine *) callees;
  Retry retry;
} Emitter;

void emit_word(Emitter *emitter, Word word);
void emit_words(Emitter *emitter, const Word *words, size_t count);
#define EMIT(emitter, ...)                                                                         \
  emit_words(emitter, (Word[]){__VA_ARGS__}, sizeof((Word[]){__VA_ARGS__}) / sizeof(Word))
void emit_wide(Emitter *emitter, Value value);
void emit_slots(Emitter *emitter, Slots slots);
void emit_constant(Emitter *emitter, int slot, Value value);
void emit_count(Emitter *emitter, const uint64_t *counter);
void emit_return(Emitter *emitter, Slots results);
// Errors in the instructions that follow are reported here.
void emit_place(Emitter *emitter, Place place);

Label new_label(Emitter *emitter);
void place_label(Emitter *emitter, Label label);
void emit_label(Emitter *emitter, Label label);
// An opcode and the jump that is its first operand.
void emit_branch(Emitter *emitter, Opcode opcode, Label label);
// A test with two operands after its jump.
void emit_test(Emitter *emitter, Opcode opcode, int slot, Word operand, Label if_false);
void emit_is_word(Emitter *emitter, int slot, Value word, Label if_false);

// Returns the first of `count` new slots.
int take_slots(Emitter *emitter, int count);
// Gives back the slots from `mark` up, and takes one for a result.
int result_slot(Emitter *emitter, int mark);
// Makes sure that the frame has `count` slots from `first` on, without taking them.
void need_room(Emitter *emitter, int first, int count);
void assign_slot(Emitter *emitter, Var *var, int slot);

// Gives the code to the routine.
void emit_finish(Emitter *emitter);

#endif
