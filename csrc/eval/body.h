// What the compilers of IL and of SL share: how a routine's alternatives follow one another, and
// how they yield their results.
#ifndef P4SPECTEC_EVAL_BODY_H
#define P4SPECTEC_EVAL_BODY_H

#include "eval/compile.h"
#include "lang/sl.h"

typedef struct Body {
  Emitter *emitter;
  // Going here fails the whole call, unless a result has been found.
  Label last_resort;
  // While determinism is checked: the slot of the rule that has succeeded, followed by its
  // outputs. Otherwise -1.
  int found;
  // While explaining: the slot of the failure that got furthest.
  int best;
} Body;

// Alternatives that are tried in turn. Work that is lost between them is reported to the memo.
typedef struct Choice {
  int top, bound, mark, first_callee;
  Retry outer;
} Choice;

// `wasteful` says whether two of the alternatives make calls.
Choice open_choice(Emitter *emitter, bool wasteful);
void next_alternative(Emitter *emitter, const Choice *choice);
bool premise_calls(const Premise *premise);
bool any_calls(Exps exps);

// Ends a rule whose outputs are in these slots.
void compile_yield(Body *body, const Rule *rule, Slots results, Label failure);
// `last` is the rule's last premise if that is yet to be compiled, and NULL if not.
void compile_result(Body *body, const Rule *rule, const Premise *last, Exps outputs, Label failure);

// Returns true if it has made a tail call that leaves no need for an ordinary one.
bool try_tail_call(Body *body, const Rule *rule, const Premise *last, Exps outputs, Label failure);

void match_inputs(Emitter *emitter, const Rule *rule, Label failure);
void compile_rules(Body *body, Rules rules, Label failure);
void compile_block(Body *body, Block block, Label failure);

#endif
