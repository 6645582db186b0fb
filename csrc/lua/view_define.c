// Reads the views of a variant from Lua, and checks them against its cases.
#include "lang/collection.h"
#include "lua/view.h"

// One case, and the table on top of the stack that describes it.
typedef struct Reading {
  lua_State *L;
  Spec *spec;
  Type *variant;
  const Case *constructor;
  bool fits;
} Reading;

static int integer_field(lua_State *L, const char *name) {
  lua_getfield(L, -1, name);
  int number = (int)lua_tointeger(L, -1);
  lua_pop(L, 1);
  return number;
}

static bool has_field(lua_State *L, const char *name) {
  lua_getfield(L, -1, name);
  bool has = lua_toboolean(L, -1);
  lua_pop(L, 1);
  return has;
}

static const Symbol *symbol_field(const Reading *reading, const char *name) {
  size_t length = 0;
  lua_getfield(reading->L, -1, name);
  const char *text = lua_tolstring(reading->L, -1, &length);
  const Symbol *symbol = spec_symbol(reading->spec, text ? text : "", length);
  lua_pop(reading->L, 1);
  return symbol;
}

// The slot that a field names, which must have the type `wanted` if that is given.
static int slot_field(Reading *reading, const char *name, Type *wanted) {
  int slot = integer_field(reading->L, name);
  Types slots = reading->constructor->slots;
  if (!slot) return 0;
  if (slot > 0 && slot <= slots.count &&
      (!wanted || type_equivalent(reading->spec, slots.at[slot - 1], wanted)))
    return slot;
  reading->fits = false;
  return 0;
}

static bool find_field_slots(const Reading *reading, View *view) {
  Spec *spec = reading->spec;
  Type *list = reading->constructor->slots.at[view->fields - 1];
  const Case *set = set_case(spec, list);
  view->fields_wrapped = set != NULL;
  list = type_expand(spec, set ? set->slots.at[0] : list);
  const Cases *cases = list->kind == TYPE_LIST ? type_cases(spec, list->parts.at[0]) : NULL;
  if (!cases || cases->count != 1) return false;
  Types slots = cases->at[0].slots;
  for (int i = 0; i < slots.count; i++) {
    if (type_expand(spec, slots.at[i])->kind == TYPE_TEXT) view->field_name = i + 1;
    if (type_equivalent(spec, slots.at[i], reading->variant)) view->field_value = i + 1;
  }
  return view->field_name && view->field_value;
}

static View read_view(Reading *reading) {
  lua_State *L = reading->L;
  Spec *spec = reading->spec;
  Type *boolean = type_primitive(spec, TYPE_BOOL), *natural = type_primitive(spec, TYPE_NAT);
  Type *text = type_primitive(spec, TYPE_TEXT);
  const Symbol *unlabeled = symbol_field(reading, "unlabeled");
  View view = {
      .kind = symbol_field(reading, "kind"),
      .truth = slot_field(reading, "truth", boolean),
      .number = slot_field(reading, "number", type_primitive(spec, TYPE_INT)),
      .width = slot_field(reading, "width", natural),
      .limit = slot_field(reading, "limit", natural),
      .name = slot_field(reading, "name", has_field(L, "spell") ? NULL : text),
      .valid = slot_field(reading, "valid", boolean),
      .fields = slot_field(reading, "fields", NULL),
      .elements = slot_field(reading, "elements", type_list(spec, reading->variant)),
      .inner = slot_field(reading, "inner", reading->variant),
      .label = slot_field(reading, "label", text),
      .is_signed = has_field(L, "signed"),
      .holds_bits = has_field(L, "holds_bits"),
      .is_spelled = has_field(L, "spell"),
      .bits = integer_field(L, "bits"),
      .unlabeled =
          heap_constant(&spec->heap, heap_text(&spec->heap, unlabeled->text, unlabeled->length)),
  };
  bool fits = (!view.fields || find_field_slots(reading, &view)) && (!view.limit || view.width);
  return fits && reading->fits ? view : (View){0};
}

// engine:define_views(type, forms) takes a table of forms by their shapes.
static int define_views(lua_State *L) {
  Engine *engine = engine_self(L);
  Spec *spec = &engine->spec;
  Type *variant = check_type(engine, 2);
  luaL_checktype(L, 3, LUA_TTABLE);
  const Cases *cases = type_cases(spec, variant);
  luaL_argcheck(L, cases, 2, "no variant");
  if (engine->views) return 0;
  int count = spec->heap.shapes.all.count + 1;
  View *views = NEW_ARRAY(&spec->arena, View, count);
  FOR_EACH (constructor, *cases) {
    if (lua_getfield(L, 3, constructor->shape->name->text) == LUA_TTABLE)
      views[constructor->shape->id] = read_view(&(Reading){L, spec, variant, constructor, true});
    lua_pop(L, 1);
  }
  engine->views = views;
  engine->view_count = count;
  engine->viewed = variant;
  engine->viewed_list = type_list(spec, variant);
  return 0;
}

const luaL_Reg VIEW_METHODS[] = {{"define_views", define_views}, {0}};
