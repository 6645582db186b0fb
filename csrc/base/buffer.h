// A text that grows in an arena. Start one with `Buffer buffer = {.arena = arena}`.
#ifndef P4SPECTEC_BASE_BUFFER_H
#define P4SPECTEC_BASE_BUFFER_H

#include "base/arena.h"

typedef struct Buffer {
  Arena *arena;
  char *bytes;
  size_t length, capacity;
} Buffer;

// Makes room for `size` more bytes and a terminator, and returns where they go.
char *buffer_reserve(Buffer *buffer, size_t size);
void buffer_add_bytes(Buffer *buffer, const char *bytes, size_t length);
void buffer_add(Buffer *buffer, const char *string);
void buffer_add_char(Buffer *buffer, char byte);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
// The content with a zero after it.
const char *buffer_string(Buffer *buffer);

#endif
