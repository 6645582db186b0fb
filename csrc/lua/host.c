// What the machine asks of Lua. All of this runs inside `protect`, with the engine at index 1.
#include "lua/convert.h"

static Engine *engine_of(Machine *machine) {
  return (Engine *)((char *)machine - offsetof(Engine, machine));
}

// The Lua code may use the engine from any coroutine, so its state is put back afterwards.
static int call_lua(Engine *engine, int arguments, int results) {
  lua_State *L = engine->L;
  const Word *pc = engine->machine.pc;
  int status = lua_pcall(L, arguments, results, 0);
  engine->L = L;
  engine->protected = true;
  engine->machine.pc = pc;
  return status;
}

static int describe_cause(lua_State *L) {
  luaL_tolstring(L, 1, NULL);
  return 1;
}

static _Noreturn void extern_raised(Engine *engine, const char *name) {
  lua_State *L = engine->L;
  lua_pushcfunction(L, describe_cause);
  lua_pushvalue(L, -2);
  const char *message = call_lua(engine, 1, 1) == LUA_OK ? lua_tostring(L, -1) : "an error";
  lua_pushvalue(L, -2);
  lua_setiuservalue(L, 1, ENGINE_CAUSE);
  raise_error(&engine->spec.errors, NOWHERE, "in the extern %s: %s", name, message);
}

static void push_implementation(Engine *engine, const Routine *routine) {
  lua_State *L = engine->L;
  const Callable *callable = routine->callable;
  lua_getiuservalue(L, 1, ENGINE_EXTERNS);
  if (lua_rawgeti(L, -1, callable->id + 1) == LUA_TNIL)
    raise_error(&engine->spec.errors, NOWHERE, "the extern %s has no implementation",
                callable->name->text);
  if (engine->pure[callable->id]) return;
  if (routine->explains)
    raise_error(&engine->spec.errors, NOWHERE, "the extern %s is not pure", callable->name->text);
  engine->machine.effects++;
  engine->impure_calls++;
}

static Type *known_type(const Routine *routine, Type *type) {
  return routine->callable->type_parameters.count ? closed_type(type) : type;
}

static void read_outputs(Engine *engine, const Routine *routine, int first, size_t base) {
  const char *name = routine->callable->name->text;
  size_t count = (size_t)routine->outputs.count;
  // The inputs stay in place until nothing can go wrong, as an error reports them.
  Value *outputs = heap_words(&engine->spec.heap, count);
  for (int i = 0; i < routine->outputs.count; i++) {
    Path path = {.name = name, .index = -(i + 1)};
    if (!known_type(routine, routine->outputs.at[i]))
      raise_at(engine, &path, "its type cannot be checked, as it depends on a type parameter");
    outputs[i] = read_value(engine, first + i, routine->outputs.at[i], &path);
  }
  memcpy(engine->machine.stack + base, outputs, count * sizeof(Value));
}

// Pushes the next box that is not lent, and makes one if need be.
static void push_spare_box(Engine *engine, int boxes, int number) {
  lua_State *L = engine->L;
  if (lua_rawgeti(L, boxes, number) != LUA_TNIL) return;
  lua_pop(L, 1);
  push_handle(engine, engine->spec.heap.none, NULL);
  lua_pushvalue(L, -1);
  lua_rawseti(L, boxes, number);
}

// Leaves the boxes that it lends below the implementation and its inputs, and counts them.
static int push_call(Engine *engine, const Routine *routine, size_t base) {
  lua_State *L = engine->L;
  int boxes = lua_gettop(L) + 1,
      lent = engine->borrows[routine->callable->id] ? routine->inputs.count : 0;
  lua_getiuservalue(L, 1, ENGINE_BOXES);
  for (int i = 1; i <= lent; i++) push_spare_box(engine, boxes, engine->lent + i);
  push_implementation(engine, routine);
  for (int i = 0; i < routine->inputs.count; i++)
    push_into(engine, engine->machine.stack[base + (size_t)i],
              known_type(routine, routine->inputs.at[i]), lent ? boxes + 1 + i : 0);
  return lent;
}

static bool call_extern(Machine *machine, const Routine *routine, size_t base) {
  Engine *engine = engine_of(machine);
  lua_State *L = engine->L;
  int top = lua_gettop(L), inputs = routine->inputs.count, count = routine->outputs.count;
  luaL_checkstack(L, 2 * inputs + count + LUA_MINSTACK, "an extern has too many inputs");
  int lent = push_call(engine, routine, base), first = lua_gettop(L) - inputs;
  engine->lent += lent;
  int status = call_lua(engine, inputs, count ? count : 1);
  engine->lent -= lent;
  if (status != LUA_OK) extern_raised(engine, routine->callable->name->text);
  bool holds = count ? !lua_isnil(L, first) : lua_toboolean(L, first);
  if (holds) read_outputs(engine, routine, first, base);
  lua_settop(L, top);
  return holds;
}

static int do_nothing(lua_State *L) {
  (void)L;
  return 0;
}

static bool is_overdue(const Engine *engine) {
  return engine->deadline && engine->machine.clock > engine->deadline;
}

// Lua's own interpreter answers Ctrl-C with a hook, which needs a call to fire on.
static void poll_hooks(Machine *machine) {
  Engine *engine = engine_of(machine);
  if (is_overdue(engine)) raise_error(&engine->spec.errors, NOWHERE, "too many calls");
  if (!lua_gethook(engine->L)) return;
  lua_pushcfunction(engine->L, do_nothing);
  if (call_lua(engine, 0, 0) != LUA_OK) lua_error(engine->L);
}

static void show_debug(Machine *machine, Place place, const char *text) {
  Engine *engine = engine_of(machine);
  lua_State *L = engine->L;
  lua_getiuservalue(L, 1, ENGINE_DEBUG);
  lua_newtable(L);
  set_place(L, place);
  set_string(L, "message", text);
  if (call_lua(engine, 1, 0) != LUA_OK) lua_error(L);
}

const Host LUA_HOST = {call_extern, poll_hooks, show_debug, specialiser_enter, specialiser_exit};

// engine:limit_calls(count) makes it an error to go on for long after that many more calls. Nil
// lifts the limit. It tells whether the limit that it replaces was passed.
static int limit_calls(lua_State *L) {
  Engine *engine = engine_self(L);
  uint64_t count = (uint64_t)luaL_optinteger(L, 2, 0);
  lua_pushboolean(L, is_overdue(engine));
  engine->deadline = count ? engine->machine.clock + count : 0;
  return 1;
}

const luaL_Reg HOST_METHODS[] = {{"limit_calls", limit_calls}, {0}};
