// The compiler, from IL or SL to bytecode. `failure` is where the code goes when it fails.
#ifndef P4SPECTEC_EVAL_COMPILE_H
#define P4SPECTEC_EVAL_COMPILE_H

#include "eval/emit.h"

void compile_routine(Machine *machine, Routine *routine);
// Compiles a transient routine into `home`. Returns the tuple of its constants, for its first slot:
// so they are ordinary values, which its result may keep after `home` is freed.
Value compile_transient(Machine *machine, Routine *routine, Arena *home);

// compile_exp.c

// Returns the slot that holds the value. It takes one new slot at most.
int compile_exp(Emitter *emitter, Exp *exp, Label failure);
Slots compile_exps(Emitter *emitter, Exps exps, Label failure);

// compile_condition.c

void compile_condition(Emitter *emitter, Exp *condition, Label if_false, Label failure);
// Compares a slot with an expression.
void compile_equality(Emitter *emitter, int slot, Exp *exp, Label if_false, Label failure);
void compile_type_test(Emitter *emitter, int slot, Type *known, Type *wanted, Label if_false);

// compile_call.c

// These two return the slot of the first output.
int compile_call(Emitter *emitter, const Exp *exp, Label failure);
int compile_relation_call(Emitter *emitter, const Premise *premise, Label if_fails, Label failure);
void compile_tail_call(Emitter *emitter, const Callable *callee, Exps inputs, Label failure);
// The body of a builtin's or an extern's own routine.
void compile_stub(Emitter *emitter, Label failure);

// compile_match.c

// A loop that is being compiled. Its results come first among its slots.
typedef struct Loop {
  const Iteration *iteration;
  int results, result_count, counter;
  int bound_before;
  Label again, done;
} Loop;

// `subject` is a slot to iterate over besides the iteration's variables, or -1. Its element is
// in the slot after the counter.
Loop open_loop(Emitter *emitter, const Iteration *iteration, int result_count, int subject,
               Place place);
// Collects the slot `value`, or if that is -1, the iteration's variables.
void close_loop(Emitter *emitter, const Loop *loop, int value);

// With `tested`, the outermost layer is known to match.
void compile_match(Emitter *emitter, Exp *pattern, int slot, bool tested, Label failure);
void compile_premise(Emitter *emitter, const Premise *premise, bool tested, Label failure);

#endif
