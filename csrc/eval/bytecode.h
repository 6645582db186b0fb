// The bytecode that IL and SL are compiled to.
//
// An instruction is an opcode and its operands, each a 32-bit word. Variables and temporaries are
// slots of the current frame. A routine finds its inputs in its first slots and leaves its outputs
// there, and its frame begins at the caller's first free slot, so results are never moved twice.
// Failure is a jump: each test and each call names the place where the next alternative starts.
#ifndef P4SPECTEC_EVAL_BYTECODE_H
#define P4SPECTEC_EVAL_BYTECODE_H

#include <string.h>

#include "eval/measure.h"

typedef int32_t Word;

// In the comments `d` is the slot that is written; `a`, `b`, `c` and `e` are slots that are read;
// `n` and `i` are numbers; `a...` is a count and that many slots; `L` is a jump, relative to its
// own word; and names in capitals are values or pointers that take two words.
#define OPCODES(X)                                                                                 \
  X(CONSTANT)       /* d VALUE */                                                                  \
  X(MOVE)           /* d a */                                                                      \
  X(BUILD)          /* d HEADER a...: a case, record, tuple, option or short list */               \
  X(BUILD_LIST)     /* d a...: a list of any length */                                             \
  X(LOCATE)         /* d n: gives a new case the position of one of the n inputs */                \
  X(ITEM)           /* d a i */                                                                    \
  X(SET_ITEM)       /* d a i b */                                                                  \
  X(UNPACK)         /* d a n: the first n items or elements, from slot d on */                     \
  X(TAIL)           /* d a */                                                                      \
  X(CONS)           /* d a b */                                                                    \
  X(APPEND)         /* d a b */                                                                    \
  X(CONCAT)         /* d a b; this and the next five work on lists and texts */                    \
  X(LENGTH)         /* d a */                                                                      \
  X(INDEX)          /* d a b */                                                                    \
  X(SLICE)          /* d a b c */                                                                  \
  X(SET_INDEX)      /* d a b c */                                                                  \
  X(SET_SLICE)      /* d a b c e */                                                                \
  X(TO_OPTIONS)     /* d a */                                                                      \
  X(ADD)            /* d a b */                                                                    \
  X(SUBTRACT)       /* d a b */                                                                    \
  X(OPERATE)        /* d a b n: any Operation */                                                   \
  X(JUMP)           /* L */                                                                        \
  X(IS_WORD)        /* L a VALUE; like all tests, it jumps if it does not hold */                  \
  X(IS_EQUAL)       /* L a b */                                                                    \
  X(IS_LESS)        /* L a b */                                                                    \
  X(IS_AT_MOST)     /* L a b */                                                                    \
  X(IS_MEMBER)      /* L a b */                                                                    \
  X(HAS_SHAPE)      /* L a n */                                                                    \
  X(HAS_SIZE)       /* L a n: of a list or option */                                               \
  X(NOT_EMPTY)      /* L a */                                                                      \
  X(HAS_TYPE)       /* L a TEST */                                                                 \
  X(SWITCH)         /* L a first n L...: on the shapes from `first` on */                          \
  X(SAME_SIZE)      /* a b: an error if not */                                                     \
  X(NEXT)           /* L counter a d: the next element, or a jump at the end */                    \
  X(ALONG)          /* counter a d: the element of another list at the same position */            \
  X(GATHER)         /* d a: links one more element to a chain */                                   \
  X(FINISH)         /* d counter n: turns the chain into a list, or if n is set an option */       \
  X(CALL)           /* L d ROUTINE a... */                                                         \
  X(CALL_VALUE)     /* L d b unused a... */                                                        \
  X(TAIL_CALL)      /* d ROUTINE a...; d is free room */                                           \
  X(BUILTIN)        /* L d BUILTIN a... */                                                         \
  X(EXTERN)         /* L: has the host turn the inputs into the outputs */                         \
  X(RETURN)         /* d a...; d is free room */                                                   \
  X(RETURN_ONE)     /* a */                                                                        \
  X(FAIL)           /* no operands */                                                              \
  X(FOUND)          /* d RULE a...: notes a result, or raises an error if there was one */         \
  X(MARK)           /* d: reads the clock */                                                       \
  X(RETRY)          /* a n ROUTINE...: the work since the mark, in those routines, was wasted */   \
  X(DEBUG)          /* a */                                                                        \
  X(FORGET)         /* clears the record of the last failure */                                    \
  X(BLAME)          /* d SITE: keeps in d the failure that got furthest */                         \
  X(FAIL_EXPLAINED) /* a */                                                                        \
  X(COUNT)          /* COUNTER */                                                                  \
  X(FIRE)           /* COUNTERS a...: the rule of these counters gives these outputs */            \
  X(TIME)           /* n: from now on the time is that of the frame n below this one */            \
  X(ENTER)          /* goes on in the routine's specialised code, if there is any */               \
  X(EXIT)           /* POINT: this and the next nine occur in specialised code only */             \
  X(FETCH)          /* d HOLE */                                                                   \
  X(KEPT)           /* d ROOT: a constant that the collector may move */                           \
  X(FILL)           /* d ROOT: a copy of a template, with its holes filled */                      \
  X(IS_LIKE)        /* L a ROOT */                                                                 \
  X(HAS_KEYS)       /* L a ROOT */                                                                 \
  X(IS_IDENTICAL)   /* L a ROOT */                                                                 \
  X(SINK)           /* n: moves the frame past n inlined calls, for the call that follows */       \
  X(RISE)           /* n: moves it back */                                                         \
  X(RESUME)         /* n ROUTINE PC: becomes that routine, after n tail calls, at that place */    \
  X(STOP)           /* n: leaves the interpreter with this verdict */

typedef enum Opcode {
#define X(name) OP_##name,
  OPCODES(X)
#undef X
} Opcode;

enum { WIDE = sizeof(Value) / sizeof(Word) };

// The operands of a call instruction.
enum { CALL_FAILURE, CALL_BASE, CALL_TARGET, CALL_COUNT = CALL_TARGET + WIDE, CALL_ARGUMENTS };

static inline Value wide_value(const Word *operand) {
  Value value;
  memcpy(&value, operand, sizeof value);
  return value;
}

static inline void *wide_pointer(const Word *operand) { return object_of(wide_value(operand)); }

// A pointer into the specification's arena passes for a small integer, which the collector skips.
static inline Value disguise(const void *pointer) { return (Value)pointer | 1; }
static inline const void *reveal(Value value) { return object_of(value - 1); }

// The code from `offset` on came from this place in the specification.
typedef struct CodePlace {
  int offset;
  Place place;
} CodePlace;

// Which calls of a routine go to its specialised code. The specialiser inlines all others.
typedef enum Entry { ENTRY_NONE, ENTRY_FROM_HOST, ENTRY_ALWAYS } Entry;

// A function or relation as it runs. It is compiled when it is first called.
typedef struct Routine {
  const Word *code;
  // It is memoised while this is positive (memo.h).
  int credit;
  int frame_size;
  // The callable's own, but for a generic extern, which has a routine for each call site.
  Types inputs, outputs;
  const Callable *callable;
  // Whether this is the variant that records why it fails.
  bool explains;
  // Whether it is an expression from the host, which is freed after one run.
  bool transient;
  Entry specialised;
  // Whether it is the specialised code of another routine.
  bool residual;
  int length;
  VECTOR(CodePlace) places;
  Profile profile;
} Routine;

#endif
