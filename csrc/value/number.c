#include "value/number.h"

#include <string.h>

#include "base/pages.h"

_Static_assert(sizeof(mp_limb_t) == sizeof(Value) && sizeof(long) == sizeof(int64_t),
               "limbs and longs must be words");

enum {
  // Up to this size GMP works on the C stack, and the result fits the accumulator as it is.
  SHORT_LIMBS = ACCUMULATOR_LIMBS / 2,
  SLOW_LIMBS = 4096,
  // Multiplying, dividing and printing take less than so many times the size of their numbers.
  WORKING_SPACE = 16,
};

// A number as GMP reads it, without a copy.
typedef struct View {
  mpz_t number;
  mp_limb_t limb;
} View;

static uint64_t magnitude(int64_t number) {
  return number < 0 ? -(uint64_t)number : (uint64_t)number;
}

static mpz_srcptr view_of(View *view, Value value) {
  if (is_small(value)) {
    view->limb = magnitude(small_of(value));
    return mpz_roinit_n(view->number, &view->limb, number_sign(value));
  }
  const Object *big = object_of(value);
  return mpz_roinit_n(view->number, big->item, (mp_size_t)big->size * number_sign(value));
}

static void check_bits(Heap *heap, uint64_t bits) {
  if (bits > MAX_NUMBER_BITS)
    raise_error(heap->errors, NOWHERE, "a number is longer than the limit of %d bits",
                MAX_NUMBER_BITS);
}

// GMP aborts the process when it cannot get memory, so each long operation first makes sure of it.
// `limbs` bounds the size of the operands and of the result.
static void prepare_for(Heap *heap, size_t limbs) {
  if (limbs <= SHORT_LIMBS) return;
  check_free_memory(heap->errors, limbs * sizeof(mp_limb_t) * WORKING_SPACE);
  // A collection is also the chance to notice Ctrl-C.
  if (limbs > SLOW_LIMBS) heap->wants_collection = true;
}

static size_t limbs_of(Value number) { return is_small(number) ? 1 : size_of(number); }
static size_t limbs_for(uint64_t bits) { return bits / GMP_NUMB_BITS + 1; }

static Value from_limbs(Heap *heap, const mp_limb_t *limbs, size_t count, bool negative) {
  Value big = heap_items(heap, KIND_BIG, limbs, count);
  object_of(big)->origin = negative;
  return big;
}

Value number_from_int64(Heap *heap, int64_t number) {
  if (number >= SMALL_MIN && number <= SMALL_MAX) return small_value(number);
  mp_limb_t limb = magnitude(number);
  return from_limbs(heap, &limb, 1, number < 0);
}

Value number_from_gmp(Heap *heap, mpz_srcptr number) {
  if (mpz_fits_slong_p(number)) return number_from_int64(heap, mpz_get_si(number));
  check_bits(heap, mpz_sizeinbase(number, 2));
  return from_limbs(heap, mpz_limbs_read(number), mpz_size(number), mpz_sgn(number) < 0);
}

static Value from_accumulator(Heap *heap) { return number_from_gmp(heap, heap->accumulator); }

bool number_to_int64(Value value, int64_t *number) {
  View view;
  if (!is_small(value) && !mpz_fits_slong_p(view_of(&view, value))) return false;
  *number = is_small(value) ? small_of(value) : mpz_get_si(view.number);
  return true;
}

int digit_value(char digit) {
  if (digit >= '0' && digit <= '9') return digit - '0';
  int letter = (digit | 0x20) - 'a';
  return letter >= 0 && letter < 6 ? 10 + letter : 16;
}

static int prefix_base(const char *text, const char *end) {
  if (end - text < 2 || text[0] != '0') return 10;
  switch (text[1]) {
  case 'x':
  case 'X': return 16;
  case 'o':
  case 'O': return 8;
  case 'b':
  case 'B': return 2;
  default: return 10;
  }
}

Value number_parse(Heap *heap, const char *text, size_t length) {
  const char *end = text + length;
  bool negative = length && *text == '-';
  if (length && (*text == '-' || *text == '+')) text++;
  int base = prefix_base(text, end);
  if (base != 10) text += 2;
  if (text == end || *text == '_' || end[-1] == '_') return NO_VALUE;
  check_bits(heap, length);
  char *digits = heap_words(heap, length / sizeof(Value) + 1), *next = digits;
  for (; text < end; text++) {
    if (*text == '_') continue;
    if (digit_value(*text) >= base) return NO_VALUE;
    *next++ = *text;
  }
  *next = '\0';
  prepare_for(heap, limbs_for(4 * length));
  mpz_set_str(heap->accumulator, digits, base);
  if (negative) mpz_neg(heap->accumulator, heap->accumulator);
  return from_accumulator(heap);
}

void number_print(Buffer *buffer, Value value, int base) {
  View view;
  mpz_srcptr number = view_of(&view, value);
  char *room = buffer_reserve(buffer, mpz_sizeinbase(number, base) + 1);
  if (limbs_of(value) > SHORT_LIMBS)
    check_free_memory(buffer->arena->errors, limbs_of(value) * sizeof(mp_limb_t) * WORKING_SPACE);
  buffer->length += strlen(mpz_get_str(room, base, number));
}

int number_sign(Value value) {
  if (is_small(value)) return (small_of(value) > 0) - (small_of(value) < 0);
  return object_of(value)->origin ? -1 : 1;
}

int number_compare(Value left, Value right) {
  if (is_small(left & right))
    return (small_of(left) > small_of(right)) - (small_of(left) < small_of(right));
  View a, b;
  return mpz_cmp(view_of(&a, left), view_of(&b, right));
}

static void power(Heap *heap, mpz_srcptr base, mpz_srcptr exponent) {
  if (mpz_sgn(exponent) < 0) raise_error(heap->errors, NOWHERE, "the exponent is negative");
  uint64_t count = mpz_fits_ulong_p(exponent) ? mpz_get_ui(exponent) : UINT64_MAX;
  if (mpz_cmpabs_ui(base, 1) <= 0) {
    // The powers of 0, 1 and -1 repeat.
    count = count ? 2 - (uint64_t)mpz_odd_p(exponent) : 0;
  } else {
    check_bits(heap, count);
    check_bits(heap, count * (mpz_sizeinbase(base, 2) - 1));
  }
  prepare_for(heap, limbs_for(count * mpz_sizeinbase(base, 2)));
  mpz_pow_ui(heap->accumulator, base, count);
}

static Value operate_big(Heap *heap, Operation operation, Value left, Value right) {
  static void (*const functions[])(mpz_ptr, mpz_srcptr, mpz_srcptr) = {
      [NUMBER_ADD] = mpz_add,       [NUMBER_SUBTRACT] = mpz_sub,     [NUMBER_MULTIPLY] = mpz_mul,
      [NUMBER_DIVIDE] = mpz_tdiv_q, [NUMBER_REMAINDER] = mpz_tdiv_r, [NUMBER_AND] = mpz_and,
      [NUMBER_OR] = mpz_ior,        [NUMBER_XOR] = mpz_xor};
  View a, b;
  prepare_for(heap, limbs_of(left) + limbs_of(right));
  if (operation == NUMBER_POWER)
    power(heap, view_of(&a, left), view_of(&b, right));
  else
    functions[operation](heap->accumulator, view_of(&a, left), view_of(&b, right));
  return from_accumulator(heap);
}

// A positive big number and a positive small one, which is how strings of bits are put together.
static Value extend(Heap *heap, Operation operation, Value big, mp_limb_t small) {
  size_t count = size_of(big);
  Object *result = heap_object(heap, KIND_BIG, count, count + 1);
  mp_limb_t *limbs = result->item, *given = object_of(big)->item;
  limbs[count] = operation == NUMBER_ADD ? mpn_add_1(limbs, given, (mp_size_t)count, small)
                                         : mpn_mul_1(limbs, given, (mp_size_t)count, small);
  if (limbs[count]) result->size++;
  return (Value)result;
}

Value number_operate(Heap *heap, Operation operation, Value left, Value right) {
  if ((operation == NUMBER_DIVIDE || operation == NUMBER_REMAINDER) && right == small_value(0))
    raise_error(heap->errors, NOWHERE, "division by zero");
  if (!is_small(left & right)) {
    if (operation == NUMBER_ADD && right == small_value(0)) return left;
    bool extends = (operation == NUMBER_ADD || operation == NUMBER_MULTIPLY) && is_small(right) &&
                   small_of(right) > 0 && number_sign(left) > 0 && size_of(left) < SHORT_LIMBS;
    return extends ? extend(heap, operation, left, (mp_limb_t)small_of(right))
                   : operate_big(heap, operation, left, right);
  }
  int64_t a = small_of(left), b = small_of(right), product;
  switch (operation) {
  case NUMBER_ADD: return number_from_int64(heap, a + b);
  case NUMBER_SUBTRACT: return number_from_int64(heap, a - b);
  case NUMBER_DIVIDE: return number_from_int64(heap, a / b);
  case NUMBER_REMAINDER: return small_value(a % b);
  case NUMBER_AND: return small_value(a & b);
  case NUMBER_OR: return small_value(a | b);
  case NUMBER_XOR: return small_value(a ^ b);
  case NUMBER_MULTIPLY:
    if (!__builtin_mul_overflow(a, b, &product)) return number_from_int64(heap, product);
    break;
  case NUMBER_POWER: break;
  }
  return operate_big(heap, operation, left, right);
}

Value number_shift_left(Heap *heap, Value value, uint64_t bits) {
  if (value == small_value(0)) return value;
  int64_t product;
  if (is_small(value) && bits < 63 &&
      !__builtin_mul_overflow(small_of(value), (int64_t)1 << bits, &product))
    return number_from_int64(heap, product);
  View view;
  check_bits(heap, bits);
  prepare_for(heap, limbs_of(value) + limbs_for(bits));
  mpz_mul_2exp(heap->accumulator, view_of(&view, value), bits);
  return from_accumulator(heap);
}

Value number_shift_right(Heap *heap, Value value, uint64_t bits) {
  if (is_small(value)) return small_value(small_of(value) >> (bits < 63 ? bits : 63));
  View view;
  prepare_for(heap, limbs_of(value));
  mpz_fdiv_q_2exp(heap->accumulator, view_of(&view, value), bits);
  return from_accumulator(heap);
}

Value number_low_bits(Heap *heap, Value value, uint64_t bits) {
  if (is_small(value) && bits < 63)
    return small_value(small_of(value) & (((int64_t)1 << bits) - 1));
  if (is_small(value) && small_of(value) >= 0) return value;
  View view;
  if (number_sign(value) < 0) check_bits(heap, bits);
  prepare_for(heap, number_sign(value) < 0 ? limbs_for(bits) : limbs_of(value));
  mpz_fdiv_r_2exp(heap->accumulator, view_of(&view, value), bits);
  return from_accumulator(heap);
}

// The 64 bits of a positive big number from bit `low` up.
static mp_limb_t limb_from(Value big, uint64_t low) {
  size_t at = low / GMP_NUMB_BITS, shift = low % GMP_NUMB_BITS;
  mp_limb_t limb = at < size_of(big) ? item_of(big, at) >> shift : 0;
  if (shift && at + 1 < size_of(big)) limb |= item_of(big, at + 1) << (GMP_NUMB_BITS - shift);
  return limb;
}

// Of a positive big number, it looks only at the limbs that it takes.
Value number_bits(Heap *heap, Value value, uint64_t low, uint64_t count) {
  if (is_small(value) || number_sign(value) < 0)
    return number_low_bits(heap, number_shift_right(heap, value, low), count);
  uint64_t length = size_of(value) * GMP_NUMB_BITS;
  if (low + count > length) count = low < length ? length - low : 0;
  if (count < 63) return small_value((int64_t)(limb_from(value, low) & ((1ul << count) - 1)));
  size_t size = (count + GMP_NUMB_BITS - 1) / GMP_NUMB_BITS;
  Object *bits = heap_object(heap, KIND_BIG, size, size);
  const mp_limb_t *source = object_of(value)->item + low / GMP_NUMB_BITS;
  if (low % GMP_NUMB_BITS)
    mpn_rshift(bits->item, source, (mp_size_t)size, low % GMP_NUMB_BITS);
  else
    mpn_copyi(bits->item, source, (mp_size_t)size);
  bits->item[size - 1] = limb_from(value, low + (size - 1) * GMP_NUMB_BITS) &
                         GMP_NUMB_MAX >> (size * GMP_NUMB_BITS - count);
  while (size > 1 && !bits->item[size - 1]) bits->size = --size;
  return size == 1 && bits->item[0] <= SMALL_MAX ? small_value((int64_t)bits->item[0])
                                                 : (Value)bits;
}

bool number_bit(Value value, uint64_t index) {
  if (is_small(value)) return (small_of(value) >> (index < 63 ? index : 63)) & 1;
  View view;
  return mpz_tstbit(view_of(&view, value), index);
}
