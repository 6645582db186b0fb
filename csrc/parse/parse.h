// A generalised LR parser. Where the automaton has a conflict it goes every way at once, so it
// takes any grammar, and its time is linear as long as all ways but one end soon.
//
// The stacks form a graph: a node is a state at a token, and an edge leads down to the node before
// it and holds the tree that was read between them. Two trees for one edge are an ambiguity, which
// matters only if that edge is part of the result. All of it lives in the heap's scratch arena.
#ifndef P4SPECTEC_PARSE_PARSE_H
#define P4SPECTEC_PARSE_PARSE_H

#include "parse/tree.h"

// What was read. A later text may go on from it, if the start symbol is left-recursive.
typedef struct Phrase {
  const Production *production;
  Value value;
  // A map from the names that were marked to whether they still are.
  Value marks;
} Phrase;

// A terminal that would have fitted, and a part that it would have begun.
typedef struct Expectation {
  const Part *terminal, *part;
} Expectation;

typedef enum Ending { PARSED, STUCK, AMBIGUOUS, EXHAUSTED } Ending;

typedef struct Outcome {
  Ending ending;
  Phrase phrase;
  // Where it got stuck, or ran out of steps.
  int token;
  VECTOR(Expectation) expected;
  // Of an ambiguity; they have their values.
  Tree *readings[2];
} Outcome;

// `before` may be NULL.
Outcome parse(Automaton *automaton, Text *text, const Phrase *before);

#endif
