// The external language: definitions as they were written. This mirrors the tree of the parser,
// whose lua/p4spectec/meta/tree.lua lists the text and the parts of each kind of node.
#ifndef P4SPECTEC_ELABORATE_EL_H
#define P4SPECTEC_ELABORATE_EL_H

#include "base/buffer.h"
#include "lang/spec.h"

// How deep a tree may be. It bounds the recursion of every later pass.
enum { MAX_EL_DEPTH = 1000 };

// Each kind with its name in the parser's tree, and how it prints: `@` is its text, a digit one of
// its parts, and a digit followed by `,` or `_` the parts from there on, between commas or spaces.
#define EL_KINDS(X)                                                                                \
  X(VARIABLE, "variable", "@")                                                                     \
  X(ATOM, "atom", "")                                                                              \
  X(SEQUENCE, "sequence", "0_")                                                                    \
  X(INFIX, "infix", "0 @ 1")                                                                       \
  X(BINARY, "binary", "0 @ 1")                                                                     \
  X(ITERATION, "iteration", "0@")                                                                  \
  X(GROUP, "group", "(0)")                                                                         \
  X(CALL, "call", "")                                                                              \
  X(LIST, "list", "[0,]")                                                                          \
  X(TYPE, "type", "")                                                                              \
  X(IF, "if", "if 0")                                                                              \
  X(HOLDS, "holds", "@: 0")                                                                        \
  X(BRACKET, "bracket", "")                                                                        \
  X(NUMBER, "number", "@")                                                                         \
  X(TEXT, "text", "")                                                                              \
  X(BOOLEAN, "boolean", "@")                                                                       \
  X(EPS, "eps", "eps")                                                                             \
  X(TUPLE, "tuple", "(0,)")                                                                        \
  X(RECORD, "record", "{0,}")                                                                      \
  X(FIELD, "field", "@ 0")                                                                         \
  X(PREFIX, "prefix", "@ 0")                                                                       \
  X(UNARY, "unary", "@0")                                                                          \
  X(SUBTYPE, "subtype", "0 <: 1")                                                                  \
  X(LENGTH, "length", "|0|")                                                                       \
  X(DOT, "dot", "0.@")                                                                             \
  X(INDEX, "index", "0[1]")                                                                        \
  X(SLICE, "slice", "0[1 : 2]")                                                                    \
  X(UPDATE, "update", "0[1 = 2]")                                                                  \
  X(ROOT, "root", "")                                                                              \
  X(FUNCTION, "function", "def @")                                                                 \
  X(HOLE, "hole", "@")                                                                             \
  X(FUSE, "fuse", "0#1")                                                                           \
  X(UNWRAP, "unwrap", "##0")                                                                       \
  X(LATEX, "latex", "%latex(0_)")                                                                  \
  X(NAME, "name", "@")                                                                             \
  X(SIGNATURE, "signature", "def @")                                                               \
  X(VARIANT, "variant", "0,")                                                                      \
  X(CASE, "case", "0")                                                                             \
  X(HINT, "hint", "hint(@ 0_)")                                                                    \
  X(FAILS, "fails", "@:/ 0")                                                                       \
  X(DEBUG, "debug", "debug 0")                                                                     \
  X(DECLARE, "declare", "var @ : 0")                                                               \
  X(OTHERWISE, "otherwise", "otherwise")

#define EL_ENUMERATOR(kind, name, format) EL_##kind,
typedef enum ElKind { EL_KINDS(EL_ENUMERATOR) } ElKind;

typedef struct El El;
typedef VECTOR(El *) Els;

struct El {
  ElKind kind;
  Place place;
  // Interned, except for literals. The name of a function has its `$`.
  const Symbol *text;
  // Of an atom, a prefix, an infix or the opener of a bracket pair.
  Atom atom;
  Spelling spelling;
  Els parts;
  // What elaboration has made of it so far.
  struct Attempt *attempts;
};

typedef enum DefinitionKind {
  DEFINITION_RULE,
  DEFINITION_DEF,
  DEFINITION_DEC,
  DEFINITION_SYNTAX,
  DEFINITION_RELATION,
  DEFINITION_RULEGROUP,
  DEFINITION_VAR,
  DEFINITION_FORWARD,
  DEFINITION_TABLE,
} DefinitionKind;

typedef struct Definition {
  DefinitionKind kind;
  Place place;
  const Symbol *name;
  // What the keyword `extern`, `builtin` or `tbl` says.
  Provider provider;
  // The name of a rule or group after that of its relation.
  const Symbol *label;
  Els type_parameters, arguments, premises, hints;
  El *body;
  VECTOR(struct Definition *) members;
} Definition;

// Reads an atom as a shape spells it.
Atom el_atom(Spec *spec, const Symbol *spelling);
const char *el_closer(const El *bracket);
bool el_spells(const El *el, const char *text);
static inline bool el_is_wildcard(const El *el) {
  return el->kind == EL_VARIABLE && el_spells(el, "_");
}
El *el_without_groups(El *el);

void el_print(Buffer *buffer, const El *el);
// For messages: in the heap's scratch arena, and cut short if it is long.
const char *el_text(Spec *spec, const El *el);

#endif
