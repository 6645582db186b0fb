#include "value/compare.h"

#include <string.h>

#include "value/list.h"
#include "value/number.h"

// Equality and hashing recurse this deep, and put off what lies deeper.
enum { STRIDE = 200 };
// Intricate notations, and builds with sanitizers, take much C stack for each level of a value.
enum { MAX_WALK_BYTES = 6 << 20 };

typedef struct Walk {
  Heap *heap;
  bool exact;
  // A chain of the work put off: one or two values, and the rest of the chain.
  const Value *pending;
} Walk;

enum { PENDING_LEFT, PENDING_RIGHT, PENDING_NEXT, PENDING_WORDS };

static void put_off(Walk *walk, Value left, Value right) {
  Value *link = heap_words(walk->heap, PENDING_WORDS);
  link[PENDING_LEFT] = left;
  link[PENDING_RIGHT] = right;
  link[PENDING_NEXT] = (Value)walk->pending;
  walk->pending = link;
}

static const Value *take_pending(Walk *walk) {
  const Value *link = walk->pending;
  walk->pending = (const Value *)object_of(link[PENDING_NEXT]);
  return link;
}

static bool same_objects(Walk *walk, Value left, Value right, int depth);

static inline bool same_items(Walk *walk, const Value *left, const Value *right, size_t count,
                              int depth) {
  for (size_t i = 0; i < count; i++)
    if (left[i] != right[i] &&
        !(is_object(left[i] | right[i]) && same_objects(walk, left[i], right[i], depth + 1)))
      return false;
  return true;
}

static bool same_ropes(Walk *walk, Value left, Value right, int depth) {
  if (!is_list(left) || !is_list(right)) return false;
  // Versions of one list are mostly split alike, and share their halves.
  if (!is_leaf(left) && !is_leaf(right) &&
      size_of(item_of(left, ROPE_LEFT)) == size_of(item_of(right, ROPE_LEFT)))
    return same_items(walk, object_of(left)->item, object_of(right)->item, 2, depth);
  for (size_t i = 0, run, other; i < size_of(left); i += run) {
    const Value *a = list_run(left, i, &run), *b = list_run(right, i, &other);
    if (other < run) run = other;
    if (!same_items(walk, a, b, run, depth)) return false;
  }
  return true;
}

static bool same_objects(Walk *walk, Value left, Value right, int depth) {
  const Object *a = object_of(left), *b = object_of(right);
  if (a->size != b->size || a->shape != b->shape) return false;
  if (a->hash != b->hash && a->hash && b->hash) return false;
  if (depth > STRIDE) {
    put_off(walk, left, right);
    return true;
  }
  if (a->kind == KIND_ROPE || b->kind == KIND_ROPE) return same_ropes(walk, left, right, depth);
  if (a->kind != b->kind) return false;
  if (!holds_values(a))
    return a->origin == b->origin && memcmp(a->item, b->item, body_words(a) * sizeof(Value)) == 0;
  if (walk->exact && (a->origin != b->origin || a->position != b->position)) return false;
  return same_items(walk, a->item, b->item, a->size, depth);
}

static bool same(Walk walk, Value left, Value right) {
  while (same_objects(&walk, left, right, 0)) {
    if (!walk.pending) return true;
    const Value *link = take_pending(&walk);
    left = link[PENDING_LEFT];
    right = link[PENDING_RIGHT];
  }
  return false;
}

bool objects_equal(Heap *heap, Value left, Value right) {
  return same((Walk){.heap = heap}, left, right);
}

bool value_identical(Heap *heap, Value left, Value right) {
  if (left == right) return true;
  return is_object(left | right) && same((Walk){.heap = heap, .exact = true}, left, right);
}

// The hash of a sequence is a polynomial in this, so it does not depend on how a rope is split.
static const uint32_t RADIX = 0x2C1B3C6Du;

static uint32_t radix_power(size_t exponent) {
  uint32_t result = 1;
  for (uint32_t square = RADIX; exponent; exponent >>= 1, square *= square)
    if (exponent & 1) result *= square;
  return result;
}

static uint32_t hash_from_parts(Heap *heap, const Object *object) {
  if (!holds_values(object))
    return (uint32_t)hash_bytes(object->item, body_words(object) * sizeof(Value)) + object->origin;
  if (object->kind == KIND_ROPE) {
    const Object *left = object_of(object->item[ROPE_LEFT]);
    const Object *right = object_of(object->item[ROPE_RIGHT]);
    return (left->hash >> 1) * radix_power(right->size) + (right->hash >> 1);
  }
  uint32_t hash = object->shape ? shape_by_id(&heap->shapes, object->shape)->hash : 0;
  for (size_t i = 0; i < object->size; i++)
    hash = hash * RADIX + hash_word(value_hash(heap, object->item[i]));
  return hash;
}

// Returns false if it had to put off a part, which must be hashed first.
static bool try_hash(Walk *walk, Value value, int depth) {
  Object *object = object_of(value);
  if (depth > STRIDE) {
    put_off(walk, value, NO_VALUE);
    return false;
  }
  size_t count = !holds_values(object) ? 0 : object->kind == KIND_ROPE ? 2 : object->size;
  for (size_t i = 0; i < count; i++) {
    Value part = object->item[i];
    if (is_object(part) && !object_of(part)->hash && !try_hash(walk, part, depth + 1)) return false;
  }
  object->hash = hash_from_parts(walk->heap, object) << 1 | 1;
  return true;
}

uint32_t object_hash(Heap *heap, Value value) {
  Walk walk = {.heap = heap};
  while (!try_hash(&walk, value, 0))
    while (walk.pending)
      if (try_hash(&walk, walk.pending[PENDING_LEFT], 0)) take_pending(&walk);
  return object_of(value)->hash;
}

void check_nesting(Heap *heap, int depth) {
  uintptr_t here = (uintptr_t)__builtin_frame_address(0);
  if (here > heap->walk_start) heap->walk_start = here;
  if (depth > MAX_NESTING)
    raise_error(heap->errors, NOWHERE, "a value is nested deeper than the limit of %d",
                MAX_NESTING);
  if (heap->walk_start - here > MAX_WALK_BYTES)
    raise_error(heap->errors, NOWHERE, "a value is nested deeper than the limit of %d MB of stack",
                MAX_WALK_BYTES >> 20);
}

static int compare_sizes(size_t left, size_t right) { return (left > right) - (left < right); }

// Values of different kinds meet only inside the data of extern values.
static int kind_rank(Value value) {
  if (is_number(value)) return KIND_BIG;
  if (!is_object(value)) return -1;
  return is_list(value) ? KIND_LIST : (int)object_of(value)->kind;
}

static int compare(Heap *heap, Value left, Value right, int depth) {
  if (left == right) return 0;
  int kind = kind_rank(left), order = kind - kind_rank(right);
  if (order) return order;
  if (kind == KIND_BIG) return number_compare(left, right);
  if (!is_object(left)) return compare_sizes(left, right);
  const Object *a = object_of(left), *b = object_of(right);
  if (a->shape != b->shape)
    return shape_compare(shape_by_id(&heap->shapes, a->shape),
                         shape_by_id(&heap->shapes, b->shape));
  check_nesting(heap, depth);
  size_t common = a->size < b->size ? a->size : b->size;
  if (kind == KIND_TEXT)
    order = memcmp(a->item, b->item, common);
  else
    for (size_t i = 0; i < common && !order; i++)
      order = kind == KIND_LIST ? compare(heap, list_at(left, i), list_at(right, i), depth + 1)
                                : compare(heap, a->item[i], b->item[i], depth + 1);
  return order ? order : compare_sizes(a->size, b->size);
}

int value_compare(Heap *heap, Value left, Value right) { return compare(heap, left, right, 0); }

static void merge_sort(Heap *heap, Value *items, Value *spare, size_t count, Order *order) {
  if (count < 2) return;
  size_t half = count / 2;
  merge_sort(heap, items, spare, half, order);
  merge_sort(heap, items + half, spare, count - half, order);
  if (order(heap, items[half - 1], items[half]) <= 0) return;
  memcpy(spare, items, half * sizeof(Value));
  for (size_t left = 0, right = half, out = 0; left < half; out++) {
    bool right_first = right < count && order(heap, items[right], spare[left]) < 0;
    items[out] = right_first ? items[right++] : spare[left++];
  }
}

void values_sort(Heap *heap, Value *items, size_t count, Order *order) {
  merge_sort(heap, items, heap_words(heap, count / 2), count, order);
}
