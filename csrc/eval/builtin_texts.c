// Builtins that read or make texts.
#include <inttypes.h>

#include "eval/builtin.h"
#include "lang/template.h"
#include "value/list.h"
#include "value/number.h"

static Buffer new_buffer(const Builtin *self) { return (Buffer){.arena = &self->heap->scratch}; }

static Value text_from(const Builtin *self, const Buffer *buffer) {
  return heap_text(self->heap, buffer->bytes, buffer->length);
}

static Value text_to_int(const Builtin *self, const Value *arguments) {
  Value number = number_parse(self->heap, text_of(arguments[0]), size_of(arguments[0]));
  if (!number) builtin_error(self, "the text is not a number");
  return number;
}

static Value int_to_text(const Builtin *self, const Value *arguments) {
  Buffer buffer = new_buffer(self);
  if (number_sign(arguments[0]) >= 0) buffer_add_char(&buffer, '+');
  number_print(&buffer, arguments[0], 10);
  return text_from(self, &buffer);
}

static Value split_text(const Builtin *self, const Value *arguments) {
  if (size_of(arguments[1]) != 1) builtin_error(self, "the separator is not one byte");
  const char *text = text_of(arguments[0]);
  size_t length = size_of(arguments[0]), count = 0;
  Value *pieces = heap_words(self->heap, length + 1);
  for (size_t start = 0, end = 0; end <= length; end++) {
    if (end < length && text[end] != *text_of(arguments[1])) continue;
    pieces[count++] = heap_text(self->heap, text + start, end - start);
    start = end + 1;
  }
  return list_from_array(self->heap, pieces, count);
}

static Value strip(const Builtin *self, Value text, Value affix, bool at_end) {
  size_t length = size_of(affix), rest = size_of(text) - length;
  if (length > size_of(text) ||
      memcmp(text_of(text) + (at_end ? rest : 0), text_of(affix), length) != 0)
    builtin_error(self, at_end ? "the text lacks that suffix" : "the text lacks that prefix");
  return heap_text(self->heap, text_of(text) + (at_end ? 0 : length), rest);
}

static Value strip_prefix(const Builtin *self, const Value *arguments) {
  return strip(self, arguments[0], arguments[1], false);
}

static Value strip_suffix(const Builtin *self, const Value *arguments) {
  return strip(self, arguments[0], arguments[1], true);
}

// Despite its name, it is defined to remove spaces only.
static Value strip_all_whitespace(const Builtin *self, const Value *arguments) {
  Buffer buffer = new_buffer(self);
  for (size_t i = 0; i < size_of(arguments[0]); i++)
    if (text_of(arguments[0])[i] != ' ') buffer_add_char(&buffer, text_of(arguments[0])[i]);
  return text_from(self, &buffer);
}

static Value fresh_type_id(const Builtin *self, const Value *arguments) {
  (void)arguments;
  Buffer buffer = new_buffer(self);
  self->machine->effects++;
  buffer_format(&buffer, "FRESH__%" PRIu64, self->machine->fresh_names++);
  return text_from(self, &buffer);
}

static Value print(const Builtin *self, const Value *arguments) {
  Buffer buffer = new_buffer(self);
  print_by_hints(&buffer, self->machine->spec, arguments[0]);
  return text_from(self, &buffer);
}

const BuiltinDefinition TEXT_BUILTINS[] = {
    {"$text_to_int", "t:n", text_to_int},
    {"$int_to_text", "n:t", int_to_text},
    {"$split_text", "tt:*t", split_text},
    {"$strip_prefix", "tt:t", strip_prefix},
    {"$strip_suffix", "tt:t", strip_suffix},
    {"$strip_all_whitespace", "t:t", strip_all_whitespace},
    {"$fresh_typeId", ":t", fresh_type_id},
    {"$print_", "T:t", print},
    {0},
};
