// What the Lua side needs and Lua either cannot do, or does too slowly for each packet.
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): it asks for sigaction

#include "lua/utilities.h"

#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/table.h"
#include "value/number.h"

// copy_permissions(from, to)
static int copy_permissions(lua_State *L) {
  struct stat status;
  const char *to = luaL_checkstring(L, 2);
  bool done = stat(luaL_checkstring(L, 1), &status) == 0 && chmod(to, status.st_mode & 0777) == 0;
  return luaL_fileresult(L, done, NULL);
}

static int close_stream(lua_State *L) {
  const luaL_Stream *stream = lua_touserdata(L, 1);
  return luaL_fileresult(L, fclose(stream->f) == 0, NULL);
}

// Gives the only descriptor of standard input, and the only file of standard output. All other
// code, and the programs that it starts, then read nothing and write to standard error.
static int take_standard_streams(lua_State *L) {
  int input = fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  int output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  if (input < 0 || output < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 ||
      !freopen("/dev/null", "r", stdin))
    return luaL_fileresult(L, false, NULL);
  lua_pushinteger(L, input);
  luaL_Stream *stream = lua_newuserdatauv(L, sizeof *stream, 0);
  *stream = (luaL_Stream){.f = fdopen(output, "w"), .closef = close_stream};
  if (!stream->f) return luaL_fileresult(L, false, NULL);
  luaL_setmetatable(L, LUA_FILEHANDLE);
  return 2;
}

static void do_nothing(int signal) { (void)signal; }

// Makes a write to a closed pipe, or past the limit on a file's size, fail and not end the process.
// Unlike ignoring the signals, this is not handed down to the programs that it starts.
static int survive_failed_writes(lua_State *L) {
  (void)L;
  struct sigaction action = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
  sigaction(SIGPIPE, &action, NULL);
  sigaction(SIGXFSZ, &action, NULL);
  return 0;
}

// hash(bytes) gives sixteen hexadecimal digits.
static int hash(lua_State *L) {
  size_t length;
  const char *bytes = luaL_checklstring(L, 1, &length);
  char digits[17];
  (void)snprintf(digits, sizeof digits, "%016" PRIx64, hash_bytes(bytes, length));
  lua_pushstring(L, digits);
  return 1;
}

static int hex_of_bytes(lua_State *L) {
  size_t length;
  const unsigned char *bytes = (const unsigned char *)luaL_checklstring(L, 1, &length);
  luaL_Buffer buffer;
  char *digits = luaL_buffinitsize(L, &buffer, 2 * length);
  for (size_t i = 0; i < 2 * length; i++)
    digits[i] = "0123456789abcdef"[i % 2 ? bytes[i / 2] & 15 : bytes[i / 2] >> 4];
  luaL_pushresultsize(&buffer, 2 * length);
  return 1;
}

// Gives nil for anything but pairs of hexadecimal digits.
static int bytes_of_hex(lua_State *L) {
  size_t length;
  const char *digits = luaL_checklstring(L, 1, &length);
  luaL_Buffer buffer;
  char *bytes = luaL_buffinitsize(L, &buffer, length / 2);
  // An odd length ends in the terminator, which is no digit.
  for (size_t i = 0; i < length; i += 2) {
    int high = digit_value(digits[i]), low = digit_value(digits[i + 1]);
    if (high > 15 || low > 15) {
      lua_pushnil(L);
      return 1;
    }
    bytes[i / 2] = (char)(high << 4 | low);
  }
  luaL_pushresultsize(&buffer, length / 2);
  return 1;
}

// sum_of_words(bytes) adds up their big-endian 16-bit words. The last is padded with a zero.
static int sum_of_words(lua_State *L) {
  size_t length;
  const unsigned char *bytes = (const unsigned char *)luaL_checklstring(L, 1, &length);
  lua_Integer sum = 0;
  // An odd length ends in the terminator.
  for (size_t i = 0; i < length; i += 2) sum += bytes[i] << 8 | bytes[i + 1];
  lua_pushinteger(L, sum);
  return 1;
}

// divide(bytes, rest, remainders, width, reflected) takes the bytes into the rest of a CRC's
// division. The remainder of each byte comes as a packed integer.
static int divide(lua_State *L) {
  size_t length, size;
  const unsigned char *bytes = (const unsigned char *)luaL_checklstring(L, 1, &length);
  uint64_t rest = (uint64_t)luaL_checkinteger(L, 2), remainder;
  const char *remainders = luaL_checklstring(L, 3, &size);
  lua_Integer width = luaL_checkinteger(L, 4);
  bool reflected = lua_toboolean(L, 5);
  luaL_argcheck(L, size == 256 * sizeof rest && width >= 8 && width <= 64, 3, "no CRC");
  for (size_t i = 0; i < length; i++) {
    size_t code = ((reflected ? rest : rest >> (width - 8)) ^ bytes[i]) & 0xff;
    memcpy(&remainder, remainders + code * sizeof rest, sizeof rest);
    rest = reflected ? rest >> 8 ^ remainder : (rest << 8 ^ remainder) & UINT64_MAX >> (64 - width);
  }
  lua_pushinteger(L, (lua_Integer)rest);
  return 1;
}

// copy_fields(to, from) makes one table a shallow copy of another, and tells whether that is a
// whole copy, as it has no tables. It gives nothing unless `from` is a table without a metatable.
static int copy_fields(lua_State *L) {
  bool has_tables = false;
  luaL_checktype(L, 1, LUA_TTABLE);
  if (!lua_istable(L, 2) || lua_getmetatable(L, 2)) return 0;
  for (lua_pushnil(L); lua_next(L, 1); lua_rawset(L, 1)) {
    lua_copy(L, -2, -1);
    lua_pushnil(L);
  }
  for (lua_pushnil(L); lua_next(L, 2); lua_rawset(L, 1)) {
    has_tables |= lua_istable(L, -1);
    lua_pushvalue(L, -2);
    lua_insert(L, -2);
  }
  lua_pushboolean(L, !has_tables);
  return 1;
}

const luaL_Reg UTILITIES[] = {{"copy_permissions", copy_permissions},
                              {"survive_failed_writes", survive_failed_writes},
                              {"take_standard_streams", take_standard_streams},
                              {"hash", hash},
                              {"copy_fields", copy_fields},
                              {"sum_of_words", sum_of_words},
                              {"divide", divide},
                              {"hex_of_bytes", hex_of_bytes},
                              {"bytes_of_hex", bytes_of_hex},
                              {0}};
