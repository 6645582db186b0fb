// The LR automaton of a grammar, with one token of lookahead by `follow` sets. A state, and what
// it does on a token, is worked out when a text first needs it, so a short text pays for little.
//
// Precedences settle conflicts between reducing and shifting, as in yacc. All other conflicts stay,
// and the parser (parse.h) follows each way.
#ifndef P4SPECTEC_PARSE_AUTOMATON_H
#define P4SPECTEC_PARSE_AUTOMATON_H

#include "parse/grammar.h"

// A production of which `dot` parts have been read.
typedef struct Item {
  int production, dot;
} Item;
typedef VECTOR(Item) Items;

typedef struct State {
  int number;
  // The items that led here, and then those of the productions that can begin here.
  Items items;
  int kernel_size;
  // The parser's: its nodes in this state, if `round` is the current one.
  uint64_t round;
  struct Node *nodes;
} State;

// The terminals that a token may be. Most tokens are only one.
typedef struct Lexeme {
  int number;
  VECTOR(const Part *) terminals;
} Lexeme;

typedef struct Shift {
  const Part *terminal;
  State *target;
} Shift;

typedef struct Action {
  VECTOR(const Production *) reductions;
  VECTOR(Shift) shifts;
} Action;

typedef struct Automaton {
  Grammar grammar;
  State *start;
  // For each part that is a terminal, the lexeme of it alone.
  Lexeme *lexemes;
  int state_count, lexeme_count;
  Table kernels, states, actions, successors;
  // Room to work in.
  Items kernel, closure;
  bool *entered, *begun;
  uint64_t rounds;
} Automaton;

// The grammar is filled in, and the rest is zero.
void automaton_open(Automaton *automaton);
// A lexeme to add terminals to before its first use.
Lexeme *automaton_new_lexeme(Automaton *automaton);

const Action *automaton_action(Automaton *automaton, const State *state, const Lexeme *lexeme);
// The state after a whole production. NULL if precedences forbid it here.
State *automaton_successor(Automaton *automaton, const State *state, const Production *production);

// NULL if the item is complete.
static inline const Part *next_part(const Automaton *automaton, Item item) {
  const Production *production = &automaton->grammar.productions.at[item.production];
  return item.dot < production->parts.count ? production->parts.at[item.dot] : NULL;
}

#endif
