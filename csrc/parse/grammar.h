// A context-free grammar whose productions build values. The host derives it from a
// specification's types (lua/p4spectec/language/productions.lua).
//
// A production is a sequence of parts, and a part is a terminal or a choice among productions.
// Choices overlap, as variants that include one another do: the production of an identifier is a
// member of both `name` and `expression`. So there are no chains of unit productions, and a parser
// need not decide which of the two it has read until something else tells them apart.
#ifndef P4SPECTEC_PARSE_GRAMMAR_H
#define P4SPECTEC_PARSE_GRAMMAR_H

#include "lang/spec.h"

// A set of parts or of productions, by their numbers.
typedef uint64_t *Bits;

static inline bool bits_has(const uint64_t *bits, int number) {
  return bits[number / 64] >> number % 64 & 1;
}

// Some languages read a name by how it was declared, as C does the name of a typedef. Productions
// mark names, and a terminal may take only the marked ones or only the others.
typedef enum Guard { GUARD_NONE, GUARD_MARKED, GUARD_UNMARKED } Guard;

typedef struct Production Production;

typedef struct Part {
  int number; // from 0
  bool is_terminal;
  // Of a terminal: how tightly it binds, or 0.
  int level;
  Guard guard;
  // The two terminals that it is read as where it does not fit whole, as `>>` may be.
  const struct Part *head, *tail;
  // Of a choice.
  VECTOR(Production *) members;
  Bits has;
  bool nullable;
  // The terminals that can begin it, and that can come after it.
  Bits first, follow;
} Part;

// What a production makes of the values of its parts.
typedef enum Build {
  BUILD_CASE,
  BUILD_SAME, // the only one, if there is any
  BUILD_OPTION,
  BUILD_LIST,
  BUILD_APPEND, // a list and one more element
  BUILD_TUPLE,
} Build;

typedef enum Grouping {
  GROUP_LEFT,
  GROUP_RIGHT,
  GROUP_NONE,
  GROUP_POSTFIX,
  GROUP_UNSURE, // looser than the levels above its own, and otherwise unknown
} Grouping;

// Which marks hold after a production: those after its last part, those before its first, or those
// of the outermost phrase.
typedef enum Scoping { SCOPE_FLOWS, SCOPE_CLOSES, SCOPE_OUTERMOST } Scoping;

struct Production {
  int number; // from 0
  VECTOR(Part *) parts;
  // For each part, how many values it gives: a choice one or none, and a terminal its captures.
  int *yields;
  Build build;
  const Case *constructor;
  // The types of those values, as far as they are captures.
  Types types;
  // How tightly it binds, or 0.
  int level;
  Grouping grouping;
  Scoping scoping;
  // The part, counted from 1, whose names it then marks or unmarks; or 0.
  int declares;
  bool marks;
  Bits follow;
};

// The first production is the start symbol and then the terminal that ends the text.
typedef struct Grammar {
  Spec *spec;
  VECTOR(Part) parts;
  VECTOR(Production) productions;
  // The most parts in a production.
  int longest;
} Grammar;

// Fills in `has`, `nullable`, `first`, `follow` and `longest`.
void grammar_analyse(Grammar *grammar);

// Whether it has a level and ends in an operand, which what follows might go on with.
static inline bool is_open(const Production *production) {
  return production->level && production->parts.count && !LAST(production->parts)->is_terminal;
}

#endif
