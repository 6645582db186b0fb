// Errors end the current operation at once, by a non-local exit that the embedder supplies.
//
// Nothing leaks on the way out, because the engine holds no memory in C locals: all of it belongs
// to an arena or a heap, and those belong to the specification.
#ifndef P4SPECTEC_BASE_ERROR_H
#define P4SPECTEC_BASE_ERROR_H

#include <setjmp.h>
#include <stdint.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

// A byte of a specification's source. Both numbers count from 1. File 0 is text that the host
// passed in, and offset 0 is nowhere.
typedef struct Place {
  uint32_t file, offset;
} Place;

#define NOWHERE ((Place){0, 0})

enum { MESSAGE_SIZE = 1024 };

typedef struct Errors {
  // Leaves the engine and does not return.
  void (*unwind)(struct Errors *errors);
  // While this is set, an error goes there instead.
  jmp_buf *trap;
  Place place;
  // A second place that the message speaks of, or nowhere.
  Place related;
  char message[MESSAGE_SIZE];
} Errors;

_Noreturn void raise_error(Errors *errors, Place place, const char *format, ...) PRINTF_LIKE(3);
_Noreturn void raise_conflict(Errors *errors, Place place, Place related, const char *format, ...)
    PRINTF_LIKE(4);
_Noreturn void raise_out_of_memory(Errors *errors);

#endif
