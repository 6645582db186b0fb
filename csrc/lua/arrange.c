#include "lua/arrange.h"

#include <ctype.h>

#include "lua/numbers.h"
#include "lua/variable.h"
#include "value/list.h"
#include "value/number.h"

// The fields of a match. The first two fill the first slot of a keyset, and the others the second.
static const char *const FIELDS[] = {"value", "low", "mask", "prefix", "high", NULL};
enum { VALUE_BIT = 1, LOW_BIT = 2, MASK_BIT = 4, PREFIX_BIT = 8, HIGH_BIT = 16 };

// In the order of the bits of `forms`.
typedef enum Form { ANYTHING, VALUE, MASK, RANGE, PREFIX, NO_FORM } Form;
static const unsigned FIELDS_OF[NO_FORM] = {0, VALUE_BIT, VALUE_BIT | MASK_BIT, LOW_BIT | HIGH_BIT,
                                            VALUE_BIT | PREFIX_BIT};

// An arranger's upvalue is this, whose user values are the arguments of `arranger` and its box.
typedef struct Arranger {
  const Handle *models, *keysets, *box;
  const char *forms;
} Arranger;

enum { CHECK = 1, POSITIONS, MEMBERS, MODELS, KEYSETS, FORMS, BOX };

// One key or parameter.
typedef struct Slot {
  Engine *engine;
  // Where the arranger is on the stack.
  int arranger;
  bool is_checked;
  size_t index;
  Value model;
} Slot;

// Texts

int field_among(lua_State *L, const char *const *names) {
  size_t length = 0;
  const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tolstring(L, -2, &length) : "";
  for (int i = 0; names[i]; i++)
    if (*name == *names[i] && strcmp(name, names[i]) == 0) return strlen(name) == length ? i : -1;
  return -1;
}

static const char *after_operand(const char *text) {
  while (isalnum((unsigned char)*text) || *text == '.' || *text == ':' ||
         (*text == '-' && text[1] != '>'))
    text++;
  return text;
}

static const char *after_spaces(const char *text) {
  while (*text == ' ') text++;
  return text;
}

// `VALUE/LENGTH`, `VALUE&&&MASK` or `LOW->HIGH`. Any other text has the form VALUE.
typedef struct Split {
  Form form;
  const char *left, *right;
  size_t left_size, right_size;
} Split;

static const char *const OPERATORS[NO_FORM] = {[MASK] = "&&&", [RANGE] = "->", [PREFIX] = "/"};

static Split split_text(lua_State *L, int index) {
  size_t size;
  const char *left = luaL_checklstring(L, index, &size), *middle = after_operand(left);
  const char *sign = after_spaces(middle);
  Form form = *sign == '/' ? PREFIX : *sign == '-' ? RANGE : MASK;
  size_t length = strlen(OPERATORS[form]);
  if (middle == left || strncmp(sign, OPERATORS[form], length) != 0) return (Split){.form = VALUE};
  const char *right = after_spaces(sign + length), *end = after_operand(right);
  if (end == right || end != left + size) return (Split){.form = VALUE};
  if (form == PREFIX && right[strspn(right, "0123456789")]) return (Split){.form = VALUE};
  return (Split){form, left, right, (size_t)(middle - left), (size_t)(end - right)};
}

// split(text) gives the operator and its operands, or nothing.
static int split(lua_State *L) {
  Split parts = split_text(L, 1);
  if (parts.form == VALUE) return 0;
  lua_pushstring(L, OPERATORS[parts.form]);
  lua_pushlstring(L, parts.left, parts.left_size);
  lua_pushlstring(L, parts.right, parts.right_size);
  return 3;
}

// Values and keysets. The data is on top of the stack, and NO_VALUE says that it will not do.

static Value read_datum(const Slot *slot) {
  lua_State *L = slot->engine->L;
  int top = lua_gettop(L);
  Value value = with_number(slot->engine, slot->model, number_of_data(slot->engine, top));
  if (value) return value;
  lua_getiuservalue(L, slot->arranger, MEMBERS);
  if (lua_rawgeti(L, -1, (lua_Integer)slot->index + 1) == LUA_TTABLE &&
      (lua_isinteger(L, top) || lua_type(L, top) == LUA_TSTRING)) {
    lua_pushvalue(L, top);
    lua_rawget(L, -2);
  } else if (slot->is_checked) {
    lua_pushvalue(L, top);
  }
  if (lua_isuserdata(L, -1))
    value = read_value(slot->engine, lua_gettop(L), slot->engine->viewed, &(Path){.name = "it"});
  lua_settop(L, top);
  return value;
}

static Value prefix_mask(const Slot *slot, Value count) {
  Heap *heap = &slot->engine->spec.heap;
  Value model = slot->model;
  const View *view = unwrapped(slot->engine, &model);
  uint64_t width = view->width ? width_of(model, view->width) : 1,
           length = (uint64_t)small_of(count);
  if (!is_small(count) || length > width) return NO_VALUE;
  Value ones = number_low_bits(heap, small_value(-1), length);
  return with_number(slot->engine, slot->model, number_shift_left(heap, ones, width - length));
}

static Value read_prefix(const Slot *slot) {
  Engine *engine = slot->engine;
  if (!lua_isinteger(engine->L, -1)) return NO_VALUE;
  return prefix_mask(slot, number_from_int64(&engine->spec.heap, lua_tointeger(engine->L, -1)));
}

static Form read_fields(const Slot *slot, Value parts[2]) {
  lua_State *L = slot->engine->L;
  unsigned found = 0;
  if (lua_getmetatable(L, -1)) return NO_FORM;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    int field = field_among(L, FIELDS);
    if (field < 0) return NO_FORM;
    unsigned bit = 1u << field;
    parts[bit > LOW_BIT] = bit == PREFIX_BIT ? read_prefix(slot) : read_datum(slot);
    found |= bit;
  }
  Form form = ANYTHING;
  while (form < NO_FORM && FIELDS_OF[form] != found) form++;
  return form;
}

static Form read_match(const Slot *slot, Value parts[2]) {
  Engine *engine = slot->engine;
  int type = lua_type(engine->L, -1);
  if (type == LUA_TTABLE) return read_fields(slot, parts);
  Split text = type == LUA_TSTRING ? split_text(engine->L, -1) : (Split){.form = VALUE};
  if (text.form == VALUE) {
    parts[0] = read_datum(slot);
    return VALUE;
  }
  Value right = spelled_number(engine, text.right, text.right_size);
  parts[0] = with_number(engine, slot->model, spelled_number(engine, text.left, text.left_size));
  parts[1] =
      text.form == PREFIX ? prefix_mask(slot, right) : with_number(engine, slot->model, right);
  return text.form;
}

static Value read_keyset(const Slot *slot, Value keysets, int forms) {
  Value parts[2] = {0};
  Form form = read_match(slot, parts);
  if (!(forms >> form & 1) || (form >= VALUE && !parts[0]) || (form >= MASK && !parts[1]))
    return NO_VALUE;
  if (form == PREFIX) form = MASK;
  // The rules have no masks for Booleans, which are matched whole or not at all.
  Value mask = parts[1];
  const View *view = form == MASK ? unwrapped(slot->engine, &mask) : NULL;
  if (view && view->truth) form = slot_of(mask, view->truth) == TRUE_VALUE ? VALUE : ANYTHING;
  Value keyset = list_at(keysets, form);
  for (size_t i = 0; i < size_of(keyset); i++)
    keyset = heap_replace(&slot->engine->spec.heap, keyset, i, parts[i]);
  return keyset;
}

static Value build(Engine *engine, int arranger, int given, bool is_checked) {
  lua_State *L = engine->L;
  const Arranger *self = lua_touserdata(L, arranger);
  Value models = self->models->root.value,
        keysets = self->keysets ? self->keysets->root.value : NO_VALUE;
  size_t count = size_of(models);
  if (given && (!lua_istable(L, given) || lua_getmetatable(L, given))) return NO_VALUE;
  Value *items = memset(heap_words(&engine->spec.heap, count), 0, count * sizeof(Value));
  lua_getiuservalue(L, arranger, POSITIONS);
  int positions = lua_gettop(L), key = positions + 1;
  for (lua_pushnil(L); given && lua_next(L, given); lua_settop(L, key)) {
    lua_pushvalue(L, key);
    lua_rawget(L, positions);
    size_t index = (size_t)lua_tointeger(L, -1) - 1;
    if (index >= count || items[index]) return NO_VALUE;
    lua_pop(L, 1);
    Slot slot = {engine, arranger, is_checked, index, list_at(models, index)};
    items[index] = keysets ? read_keyset(&slot, keysets, self->forms[index]) : read_datum(&slot);
    if (!items[index]) return NO_VALUE;
  }
  for (size_t i = 0; i < count; i++) {
    if (items[i]) continue;
    if (!keysets || !(self->forms[i] >> ANYTHING & 1)) return NO_VALUE;
    items[i] = list_at(keysets, ANYTHING);
  }
  return list_from_array(&engine->spec.heap, items, count);
}

static int arrange(lua_State *L) {
  enum { GIVEN = 1 };
  luaL_checkstack(L, 2 * LUA_MINSTACK, NULL);
  const Arranger *self = lua_touserdata(L, lua_upvalueindex(1));
  lua_settop(L, GIVEN);
  lua_getiuservalue(L, lua_upvalueindex(1), BOX);
  Engine *engine = enter_handle(L, -1)->engine;
  Value list = build(engine, lua_upvalueindex(1), GIVEN, false);
  if (!list) {
    lua_getiuservalue(L, lua_upvalueindex(1), CHECK);
    lua_pushvalue(L, GIVEN);
    lua_call(L, 1, 2);
    if (lua_isnil(L, -2)) return 2;
    engine_enter(engine, L);
    list = build(engine, lua_upvalueindex(1), lua_gettop(L) - 1, true);
    if (!list) return luaL_error(L, "the data has passed its check, but does not fit");
  }
  push_into(engine, list, self->box->type, GIVEN + 1);
  return 1;
}

Value arranged(Engine *engine, int function, int given, Type *wanted) {
  lua_State *L = engine->L;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  if (lua_tocfunction(L, function) != arrange) return NO_VALUE;
  lua_getupvalue(L, function, 1);
  const Handle *box = ((Arranger *)lua_touserdata(L, -1))->box;
  if (box->engine != engine || !box->type || !type_includes(&engine->spec, wanted, box->type))
    return NO_VALUE;
  return build(engine, lua_gettop(L), given, false);
}

static bool is_keyset(Engine *engine, const Handle *list, Form form) {
  Value keyset = list_at(list->root.value, form);
  Type *type = part_type(&engine->spec, list->root.value, list->type, form);
  if (!type || !has_kind(keyset, KIND_CASE) || size_of(keyset) != (form < MASK ? form : 2))
    return false;
  for (size_t i = 0; i < size_of(keyset); i++)
    if (!type_equivalent(&engine->spec, part_type(&engine->spec, keyset, type, i), engine->viewed))
      return false;
  return true;
}

// arranger(check, positions, members, models, keysets?, forms?) gives a function(given), which
// refills one list. `check(given)` gives nil and a failure, or else a table that may also hold
// values. `positions` has the position for each key of `given`. `members` may have a table of
// values for a position, which texts and integers stand for. `models` has a value of the type of
// each.
//
// For matches, `keysets` is a list of one for each form before PREFIX, and `forms` has a byte for
// each position, with a bit for each form that it takes.
static int arranger(lua_State *L) {
  luaL_checktype(L, POSITIONS, LUA_TTABLE);
  luaL_checktype(L, MEMBERS, LUA_TTABLE);
  lua_settop(L, FORMS);
  const Handle *list = enter_list(L, MODELS);
  Engine *engine = list->engine;
  if (!lua_isnil(L, KEYSETS)) {
    size_t count = size_of(list->root.value);
    list = enter_handle(L, KEYSETS);
    bool fits = list->engine == engine && is_list(list->root.value) &&
                size_of(list->root.value) == PREFIX && lua_type(L, FORMS) == LUA_TSTRING &&
                lua_rawlen(L, FORMS) == count;
    for (Form form = ANYTHING; form < PREFIX; form++) fits = fits && is_keyset(engine, list, form);
    if (!fits) return luaL_error(L, "the keysets of these rules do not hold their values");
  }
  push_handle(engine, list->root.value, list->type);
  Arranger *self = lua_newuserdatauv(L, sizeof *self, BOX);
  *self = (Arranger){lua_touserdata(L, MODELS), lua_touserdata(L, KEYSETS), lua_touserdata(L, BOX),
                     lua_tostring(L, FORMS)};
  lua_insert(L, 1);
  for (int value = BOX; value >= CHECK; value--) lua_setiuservalue(L, 1, value);
  lua_pushcclosure(L, arrange, 1);
  return 1;
}

const luaL_Reg ARRANGING_FUNCTIONS[] = {{"split", split}, {"arranger", arranger}, {0}};
