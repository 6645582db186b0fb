#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): it asks for inet_pton

#include "lua/numbers.h"

#include <arpa/inet.h>

#include "value/number.h"

enum { IPV4_BYTES = 4, MAC_BYTES = 6, IPV6_BYTES = 16 };

// Addresses

// Each byte has up to three decimal digits and a dot after it, or two hexadecimal ones and a colon.
static bool read_octets(const char *text, int base, int count, unsigned char *bytes) {
  int most_digits = base == 10 ? 3 : 2, separator = base == 10 ? '.' : ':';
  for (int i = 0; i < count; i++) {
    int octet = 0, digits = 0;
    for (; digits < most_digits && digit_value(*text) < base; digits++)
      octet = octet * base + digit_value(*text++);
    if (!digits || octet > UINT8_MAX || *text++ != (i + 1 < count ? separator : '\0')) return false;
    bytes[i] = (unsigned char)octet;
  }
  return true;
}

// Returns how many bytes the address has, or 0 if the text is none.
static int read_address(const char *given, size_t length, unsigned char bytes[IPV6_BYTES]) {
  char text[INET6_ADDRSTRLEN];
  if (length >= sizeof text || memchr(given, '\0', length)) return 0;
  memcpy(text, given, length);
  text[length] = '\0';
  char *colon = strrchr(text, ':');
  if (!colon) return read_octets(text, 10, IPV4_BYTES, bytes) ? IPV4_BYTES : 0;
  if (read_octets(text, 16, MAC_BYTES, bytes)) return MAC_BYTES;
  // The C library would refuse leading zeros in an IPv4 address at the end.
  if (read_octets(colon + 1, 10, IPV4_BYTES, bytes))
    (void)snprintf(colon, strlen(colon) + 1, ":%d.%d.%d.%d", bytes[0], bytes[1], bytes[2],
                   bytes[3]);
  return inet_pton(AF_INET6, text, bytes) == 1 ? IPV6_BYTES : 0;
}

// address_width(text) gives the bits of an IPv4, MAC or IPv6 address, or nil.
static int address_width(lua_State *L) {
  size_t length;
  const char *text = luaL_checklstring(L, 1, &length);
  unsigned char bytes[IPV6_BYTES];
  int count = read_address(text, length, bytes);
  if (count)
    lua_pushinteger(L, 8 * (lua_Integer)count);
  else
    lua_pushnil(L);
  return 1;
}

// Spellings

// A number as GMP reads it. One that is long has its limbs on the Lua stack.
typedef struct Spelled {
  mpz_t number;
  mp_limb_t limbs[16];
} Spelled;

static bool read_spelling(lua_State *L, const char *text, size_t length, Spelled *spelled) {
  unsigned char room[sizeof spelled->limbs], *digits = room;
  mp_limb_t *limbs = spelled->limbs;
  size_t count = (size_t)read_address(text, length, room);
  int base = 256, sign = length && *text == '-' ? -1 : 1;
  if (!count) {
    size_t start = sign < 0;
    int mark = length > start + 1 && text[start] == '0' ? text[start + 1] | 0x20 : 0;
    base = mark == 'x' ? 16 : mark == 'b' ? 2 : 10;
    if (base != 10) start += 2;
    count = length - start;
    if (count > sizeof room) {
      limbs = lua_newuserdatauv(L, 2 * count, 0);
      digits = (unsigned char *)limbs + count;
    }
    for (size_t i = 0; i < count; i++)
      if ((digits[i] = (unsigned char)digit_value(text[start + i])) >= base) return false;
  }
  if (count) mpz_roinit_n(spelled->number, limbs, sign * mpn_set_str(limbs, digits, count, base));
  return count;
}

// parse(spelling) gives an integer, or beyond 64 bits a string "0x...", or nil.
static int parse(lua_State *L) {
  Spelled spelled;
  int is_integer = 0;
  lua_settop(L, 1);
  lua_Integer integer = lua_type(L, 1) == LUA_TNUMBER ? lua_tointegerx(L, 1, &is_integer) : 0;
  if (is_integer) {
    lua_pushinteger(L, integer);
  } else if (lua_type(L, 1) != LUA_TSTRING ||
             !read_spelling(L, lua_tostring(L, 1), lua_rawlen(L, 1), &spelled)) {
    lua_pushnil(L);
  } else if (mpz_fits_slong_p(spelled.number)) {
    lua_pushinteger(L, mpz_get_si(spelled.number));
  } else {
    luaL_Buffer buffer;
    size_t size = mpz_sizeinbase(spelled.number, 16) + 2, sign = mpz_sgn(spelled.number) < 0;
    char *text = luaL_buffinitsize(L, &buffer, size + 2);
    mpz_get_str(text + 2, 16, spelled.number);
    memcpy(text, &"-0x"[!sign], sign + 2);
    luaL_pushresultsize(&buffer, sign + size);
  }
  return 1;
}

Value spelled_number(Engine *engine, const char *text, size_t length) {
  Spelled spelled;
  int top = lua_gettop(engine->L);
  bool is_number = read_spelling(engine->L, text, length, &spelled);
  Value number = is_number ? number_from_gmp(&engine->spec.heap, spelled.number) : NO_VALUE;
  lua_settop(engine->L, top);
  return number;
}

Value number_of_data(Engine *engine, int data) {
  lua_State *L = engine->L;
  int type = lua_type(L, data), is_integer;
  if (type == LUA_TBOOLEAN) return small_value(lua_toboolean(L, data));
  if (type == LUA_TSTRING)
    return spelled_number(engine, lua_tostring(L, data), lua_rawlen(L, data));
  lua_Integer integer = lua_tointegerx(L, data, &is_integer);
  return is_integer ? number_from_int64(&engine->spec.heap, integer) : NO_VALUE;
}

// Numbers of a fixed width

Value wrapped_number(Heap *heap, Value number, uint64_t width, bool is_signed) {
  Value low = number_low_bits(heap, number, width);
  if (!is_signed || !width || !number_bit(low, width - 1)) return low;
  return number_operate(heap, NUMBER_SUBTRACT, low, number_shift_left(heap, small_value(1), width));
}

Value with_number(Engine *engine, Value model, Value number) {
  Heap *heap = &engine->spec.heap;
  const View *view = view_of(engine, model);
  if (view->inner) {
    Value inner = with_number(engine, slot_of(model, view->inner), number);
    if (view->label) model = with_slot(engine, model, view->label, view->unlabeled);
    return inner ? with_slot(engine, model, view->inner, inner) : NO_VALUE;
  }
  if (view->truth && (number == small_value(0) || number == small_value(1)))
    return with_slot(engine, model, view->truth, bool_value(small_of(number)));
  if (!number || !view->number || !view->width || view->limit) return NO_VALUE;
  uint64_t width = width_of(model, view->width);
  bool is_negative = view->is_signed && width && number_bit(number, width - 1);
  Value rest = number_shift_right(heap, number, width);
  if (rest != small_value(0) && !(is_negative && rest == small_value(-1))) return NO_VALUE;
  if (is_negative) number = wrapped_number(heap, number, width, !view->holds_bits);
  return with_slot(engine, model, view->number, number);
}

// exact(model, data) gives the number or Boolean that a value like the model would hold, or nil.
static int exact(lua_State *L) {
  Engine *engine;
  lua_settop(L, 2);
  Value model = check_viewed(L, 1, &engine),
        value = with_number(engine, model, number_of_data(engine, 2));
  if (!value) lua_pushnil(L);
  return value ? push_scalar(engine, value) : 1;
}

const luaL_Reg NUMBER_FUNCTIONS[] = {
    {"address_width", address_width}, {"parse", parse}, {"exact", exact}, {0}};
