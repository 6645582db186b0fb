// Shows a value in the meta-language, so that it parses back at its type.
#ifndef P4SPECTEC_LANG_SHOW_H
#define P4SPECTEC_LANG_SHOW_H

#include "base/buffer.h"
#include "lang/spec.h"

#define SHOW_ALL SIZE_MAX

// Stops with "..." after about `limit` bytes.
void show_value(Buffer *buffer, Spec *spec, Value value, size_t limit);

#endif
