// Meta-values are immutable and shared. A value is one word:
//
//   ...nnnn1   an integer of 63 bits
//   ...nn010   false, true, or a function
//   ...pp000   a pointer to an Object
//
// An integer that fits the first form never takes another, so one word compares it.
#ifndef P4SPECTEC_VALUE_VALUE_H
#define P4SPECTEC_VALUE_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uintptr_t Value;
_Static_assert(sizeof(Value) == 8, "the engine needs 64-bit words");

// Not a value. It stands for failure, or for nothing found.
#define NO_VALUE ((Value)0)
#define FALSE_VALUE ((Value)2)
#define TRUE_VALUE ((Value)10)

#define SMALL_MAX (INT64_MAX >> 1)
#define SMALL_MIN (INT64_MIN >> 1)

enum {
  // The most bytes in a text, or elements in a list.
  MAX_SIZE = (1 << 25) - 1,
  // How deep a value may nest for the operations that recurse: ordering, printing, conversion.
  MAX_NESTING = 12000,
};

typedef enum Kind {
  KIND_BIG,     // `size` limbs of magnitude; `origin` is 1 if negative
  KIND_TEXT,    // `size` bytes
  KIND_CASE,    // `size` slots
  KIND_RECORD,  // `size` fields
  KIND_TUPLE,   // `size` components
  KIND_OPTION,  // no item or one
  KIND_LIST,    // `size` elements, a leaf of a rope (list.h)
  KIND_ROPE,    // an inner node of a rope
  KIND_EXTERN,  // one item, the host's data
  KIND_PRIVATE, // `size` items that belong to the engine, and are never part of a meta-value
  KIND_MOVED,   // during a collection; the new address follows the first word
} Kind;

typedef enum Space { SPACE_YOUNG, SPACE_OLD_EVEN, SPACE_OLD_ODD, SPACE_PERMANENT } Space;

typedef struct Object {
  uint32_t kind : 4;
  uint32_t space : 2;
  uint32_t sorted : 1; // a list that is known to ascend strictly
  uint32_t size : 25;
  uint16_t shape;    // of a case; 0 for all else
  uint16_t origin;   // of a case, record or extern value: the type that built it
  uint32_t hash;     // odd, or 0 until it is needed
  uint32_t position; // of a case: the host's source position, or 0
  Value item[];
} Object;

enum { HEADER_WORDS = sizeof(Object) / sizeof(Value), ROPE_WORDS = 3 };

static inline bool holds_values(const Object *object) { return object->kind > KIND_TEXT; }

static inline size_t body_words(const Object *object) {
  if (object->kind == KIND_TEXT) return ((size_t)object->size + 7) / sizeof(Value);
  return object->kind == KIND_ROPE ? ROPE_WORDS : object->size;
}

static inline bool is_small(Value value) { return value & 1; }
static inline bool is_object(Value value) { return (value & 3) == 0; }
static inline bool is_bool(Value value) { return value == FALSE_VALUE || value == TRUE_VALUE; }

// NOLINTNEXTLINE(performance-no-int-to-ptr): values are tagged words.
static inline Object *object_of(Value value) { return (Object *)value; }
static inline bool has_kind(Value value, Kind kind) {
  return is_object(value) && object_of(value)->kind == kind;
}
static inline bool is_number(Value value) { return is_small(value) || has_kind(value, KIND_BIG); }
static inline bool is_list(Value value) {
  return has_kind(value, KIND_LIST) || has_kind(value, KIND_ROPE);
}

static inline Value small_value(int64_t number) { return (Value)number << 1 | 1; }
static inline int64_t small_of(Value value) { return (int64_t)value >> 1; }
static inline Value bool_value(bool truth) { return (Value)truth << 3 | 2; }
static inline Value function_value(int id) { return (Value)(id + 2) << 3 | 2; }
static inline int function_of(Value value) { return (int)(value >> 3) - 2; }

static inline size_t size_of(Value value) { return object_of(value)->size; }
static inline Value item_of(Value value, size_t index) { return object_of(value)->item[index]; }
static inline const char *text_of(Value value) { return (const char *)object_of(value)->item; }
static inline uint32_t position_of(Value value) {
  return has_kind(value, KIND_CASE) ? object_of(value)->position : 0;
}

#endif
