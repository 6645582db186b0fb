// The tokens of a text, the trees that the parser makes of them, and the values of those.
//
// Values are built only once the whole text has been read, as most of what a parser tries is
// thrown away. No function here recurses, so a tree may be of any depth.
#ifndef P4SPECTEC_PARSE_TREE_H
#define P4SPECTEC_PARSE_TREE_H

#include "parse/automaton.h"

typedef struct Token {
  const Lexeme *lexeme;
  uint32_t position;
} Token;

// The last token is the terminal that ends the text.
typedef struct Text {
  Spec *spec;
  VECTOR(Token) tokens;
  // Reads one of the captures of a token, counted from 0. It must not collect.
  Value (*capture)(void *host, int token, const Part *terminal, int index, Type *type);
  void *host;
} Text;

// A production that was read from the tokens `first` up to `end`. A token alone has none.
typedef struct Tree {
  const Production *production;
  int first, end;
  // Another reading of the same tokens in the same place.
  struct Tree *rival;
  Value value;
  // A tree of which only the value is left has itself for each child.
  struct Tree *children[];
} Tree;

// Gives a tree and all below it their values. Returns one of them that has a rival, or NULL.
Tree *tree_evaluate(Text *text, Tree *root);
// Replaces two readings, which have their values, by the smallest parts in which they differ.
void trees_narrow(Text *text, Tree *readings[2]);

#endif
