// Turns the matches or the arguments of an entry, given by name or by position, into a list of the
// rules. Lua words the errors: for what it cannot take, this only gives nil.
#include <ctype.h>

#include "lua/numbers.h"
#include "lua/variable.h"
#include "value/list.h"
#include "value/number.h"

// The fields of a match. Each has a bit in the number of its form, and fills a slot of the keyset.
static const struct {
  const char *name;
  size_t slot;
} FIELDS[] = {{"value", 0}, {"mask", 1}, {"prefix", 1}, {"low", 0}, {"high", 1}};
enum { FIELD_COUNT = sizeof FIELDS / sizeof *FIELDS, PREFIX_FIELD = 2 };

// In the order of the bits of `forms`.
typedef enum Form { ANYTHING, VALUE, MASK, RANGE, PREFIX, FORM_COUNT } Form;
static const unsigned FIELDS_OF[FORM_COUNT] = {0, 1, 1 | 2, 8 | 16, 1 | 4};

// The upvalues of an arranger, and its arguments.
enum { POSITIONS = 1, MEMBERS, MODELS, BOX, KEYSETS, FORMS };
enum { GIVEN = 1, IS_CHECKED, KEY, DATA };

// One key or parameter.
typedef struct Slot {
  Engine *engine;
  size_t index;
  Value model;
} Slot;

// Texts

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

// Pushes the fields of `VALUE/LENGTH`, `VALUE&&&MASK` or `LOW->HIGH`, if the text is one of those.
static bool push_fields(lua_State *L, int index) {
  size_t size;
  const char *left = lua_tolstring(L, index, &size), *middle = after_operand(left);
  const char *sign = after_spaces(middle);
  int length = *sign == '/' ? 1 : !strncmp(sign, "->", 2) ? 2 : !strncmp(sign, "&&&", 3) ? 3 : 0;
  const char *right = after_spaces(sign + length), *end = after_operand(right);
  if (!length || middle == left || end == right || end != left + size) return false;
  if (*sign == '/' && (right + strspn(right, "0123456789") != end || end - right > 18))
    return false;
  lua_createtable(L, 0, 2);
  lua_pushlstring(L, left, (size_t)(middle - left));
  lua_setfield(L, -2, *sign == '-' ? "low" : "value");
  if (*sign == '/')
    lua_stringtonumber(L, right);
  else
    lua_pushstring(L, right);
  lua_setfield(L, -2, *sign == '/' ? "prefix" : *sign == '-' ? "high" : "mask");
  return true;
}

// split(text) gives those fields, or nil.
static int split(lua_State *L) {
  luaL_checktype(L, 1, LUA_TSTRING);
  if (!push_fields(L, 1)) lua_pushnil(L);
  return 1;
}

// Values and keysets. Each is made from the top of the stack, or else is NO_VALUE.

static Value read_datum(const Slot *slot) {
  lua_State *L = slot->engine->L;
  int top = lua_gettop(L);
  Value value = fitted(slot->engine, slot->model, top);
  if (value) return value;
  if (lua_rawgeti(L, lua_upvalueindex(MEMBERS), (lua_Integer)slot->index + 1) == LUA_TTABLE &&
      (lua_isinteger(L, top) || lua_type(L, top) == LUA_TSTRING)) {
    lua_pushvalue(L, top);
    lua_rawget(L, -2);
  } else if (lua_toboolean(L, IS_CHECKED)) {
    lua_pushvalue(L, top);
  }
  if (lua_isuserdata(L, -1))
    value = read_value(slot->engine, lua_gettop(L), slot->engine->viewed, &(Path){.name = "it"});
  lua_settop(L, top);
  return value;
}

static Value read_prefix(const Slot *slot) {
  Heap *heap = &slot->engine->spec.heap;
  Value model = slot->model;
  const View *view = unwrapped(slot->engine, &model);
  uint64_t width = view->width ? width_of(model, view->width) : 1;
  uint64_t length = (uint64_t)lua_tointeger(slot->engine->L, -1);
  if (!lua_isinteger(slot->engine->L, -1) || length > width) return NO_VALUE;
  Value ones = number_low_bits(heap, small_value(-1), length);
  return with_number(slot->engine, slot->model, number_shift_left(heap, ones, width - length));
}

// Returns the bits of the fields that the table has; or ~0.
static unsigned read_fields(const Slot *slot, Value parts[2]) {
  lua_State *L = slot->engine->L;
  unsigned found = 0;
  if (lua_getmetatable(L, -1)) return ~0u;
  for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
    const char *name = lua_type(L, -2) == LUA_TSTRING ? lua_tostring(L, -2) : "";
    int field = 0;
    while (field < FIELD_COUNT && strcmp(name, FIELDS[field].name) != 0) field++;
    if (field == FIELD_COUNT) return ~0u;
    Value part = field == PREFIX_FIELD ? read_prefix(slot) : read_datum(slot);
    if (!(parts[FIELDS[field].slot] = part)) return ~0u;
    found |= 1u << field;
  }
  return found;
}

static Value read_keyset(const Slot *slot, Value keysets, int forms) {
  lua_State *L = slot->engine->L;
  Value parts[2] = {lua_istable(L, -1) ? NO_VALUE : read_datum(slot)};
  if (!parts[0] && !lua_istable(L, -1) && !(lua_type(L, -1) == LUA_TSTRING && push_fields(L, -1)))
    return NO_VALUE;
  unsigned fields = parts[0] ? FIELDS_OF[VALUE] : read_fields(slot, parts);
  Form form = ANYTHING;
  while (form < FORM_COUNT && FIELDS_OF[form] != fields) form++;
  if (!(forms >> form & 1)) return NO_VALUE;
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

static int arrange(lua_State *L) {
  const Handle *box = enter_handle(L, lua_upvalueindex(BOX));
  const Handle *keysets = lua_touserdata(L, lua_upvalueindex(KEYSETS));
  const char *forms = lua_tostring(L, lua_upvalueindex(FORMS));
  Value models = ((Handle *)lua_touserdata(L, lua_upvalueindex(MODELS)))->root.value;
  Heap *heap = &box->engine->spec.heap;
  size_t count = size_of(models);
  if (!lua_istable(L, GIVEN) || lua_getmetatable(L, GIVEN)) return 0;
  Value *items = memset(heap_words(heap, count), 0, count * sizeof(Value));
  lua_settop(L, IS_CHECKED);
  for (lua_pushnil(L); lua_next(L, GIVEN); lua_settop(L, KEY)) {
    lua_pushvalue(L, KEY);
    lua_rawget(L, lua_upvalueindex(POSITIONS));
    size_t index = (size_t)lua_tointeger(L, -1) - 1;
    if (index >= count || items[index]) return 0;
    lua_settop(L, DATA);
    Slot slot = {box->engine, index, list_at(models, index)};
    items[index] =
        keysets ? read_keyset(&slot, keysets->root.value, forms[index]) : read_datum(&slot);
    if (!items[index]) return 0;
  }
  for (size_t i = 0; i < count; i++) {
    if (items[i]) continue;
    if (!keysets || !(forms[i] >> ANYTHING & 1)) return 0;
    items[i] = list_at(keysets->root.value, ANYTHING);
  }
  push_into(box->engine, list_from_array(heap, items, count), box->type, lua_upvalueindex(BOX));
  return 1;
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

// arranger(positions, members, models, keysets?, forms?) gives a function(given, is_checked), which
// refills one list. `positions` has the position for each key of `given`, and `members` may have a
// table of values for a position, which texts and integers stand for. If `given` is checked, it may
// also hold values. `models` is a list with a value of the type of each position.
//
// For matches, `keysets` is a list of one for each form before PREFIX, and `forms` has a byte for
// each position, with a bit for each form that it takes.
static int arranger(lua_State *L) {
  luaL_checktype(L, POSITIONS, LUA_TTABLE);
  luaL_checktype(L, MEMBERS, LUA_TTABLE);
  lua_settop(L, FORMS - 1);
  lua_pushnil(L);
  lua_insert(L, BOX);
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
  lua_replace(L, BOX);
  lua_pushcclosure(L, arrange, FORMS);
  return 1;
}

const luaL_Reg ARRANGING_FUNCTIONS[] = {{"split", split}, {"arranger", arranger}, {0}};
