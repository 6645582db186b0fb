#include "lang/spec.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void spec_open(Spec *spec) {
  spec->arena.errors = &spec->errors;
  for (TypeKind kind = TYPE_BOOL; kind <= TYPE_TEXT; kind++)
    spec->type_pool.primitives[kind] = (Type){.kind = kind, .size = 1};
  heap_open(&spec->heap, &spec->arena, &spec->symbols);
}

void spec_close(Spec *spec) {
  heap_close(&spec->heap);
  arena_free(&spec->arena);
}

void spec_warn(Spec *spec, Place place, const char *code, const char *format, ...) {
  char message[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): the line above starts the list.
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  const char *kept = spec_symbol(spec, message, strlen(message))->text;
  PUSH(&spec->arena, spec->warnings, (Warning){place, code, kept});
}

const Symbol *spec_symbol(Spec *spec, const char *bytes, size_t length) {
  return symbol_intern(&spec->arena, &spec->symbols, bytes, length);
}

Callable *spec_find_callable(const Spec *spec, const char *name, size_t length) {
  const Symbol *symbol = symbol_find(&spec->symbols, name, length);
  return symbol ? table_get(&spec->callables_by_name, symbol) : NULL;
}
