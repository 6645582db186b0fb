// Builtins on numbers and bits. Integers are two's complement, and bit lists start at the top.
#include "eval/builtin.h"
#include "value/list.h"
#include "value/number.h"

// Shifts and widths beyond this fail.
enum { MAX_WIDTH = 2048 };

#define ZERO small_value(0)
#define ONE small_value(1)

static Value operate(const Builtin *self, Operation operation, Value left, Value right) {
  return number_operate(self->heap, operation, left, right);
}

static Value sum(const Builtin *self, const Value *arguments) {
  Value total = ZERO;
  for (size_t i = 0; i < size_of(arguments[0]); i++)
    total = operate(self, NUMBER_ADD, total, list_at(arguments[0], i));
  return total;
}

static Value extreme(Value list, int sign, Value if_empty) {
  Value best = size_of(list) ? list_at(list, 0) : if_empty;
  for (size_t i = 1; i < size_of(list); i++)
    if (sign * number_compare(list_at(list, i), best) > 0) best = list_at(list, i);
  return best;
}

#define EXTREME(name, sign, if_empty)                                                              \
  static Value name(const Builtin *self, const Value *arguments) {                                 \
    (void)self;                                                                                    \
    return extreme(arguments[0], sign, if_empty);                                                  \
  }
EXTREME(max_nat, 1, NO_VALUE)
EXTREME(min_nat, -1, NO_VALUE)
EXTREME(max_int, 1, ZERO)
EXTREME(min_int, -1, ZERO)

// A count of bits: 0 if negative, and the largest there is if huge.
static uint64_t bit_count(Value number) {
  if (is_small(number)) return small_of(number) < 0 ? 0 : (uint64_t)small_of(number);
  return number_sign(number) < 0 ? 0 : SMALL_MAX;
}

static bool too_wide(Value number) { return bit_count(number) > MAX_WIDTH; }

static Value power_of_two(const Builtin *self, uint64_t exponent) {
  return number_shift_left(self->heap, ONE, exponent);
}

static Value shl(const Builtin *self, const Value *arguments) {
  if (too_wide(arguments[1])) return NO_VALUE;
  return number_shift_left(self->heap, arguments[0], bit_count(arguments[1]));
}

static Value shr(const Builtin *self, const Value *arguments) {
  if (too_wide(arguments[1])) return NO_VALUE;
  uint64_t bits = bit_count(arguments[1]);
  if (number_sign(arguments[0]) >= 0) return number_shift_right(self->heap, arguments[0], bits);
  return operate(self, NUMBER_DIVIDE, arguments[0], power_of_two(self, bits));
}

static Value shr_arith(const Builtin *self, const Value *arguments) {
  if (too_wide(arguments[1])) return NO_VALUE;
  Value value = arguments[0];
  for (uint64_t i = bit_count(arguments[1]); i > 0; i--)
    value = operate(self, NUMBER_ADD, operate(self, NUMBER_DIVIDE, value, small_value(2)),
                    arguments[2]);
  return value;
}

static Value pow2(const Builtin *self, const Value *arguments) {
  return power_of_two(self, bit_count(arguments[0]));
}

static Value bneg(const Builtin *self, const Value *arguments) {
  return operate(self, NUMBER_XOR, arguments[0], small_value(-1));
}

static Value band(const Builtin *self, const Value *arguments) {
  return operate(self, NUMBER_AND, arguments[0], arguments[1]);
}

static Value bor(const Builtin *self, const Value *arguments) {
  return operate(self, NUMBER_OR, arguments[0], arguments[1]);
}

static Value bxor(const Builtin *self, const Value *arguments) {
  return operate(self, NUMBER_XOR, arguments[0], arguments[1]);
}

static Value int_to_bitstr(const Builtin *self, const Value *arguments) {
  if (too_wide(arguments[0])) return NO_VALUE;
  return number_low_bits(self->heap, arguments[1], bit_count(arguments[0]));
}

static Value as_signed(const Builtin *self, Value bits, uint64_t width) {
  if (!width || !number_bit(bits, width - 1)) return bits;
  return operate(self, NUMBER_SUBTRACT, bits, power_of_two(self, width));
}

static Value bitstr_to_int(const Builtin *self, const Value *arguments) {
  Value bits = int_to_bitstr(self, arguments);
  return bits ? as_signed(self, bits, bit_count(arguments[0])) : NO_VALUE;
}

static Value int_to_bits(const Builtin *self, const Value *arguments) {
  if (too_wide(arguments[0])) return NO_VALUE;
  size_t width = bit_count(arguments[0]);
  Value *bits = heap_words(self->heap, width);
  for (size_t i = 0; i < width; i++) bits[i] = bool_value(number_bit(arguments[1], width - 1 - i));
  return list_from_array(self->heap, bits, width);
}

// Halving keeps long lists from taking quadratic time.
static Value read_bits(const Builtin *self, Value bits, size_t start, size_t count) {
  if (count > 60) {
    Value high = read_bits(self, bits, start, count - count / 2);
    Value low = read_bits(self, bits, start + count - count / 2, count / 2);
    return operate(self, NUMBER_OR, number_shift_left(self->heap, high, count / 2), low);
  }
  int64_t number = 0;
  for (size_t i = 0; i < count; i++) number = 2 * number + (list_at(bits, start + i) == TRUE_VALUE);
  return small_value(number);
}

static Value bits_to_int_unsigned(const Builtin *self, const Value *arguments) {
  return read_bits(self, arguments[0], 0, size_of(arguments[0]));
}

static Value bits_to_int_signed(const Builtin *self, const Value *arguments) {
  size_t width = size_of(arguments[0]);
  return width ? as_signed(self, bits_to_int_unsigned(self, arguments), width) : NO_VALUE;
}

static Value bitacc(const Builtin *self, const Value *arguments) {
  Value high = arguments[1], low = arguments[2];
  if (is_small(high & low) && small_of(low) >= 0 && small_of(low) <= small_of(high))
    return number_bits(self->heap, arguments[0], bit_count(low),
                       bit_count(high) - bit_count(low) + 1);
  if (number_sign(low) < 0) builtin_error(self, "the lowest bit is negative");
  Value width = operate(self, NUMBER_ADD, operate(self, NUMBER_SUBTRACT, high, low), ONE);
  Value shifted = number_shift_right(self->heap, arguments[0], bit_count(low));
  return number_low_bits(self->heap, shifted, bit_count(width));
}

static Value bitacc_replace(const Builtin *self, const Value *arguments) {
  Value change = operate(self, NUMBER_XOR, bitacc(self, arguments), arguments[3]);
  change = number_shift_left(self->heap, change, bit_count(arguments[2]));
  return operate(self, NUMBER_XOR, arguments[0], change);
}

const BuiltinDefinition NUMBER_BUILTINS[] = {
    {"$sum_nat", "*n:n", sum},
    {"$sum_int", "*n:n", sum},
    {"$max_nat", "*n:n", max_nat},
    {"$min_nat", "*n:n", min_nat},
    {"$max_int", "*n:n", max_int},
    {"$min_int", "*n:n", min_int},
    {"$shl", "nn:n", shl},
    {"$shr", "nn:n", shr},
    {"$shr_arith", "nnn:n", shr_arith},
    {"$pow2", "n:n", pow2},
    {"$bneg", "n:n", bneg},
    {"$band", "nn:n", band},
    {"$bor", "nn:n", bor},
    {"$bxor", "nn:n", bxor},
    {"$int_to_bitstr", "nn:n", int_to_bitstr},
    {"$bitstr_to_int", "nn:n", bitstr_to_int},
    {"$int_to_bits_unsigned", "nn:*b", int_to_bits},
    {"$int_to_bits_signed", "nn:*b", int_to_bits},
    {"$bits_to_int_unsigned", "*b:n", bits_to_int_unsigned},
    {"$bits_to_int_signed", "*b:n", bits_to_int_signed},
    {"$bitacc", "nnn:n", bitacc},
    {"$bitacc_replace", "nnnn:n", bitacc_replace},
    {0},
};
