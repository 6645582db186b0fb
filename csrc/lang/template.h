// Fills the templates of hints, and prints values as `$print_` does.
#ifndef P4SPECTEC_LANG_TEMPLATE_H
#define P4SPECTEC_LANG_TEMPLATE_H

#include "base/buffer.h"
#include "lang/spec.h"

typedef struct Holes {
  int count;
  void (*fill)(Buffer *buffer, int hole, void *context);
  void *context;
} Holes;

// A hole out of range is an error.
void fill_template(Buffer *buffer, const Hint *hint, Holes holes);
void print_by_hints(Buffer *buffer, Spec *spec, Value value);

// The case as the type that built the value declares it.
const Case *case_of_value(Spec *spec, Value value);

#endif
