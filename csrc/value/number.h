// Unbounded integers: small ones unboxed, GMP behind the rest.
#ifndef P4SPECTEC_VALUE_NUMBER_H
#define P4SPECTEC_VALUE_NUMBER_H

#include "base/buffer.h"
#include "value/heap.h"

// Larger results are errors.
enum { MAX_NUMBER_BITS = 1 << 24 };

typedef enum Operation {
  NUMBER_ADD,
  NUMBER_SUBTRACT,
  NUMBER_MULTIPLY,
  NUMBER_DIVIDE,
  NUMBER_REMAINDER,
  NUMBER_POWER,
  NUMBER_AND,
  NUMBER_OR,
  NUMBER_XOR,
} Operation;

Value number_from_int64(Heap *heap, int64_t number);
Value number_from_gmp(Heap *heap, mpz_srcptr number);
bool number_to_int64(Value value, int64_t *number);
// Of a hexadecimal digit in either case; 16 for any other byte.
int digit_value(char digit);
// Reads an optional sign, an optional 0x, 0o or 0b, and digits with underscores between them.
// Returns NO_VALUE for anything else.
Value number_parse(Heap *heap, const char *text, size_t length);
void number_print(Buffer *buffer, Value value, int base);

int number_sign(Value value);
int number_compare(Value left, Value right);
Value number_operate(Heap *heap, Operation operation, Value left, Value right);
Value number_shift_left(Heap *heap, Value value, uint64_t bits);
// Both round toward minus infinity, as two's complement does.
Value number_shift_right(Heap *heap, Value value, uint64_t bits);
Value number_low_bits(Heap *heap, Value value, uint64_t bits);
// So many bits from bit `low` up, unsigned.
Value number_bits(Heap *heap, Value value, uint64_t low, uint64_t count);
bool number_bit(Value value, uint64_t index);

#endif
