// Makes a list from a Lua table of numbers, or of patterns of bits, that are given by name or by
// position. It takes only what fits exactly, and leaves the rest for Lua to read or to refuse.
#include "lua/view.h"
#include "value/list.h"
#include "value/number.h"

// The fields of a pattern. Each has a bit in the number of its form, and a slot in the template.
static const struct {
  const char *name;
  size_t slot;
} FIELDS[] = {{"value", 0}, {"mask", 1}, {"prefix", 1}, {"low", 0}, {"high", 1}};
enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS, PREFIX = 2, ABSENT = 0, NUMBER = 1 };

// A number without a sign, as an integer or as "0x...", or else NO_VALUE.
static Value read_natural(Engine *engine, int index) {
  lua_State *L = engine->L;
  if (lua_isinteger(L, index)) {
    lua_Integer integer = lua_tointeger(L, index);
    return integer < 0 ? NO_VALUE : number_from_int64(&engine->spec.heap, integer);
  }
  size_t length;
  const char *text = lua_type(L, index) == LUA_TSTRING ? lua_tolstring(L, index, &length) : "";
  if (strncmp(text, "0x", 2) != 0 || strchr(text, '_')) return NO_VALUE;
  return number_parse(&engine->spec.heap, text, length);
}

static Value first_bits(Heap *heap, Value count, uint64_t width) {
  if (!is_small(count) || (uint64_t)small_of(count) > width) return NO_VALUE;
  Value ones = number_low_bits(heap, small_value(-1), (uint64_t)small_of(count));
  return number_shift_left(heap, ones, width - (uint64_t)small_of(count));
}

static Value fill(Engine *engine, Value model, Value number, bool is_prefix) {
  Heap *heap = &engine->spec.heap;
  const View *view = view_of(engine, model);
  if (!view->number || !view->width || view->limit || view->is_signed) return NO_VALUE;
  uint64_t width = width_of(model, view->width);
  if (is_prefix) number = first_bits(heap, number, width);
  if (!number || number_shift_right(heap, number, width) != small_value(0)) return NO_VALUE;
  return heap_replace(heap, model, (size_t)view->number - 1, number);
}

// Reads the numbers of the pattern on top of the stack, and returns its form; or -1.
static int read_pattern(Engine *engine, Value numbers[2]) {
  lua_State *L = engine->L;
  if (!lua_istable(L, -1)) return (numbers[0] = read_natural(engine, -1)) ? NUMBER : -1;
  int form = ABSENT;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : "";
    int field = 0;
    while (field < FIELD_COUNT && strcmp(name, FIELDS[field].name) != 0) field++;
    if (field == FIELD_COUNT || (field == PREFIX && !lua_isinteger(L, -1))) return -1;
    if (!(numbers[FIELDS[field].slot] = read_natural(engine, -1))) return -1;
    form |= 1 << field;
  }
  return form;
}

// A template is a viewed value, or a case whose slots are such values. Returns NO_VALUE if the
// table on top of the stack has none for this form, or if the numbers do not fit.
static Value from_template(Engine *engine, Type *type, int form, const Value numbers[2]) {
  if (lua_rawgeti(engine->L, -1, form) == LUA_TNIL) return NO_VALUE;
  Value made = read_value(engine, lua_gettop(engine->L), type, &(Path){.name = "the template"});
  if (type == engine->viewed) return numbers[0] ? fill(engine, made, numbers[0], false) : NO_VALUE;
  for (size_t slot = 0; made && slot < 2 && numbers[slot]; slot++) {
    if (!has_kind(made, KIND_CASE) || slot >= size_of(made) ||
        part_type(&engine->spec, made, type, slot) != engine->viewed)
      return NO_VALUE;
    Value part = fill(engine, item_of(made, slot), numbers[slot], slot && form & 1 << PREFIX);
    made = part ? heap_replace(&engine->spec.heap, made, slot, part) : NO_VALUE;
  }
  return made;
}

// arrange(given, positions, templates, box) gives a list of the box's type, or nothing. `positions`
// has the position for each key of `given`, and `templates` a table by forms for each position.
int arrange(lua_State *L) {
  enum { GIVEN = 1, POSITIONS, TEMPLATES, INTO, KEY, DATA };
  Handle *box = enter_handle(L, INTO);
  Engine *engine = box->engine;
  Type *list = box->type ? type_expand(&engine->spec, box->type) : NULL;
  if (!list || list->kind != TYPE_LIST || !engine->views) return luaL_typeerror(L, INTO, "list");
  luaL_checktype(L, POSITIONS, LUA_TTABLE);
  luaL_checktype(L, TEMPLATES, LUA_TTABLE);
  if (!lua_istable(L, GIVEN) || lua_getmetatable(L, GIVEN)) return 0;
  size_t count = lua_rawlen(L, TEMPLATES);
  Value *items = memset(heap_words(&engine->spec.heap, count), 0, count * sizeof(Value));
  lua_settop(L, INTO);
  for (lua_pushnil(L); lua_next(L, GIVEN); lua_settop(L, KEY)) {
    Value numbers[2] = {0};
    int form = list->parts.at[0] == engine->viewed && lua_istable(L, DATA)
                   ? -1
                   : read_pattern(engine, numbers);
    if (form < 0) return 0;
    lua_pushvalue(L, KEY);
    lua_rawget(L, POSITIONS);
    size_t index = (size_t)lua_tointeger(L, -1) - 1;
    if (index >= count || items[index]) return 0;
    if (lua_rawgeti(L, TEMPLATES, (lua_Integer)index + 1) != LUA_TTABLE) return 0;
    if (!(items[index] = from_template(engine, list->parts.at[0], form, numbers))) return 0;
  }
  for (size_t i = 0; i < count; i++, lua_settop(L, INTO)) {
    if (items[i]) continue;
    if (lua_rawgeti(L, TEMPLATES, (lua_Integer)i + 1) != LUA_TTABLE) return 0;
    if (!(items[i] = from_template(engine, list->parts.at[0], ABSENT, (Value[2]){0}))) return 0;
  }
  push_into(engine, list_from_array(&engine->spec.heap, items, count), box->type, INTO);
  return 1;
}
