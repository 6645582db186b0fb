#include "lang/show.h"

#include "lang/print.h"
#include "lang/template.h"
#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

typedef struct Showing {
  Spec *spec;
  Value value;
  int depth;
  // The length of the buffer at which to stop.
  size_t end;
} Showing;

static void show(Buffer *buffer, Showing showing, SlotContext where);

static void show_part(Buffer *buffer, int index, SlotContext where, void *context) {
  const Showing *whole = context;
  Value part = list_at(whole->value, (size_t)index);
  show(buffer, (Showing){whole->spec, part, whole->depth + 1, whole->end}, where);
}

static void show_parts(Buffer *buffer, Showing *showing, const char *opener, const char *closer) {
  const Object *object = object_of(showing->value);
  buffer_add(buffer, opener);
  for (int i = 0; i < (int)object->size && buffer->length < showing->end; i++) {
    if (i) buffer_add(buffer, ", ");
    bool is_field = object->kind == KIND_RECORD;
    if (is_field)
      buffer_format(buffer, "%s ",
                    showing->spec->types.at[object->origin]->fields.at[i].name->text);
    show_part(buffer, i, is_field ? SLOT_IN_SEQUENCE : SLOT_BESIDE_INFIX, showing);
  }
  buffer_add(buffer, closer);
}

static bool needs_parentheses(Spec *spec, Value value, SlotContext where) {
  if (where == SLOT_ALONE) return false;
  if (is_number(value)) return where == SLOT_IN_SEQUENCE && number_sign(value) < 0;
  if (is_list(value)) return where == SLOT_IN_SEQUENCE && size_of(value);
  if (!has_kind(value, KIND_CASE)) return false;
  NotationKind kind = case_of_value(spec, value)->notation->kind;
  if (kind == NOTATION_SEQUENCE) return where == SLOT_IN_SEQUENCE;
  return kind == NOTATION_INFIX || kind == NOTATION_PREFIX;
}

static bool is_empty(Value value) {
  return (is_list(value) || has_kind(value, KIND_OPTION)) && !size_of(value);
}

static void show_object(Buffer *buffer, Showing *showing, SlotContext where) {
  Value value = showing->value;
  switch (object_of(value)->kind) {
  case KIND_TEXT: print_text_literal(buffer, text_of(value), size_of(value)); break;
  case KIND_TUPLE: show_parts(buffer, showing, "(", ")"); break;
  case KIND_RECORD: show_parts(buffer, showing, "{", "}"); break;
  case KIND_CASE:
    print_notation(buffer, case_of_value(showing->spec, value)->notation, show_part, showing);
    break;
  case KIND_OPTION:
    // A bare eps would be the absent option itself.
    if (is_empty(item_of(value, 0)))
      show_parts(buffer, showing, "(", ")");
    else
      show_part(buffer, 0, where, showing);
    break;
  case KIND_EXTERN:
    buffer_format(buffer, "<%s>", showing->spec->types.at[object_of(value)->origin]->name->text);
    break;
  default: show_parts(buffer, showing, "[", "]");
  }
}

static void show(Buffer *buffer, Showing showing, SlotContext where) {
  Value value = showing.value;
  if (buffer->length >= showing.end) return;
  check_nesting(&showing.spec->heap, showing.depth);
  heap_check_size(&showing.spec->heap, buffer->length);
  bool parenthesised = needs_parentheses(showing.spec, value, where);
  if (parenthesised) buffer_add_char(buffer, '(');
  if (is_bool(value))
    buffer_add(buffer, value == TRUE_VALUE ? "true" : "false");
  else if (is_number(value))
    number_print(buffer, value, 10);
  else if (!is_object(value))
    buffer_format(buffer, "def %s", showing.spec->callables.at[function_of(value)]->name->text);
  else if (is_empty(value))
    buffer_add(buffer, is_list(value) && where != SLOT_IN_SEQUENCE ? "[]" : "eps");
  else
    show_object(buffer, &showing, where);
  if (parenthesised) buffer_add_char(buffer, ')');
}

void show_value(Buffer *buffer, Spec *spec, Value value, size_t limit) {
  size_t end = limit == SHOW_ALL ? limit : buffer->length + limit;
  show(buffer, (Showing){spec, value, 0, end}, SLOT_ALONE);
  if (buffer->length <= end) return;
  buffer->length = end;
  buffer_add(buffer, "...");
}
