#include "lang/template.h"

#include "value/compare.h"
#include "value/list.h"
#include "value/number.h"

static void add_atom(Buffer *buffer, Atom atom) {
  if (atom.kind == ATOM_SYMBOL) buffer_add(buffer, atom.text->text);
  if (atom.kind != ATOM_NAMED) return;
  for (const char *at = atom.text->text; *at; at++)
    buffer_add_char(buffer, (char)(*at >= 'A' && *at <= 'Z' ? *at - 'A' + 'a' : *at));
}

// Pieces are joined by spaces. This takes the space back if the piece after it was empty.
static void drop_if_empty(Buffer *buffer, size_t before_space, size_t after_space) {
  if (buffer->length == after_space) buffer->length = before_space;
}

typedef struct Filling {
  Buffer *buffer;
  const Hint *hint;
  Holes holes;
  int next_hole;
} Filling;

static void fill_hole(Filling *filling, int hole) {
  if (hole >= filling->holes.count)
    raise_error(filling->buffer->arena->errors, filling->hint->place,
                "this hint has hole %%%d, but there are only %d items", hole, filling->holes.count);
  filling->holes.fill(filling->buffer, hole, filling->holes.context);
}

static void fill(Filling *filling, const Template *template) {
  Buffer *buffer = filling->buffer;
  switch (template->kind) {
  case TEMPLATE_TEXT: buffer_add_bytes(buffer, template->text->text, template->text->length); break;
  case TEMPLATE_HOLE: fill_hole(filling, template->hole); break;
  case TEMPLATE_NEXT_HOLE: fill_hole(filling, filling->next_hole++); break;
  case TEMPLATE_ATOM: add_atom(buffer, template->atom); break;
  case TEMPLATE_SEQUENCE:
  case TEMPLATE_FUSE:
    for (int i = 0; i < template->parts.count; i++) {
      if (i && template->kind == TEMPLATE_SEQUENCE) buffer_add_char(buffer, ' ');
      fill(filling, template->parts.at[i]);
    }
    break;
  case TEMPLATE_BRACKET: {
    add_atom(buffer, template->atom);
    size_t start = buffer->length;
    buffer_add_char(buffer, ' ');
    FOR_EACH (part, template->parts) fill(filling, *part);
    drop_if_empty(buffer, start, start + 1);
    buffer_add_char(buffer, ' ');
    add_atom(buffer, template->closer);
    break;
  }
  }
}

void fill_template(Buffer *buffer, const Hint *hint, Holes holes) {
  if (hint->template) fill(&(Filling){buffer, hint, holes, 0}, hint->template);
}

const Case *case_of_value(Spec *spec, Value value) {
  const Object *object = object_of(value);
  const Case *constructor = spec->types.at[object->origin]->cases.at;
  while (constructor->shape->id != object->shape) constructor++;
  return constructor;
}

static void print_escaped(Buffer *buffer, Value text) {
  static const char ESCAPES[] = {
      ['"'] = '"', ['\\'] = '\\', ['\n'] = 'n', ['\t'] = 't', ['\r'] = 'r', ['\b'] = 'b'};
  for (size_t i = 0; i < size_of(text); i++) {
    unsigned char byte = (unsigned char)text_of(text)[i];
    if (byte < sizeof ESCAPES && ESCAPES[byte])
      buffer_format(buffer, "\\%c", ESCAPES[byte]);
    else if (byte < ' ' || byte > '~')
      buffer_format(buffer, "\\%03d", byte);
    else
      buffer_add_char(buffer, (char)byte);
  }
}

typedef struct Printing {
  Spec *spec;
  Value value;
  int depth;
  // hint(separator ", ") on a case: what joins the elements of its slots that are lists.
  const Hint *separator;
} Printing;

static void print_value(Buffer *buffer, Printing printing);

static void print_part(Buffer *buffer, int index, void *context) {
  const Printing *whole = context;
  Value part = list_at(whole->value, (size_t)index);
  const Hint *separator = is_list(whole->value) ? NULL : whole->separator;
  print_value(buffer, (Printing){whole->spec, part, whole->depth + 1, separator});
}

static void print_parts(Buffer *buffer, Printing *printing, const char *between) {
  for (int i = 0; i < (int)size_of(printing->value); i++) {
    if (i && printing->separator && is_list(printing->value))
      fill_template(buffer, printing->separator, (Holes){0});
    else if (i)
      buffer_add(buffer, between);
    print_part(buffer, i, printing);
  }
}

static void print_case(Buffer *buffer, Printing *printing) {
  const Case *constructor = case_of_value(printing->spec, printing->value);
  const Shape *shape = constructor->shape;
  const Hint *hint = hints_find(constructor->hints, "print");
  printing->separator = hints_find(constructor->hints, "separator");
  if (hint) {
    fill_template(buffer, hint, (Holes){shape->arity, print_part, printing});
    return;
  }
  size_t start = buffer->length;
  for (int i = 0, slot = 0; i < shape->length; i++) {
    size_t before_space = buffer->length;
    if (before_space > start) buffer_add_char(buffer, ' ');
    size_t after_space = buffer->length;
    if (shape->atoms[i].text)
      add_atom(buffer, shape->atoms[i]);
    else
      print_part(buffer, slot++, printing);
    drop_if_empty(buffer, before_space, after_space);
  }
}

static void print_value(Buffer *buffer, Printing printing) {
  Heap *heap = &printing.spec->heap;
  Value value = printing.value;
  check_nesting(heap, printing.depth);
  heap_check_size(heap, buffer->length);
  if (is_bool(value)) {
    buffer_add(buffer, value == TRUE_VALUE ? "true" : "false");
  } else if (is_number(value)) {
    number_print(buffer, value, 10);
  } else if (has_kind(value, KIND_TEXT)) {
    print_escaped(buffer, value);
  } else if (has_kind(value, KIND_CASE)) {
    print_case(buffer, &printing);
  } else if (is_list(value) || has_kind(value, KIND_OPTION)) {
    print_parts(buffer, &printing, " ");
  } else if (has_kind(value, KIND_TUPLE)) {
    buffer_add_char(buffer, '(');
    print_parts(buffer, &printing, ", ");
    buffer_add_char(buffer, ')');
  } else {
    raise_error(heap->errors, NOWHERE, "$print_: records and extern values cannot be printed");
  }
}

void print_by_hints(Buffer *buffer, Spec *spec, Value value) {
  print_value(buffer, (Printing){.spec = spec, .value = value});
}
