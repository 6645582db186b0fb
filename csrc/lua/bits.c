// Viewed values as strings of bytes, the most significant bit first, and bytes as numbers.
#include "lua/variable.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

enum { WORD_BITS = 64, MOST_BITS = 1 << 30 };

static uint64_t big_endian(uint64_t word) {
  return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? __builtin_bswap64(word) : word;
}

// A walk over the scalars of a value, which counts their bits and may write them.
typedef struct Walk {
  Engine *engine;
  uint64_t size;
  // Zeros to begin with, and one more than is needed. NULL if it only counts.
  uint64_t *words;
  // The index of a table with the number of each name, by its type; and a value that it lacks.
  int numbers;
  Value unnumbered;
} Walk;

static void add_word(Walk *walk, uint64_t word, unsigned count) {
  uint64_t *next = walk->words + walk->size / WORD_BITS;
  unsigned used = walk->size % WORD_BITS;
  word <<= WORD_BITS - count;
  next[0] |= word >> used;
  if (used) next[1] = word << (WORD_BITS - used);
  walk->size += count;
}

static uint64_t limb_of(Value number, uint64_t index) {
  if (is_small(number)) return index ? 0 : (uint64_t)small_of(number);
  return index < size_of(number) ? item_of(number, index) : 0;
}

static inline void add_number(Walk *walk, Value number, uint64_t width) {
  if (!walk->words || !width) {
    walk->size += width;
  } else if (is_small(number) && width <= WORD_BITS) {
    add_word(walk, (uint64_t)small_of(number), (unsigned)width);
  } else {
    if (number_sign(number) < 0) number = number_low_bits(&walk->engine->spec.heap, number, width);
    uint64_t top = (width - 1) / WORD_BITS;
    add_word(walk, limb_of(number, top), (unsigned)(width - top * WORD_BITS));
    while (top--) add_word(walk, limb_of(number, top), WORD_BITS);
  }
}

// The table has a number under the kind, and then under each text in the case.
static Value number_of_name(Walk *walk, const View *view, Value value) {
  lua_State *L = walk->engine->L;
  lua_getfield(L, walk->numbers, view->kind->text);
  for (size_t i = 0; i < size_of(value) && lua_istable(L, -1); i++) {
    if (!has_kind(item_of(value, i), KIND_TEXT)) continue;
    push_value(walk->engine, item_of(value, i), NULL);
    lua_rawget(L, -2);
    lua_remove(L, -2);
  }
  if (!lua_isinteger(L, -1)) walk->unnumbered = value;
  Value number = small_value((int32_t)lua_tointeger(L, -1));
  lua_pop(L, 1);
  return number;
}

static void add_members(Walk *walk, const View *view, Value value, int depth);

static inline void add_value(Walk *walk, Value value, int depth) {
  const View *view = unwrapped(walk->engine, &value);
  if (view->number) {
    add_number(walk, slot_of(value, view->number),
               view->width ? width_of(value, view->width) : (uint64_t)view->bits);
  } else if (view->truth) {
    add_number(walk, small_value(slot_of(value, view->truth) == TRUE_VALUE), 1);
  } else if (view->bits) {
    add_number(walk, walk->words ? number_of_name(walk, view, value) : NO_VALUE,
               (uint64_t)view->bits);
  } else if (!view->valid || slot_of(value, view->valid) == TRUE_VALUE) {
    add_members(walk, view, value, depth);
  }
}

static void add_members(Walk *walk, const View *view, Value value, int depth) {
  check_nesting(&walk->engine->spec.heap, depth);
  for (size_t i = 0, count = member_count(view, value); i < count; i++)
    add_value(walk, member_at(view, value, i), depth + 1);
}

static void add_all(Walk *walk, Value values) {
  if (!is_list(values)) add_value(walk, values, 0);
  for (size_t i = 0; is_list(values) && i < size_of(values); i++)
    add_value(walk, list_at(values, i), 0);
}

// size(value or variable) gives the number of bits in its scalars, without the invalid parts.
static int size(lua_State *L) {
  Walk walk = {0};
  add_value(&walk, check_viewed(L, 1, &walk.engine), 0);
  lua_pushinteger(L, (lua_Integer)walk.size);
  return 1;
}

// bytes(value or list, numbers, pad_front) gives those bits and their number; or nil and a value
// whose name is not in `numbers`.
static int bytes(lua_State *L) {
  Walk walk = {.numbers = 2};
  const Handle *handle = to_handle(L, 1);
  bool is_many = handle && is_list(handle->root.value);
  if (is_many) walk.engine = enter_list(L, 1)->engine;
  Value value = is_many ? handle->root.value : check_viewed(L, 1, &walk.engine);
  add_all(&walk, value);
  uint64_t bits = walk.size;
  if (bits > MOST_BITS) return luaL_error(L, "a value has more than %d bits", MOST_BITS);
  size_t count = bits / WORD_BITS + 2;
  walk.words = memset(heap_words(&walk.engine->spec.heap, count), 0, count * sizeof(uint64_t));
  walk.size = lua_toboolean(L, 3) ? -bits % 8 : 0;
  add_all(&walk, value);
  if (walk.unnumbered) {
    lua_pushnil(L);
    push_value(walk.engine, walk.unnumbered, walk.engine->viewed);
    return 2;
  }
  for (size_t i = 0; i < count; i++) walk.words[i] = big_endian(walk.words[i]);
  lua_pushlstring(L, (const char *)walk.words, (bits + 7) / 8);
  lua_pushinteger(L, (lua_Integer)bits);
  return 2;
}

// number(bytes, box) gives the number that they spell without a sign.
static int number(lua_State *L) {
  size_t length;
  const unsigned char *first = (const unsigned char *)luaL_checklstring(L, 1, &length);
  Engine *engine = enter_handle(L, 2)->engine;
  Heap *heap = &engine->spec.heap;
  if (length > MAX_NUMBER_BITS / 8)
    return luaL_error(L, "a number is longer than the limit of %d bits", MAX_NUMBER_BITS);
  for (; length && !*first; length--) first++;
  size_t count = (length + 7) / 8, whole = length / 8;
  Object *big = heap_object(heap, KIND_BIG, count, count);
  uint64_t word = 0;
  for (size_t i = 0; i < whole; i++) {
    memcpy(&word, first + length - 8 * (i + 1), 8);
    big->item[i] = big_endian(word);
  }
  word = 0;
  for (size_t i = 0; i < length % 8; i++) word = word << 8 | first[i];
  if (whole < count) big->item[whole] = word;
  Value result = count > 1 || (count && big->item[0] > SMALL_MAX)
                     ? (Value)big
                     : small_value(count ? (int64_t)big->item[0] : 0);
  push_into(engine, result, NULL, 2);
  return 1;
}

const luaL_Reg BIT_FUNCTIONS[] = {{"size", size}, {"bytes", bytes}, {"number", number}, {0}};
