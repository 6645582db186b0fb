// Checks a value that Lua hands back against a type that it is not already known to have.
#include "lang/print.h"
#include "lang/show.h"
#include "lua/convert.h"
#include "value/list.h"
#include "value/number.h"

enum { SHOWN_BYTES = 60 };

static bool named_layer_fits(Spec *spec, Value value, Type *type) {
  if (has_kind(value, KIND_CASE))
    return type_case(spec, type, shape_by_id(&spec->heap.shapes, object_of(value)->shape));
  return (has_kind(value, KIND_RECORD) || has_kind(value, KIND_EXTERN)) &&
         object_of(value)->origin == type->def->id;
}

static bool layer_fits(Spec *spec, Value value, Type *type) {
  switch (type->kind) {
  case TYPE_BOOL: return is_bool(value);
  case TYPE_NAT: return is_number(value) && number_sign(value) >= 0;
  case TYPE_INT: return is_number(value);
  case TYPE_TEXT: return has_kind(value, KIND_TEXT);
  case TYPE_LIST: return is_list(value);
  case TYPE_OPTION: return has_kind(value, KIND_OPTION);
  case TYPE_TUPLE: return has_kind(value, KIND_TUPLE) && (int)size_of(value) == type->parts.count;
  case TYPE_NAMED: return named_layer_fits(spec, value, type);
  default: return false;
  }
}

void check_conforms(Engine *engine, Value value, Type *known, Type *wanted, const Path *path) {
  Spec *spec = &engine->spec;
  if (known && (known == wanted || type_includes(spec, wanted, known))) return;
  if (!layer_fits(spec, value, type_expand(spec, wanted))) {
    Buffer shown = {.arena = &spec->heap.scratch};
    show_value(&shown, spec, value, SHOWN_BYTES);
    raise_at(engine, path, "expected %s, got %s", type_text(spec, wanted), buffer_string(&shown));
  }
  if (!is_object(value) || !holds_values(object_of(value)) || has_kind(value, KIND_EXTERN)) return;
  const Fields *fields = type_fields(spec, wanted);
  for (size_t i = 0; i < size_of(value); i++) {
    Path part =
        path_step(engine, path, fields ? fields->at[i].name->text : NULL, (lua_Integer)i + 1);
    check_conforms(engine, list_at(value, i), part_type(spec, value, known, i),
                   part_type(spec, value, wanted, i), &part);
  }
}
