#include "base/buffer.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { FIRST_CAPACITY = 64 };

char *buffer_reserve(Buffer *buffer, size_t size) {
  if (buffer->length + size >= buffer->capacity) {
    size_t capacity = 2 * buffer->capacity + size + FIRST_CAPACITY;
    char *bytes = arena_allocate(buffer->arena, capacity);
    if (buffer->length) memcpy(bytes, buffer->bytes, buffer->length);
    buffer->bytes = bytes;
    buffer->capacity = capacity;
  }
  return buffer->bytes + buffer->length;
}

void buffer_add_bytes(Buffer *buffer, const char *bytes, size_t length) {
  if (length) memcpy(buffer_reserve(buffer, length), bytes, length);
  buffer->length += length;
}

void buffer_add(Buffer *buffer, const char *string) {
  buffer_add_bytes(buffer, string, strlen(string));
}

void buffer_add_char(Buffer *buffer, char byte) { buffer_add_bytes(buffer, &byte, 1); }

void buffer_format(Buffer *buffer, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): it was started on the line above.
  size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  char *room = buffer_reserve(buffer, length);
  va_start(arguments, format);
  buffer->length += (size_t)vsnprintf(room, length + 1, format, arguments);
  va_end(arguments);
}

const char *buffer_string(Buffer *buffer) {
  *buffer_reserve(buffer, 0) = '\0';
  return buffer->bytes;
}
