#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void describe(Errors *errors, const char *format, va_list arguments) {
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): both callers start the list.
  int length = vsnprintf(errors->message, MESSAGE_SIZE, format, arguments);
  if (length >= MESSAGE_SIZE) memcpy(errors->message + MESSAGE_SIZE - 4, "...", 4);
}

static _Noreturn void leave(Errors *errors, Place place, Place related) {
  errors->place = place;
  errors->related = related;
  if (errors->trap) longjmp(*errors->trap, 1);
  errors->unwind(errors);
  abort();
}

void raise_error(Errors *errors, Place place, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  describe(errors, format, arguments);
  va_end(arguments);
  leave(errors, place, NOWHERE);
}

void raise_conflict(Errors *errors, Place place, Place related, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  describe(errors, format, arguments);
  va_end(arguments);
  leave(errors, place, related);
}

// In Lua's own words, so that the host has one message to know.
void raise_out_of_memory(Errors *errors) { raise_error(errors, NOWHERE, "not enough memory"); }
