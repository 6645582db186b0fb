// Runs relations, functions and expressions for Lua.
#include "lua/calls.h"

#include "eval/compile.h"
#include "lang/show.h"
#include "lua/convert.h"
#include "lua/fault.h"
#include "lua/read_el.h"

// The arguments of `run` and `explain`, after the engine.
enum { CALLABLE = 2, TYPE_ARGUMENTS, FIRST_INPUT };

typedef struct Run {
  Routine *routine;
  Types inputs, outputs;
  // A tuple of the inputs. A failure keeps them, so that it can be explained later.
  Root arguments;
  bool holds;
  // How many boxes for outputs follow the inputs.
  int boxes;
  // If set, the outputs go here and not to Lua.
  Value *results;
  // For a replay, what pushes the record of its failure.
  void (*describe)(Engine *engine, Value record);
} Run;

static Types substitute_all(Spec *spec, Types types, const Callable *callable, Types arguments) {
  Types instances = {0};
  FOR_EACH (type, types)
    PUSH(&spec->heap.scratch, instances,
         type_substitute(spec, *type, callable->type_parameters, arguments));
  // Interned, so that they outlast the scratch arena.
  return type_tuple(spec, instances)->parts;
}

// Type arguments come as the components of a tuple, but for its last.
static void instantiate(Engine *engine, Run *run) {
  const Callable *callable = run->routine->callable;
  Types arguments = {0};
  if (!lua_isnil(engine->L, TYPE_ARGUMENTS)) arguments = check_type(engine, TYPE_ARGUMENTS)->parts;
  if (arguments.count) arguments.count--;
  if (arguments.count != callable->type_parameters.count)
    raise_error(&engine->spec.errors, NOWHERE,
                "%s takes %d type arguments, as in \"f<nat>\", not %d", callable->name->text,
                callable->type_parameters.count, arguments.count);
  if (!arguments.count) return;
  run->inputs = substitute_all(&engine->spec, run->inputs, callable, arguments);
  run->outputs = substitute_all(&engine->spec, run->outputs, callable, arguments);
}

static Run new_run(Engine *engine, const Callable *callable, bool explains) {
  return (Run){machine_routine(&engine->machine, callable, explains), callable->inputs,
               .outputs = callable->outputs};
}

static void read_inputs(Engine *engine, Run *run, int first) {
  const char *name = run->routine->callable->name->text;
  int given = lua_gettop(engine->L) - first + 1 - run->boxes;
  if (given != run->inputs.count)
    raise_error(&engine->spec.errors, NOWHERE, "%s takes %d input%s, not %d", name,
                run->inputs.count, run->inputs.count == 1 ? "" : "s", given);
  Object *tuple = heap_object(&engine->spec.heap, KIND_TUPLE, (size_t)given, (size_t)given);
  for (int i = 0; i < given; i++)
    tuple->item[i] =
        read_value(engine, first + i, run->inputs.at[i], &(Path){.name = name, .index = i + 1});
  run->arguments.value = (Value)tuple;
}

static Run read_call(Engine *engine, bool explains) {
  Run run = new_run(engine, check_callable(engine, CALLABLE), explains);
  luaL_checkany(engine->L, TYPE_ARGUMENTS);
  instantiate(engine, &run);
  read_inputs(engine, &run, FIRST_INPUT);
  return run;
}

// Returns the address of the outputs.
static const Value *start(Engine *engine, Run *run) {
  Machine *machine = &engine->machine;
  size_t top = machine_top(machine), count = (size_t)run->inputs.count;
  machine_reserve(machine, top + count);
  for (size_t i = 0; i < count; i++) machine->stack[top + i] = item_of(run->arguments.value, i);
  run->holds = machine_run(machine, run->routine);
  return machine->stack + top;
}

static int run_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  Run *run = lua_touserdata(L, 2);
  uint64_t impure_calls = engine->impure_calls, fresh_names = engine->machine.fresh_names;
  const Value *outputs = start(engine, run);
  if (run->holds && run->results) {
    memcpy(run->results, outputs, (size_t)run->outputs.count * sizeof(Value));
    return 0;
  }
  if (run->holds) {
    luaL_checkstack(L, run->outputs.count + 2, "too many outputs");
    lua_pushboolean(L, true);
    for (int i = 0; i < run->outputs.count; i++)
      push_into(engine, outputs[i], run->outputs.at[i], i < run->boxes ? 3 + i : 0);
    return run->outputs.count ? run->outputs.count : 1;
  }
  lua_pushnil(L);
  lua_newtable(L);
  set_place(L, run->routine->callable->place);
  push_inputs(engine, object_of(run->arguments.value)->item, run->inputs);
  lua_setfield(L, -2, "inputs");
  if (engine->impure_calls != impure_calls) return 2;
  lua_pushinteger(L, (lua_Integer)fresh_names);
  lua_setfield(L, -2, "replay");
  return 2;
}

static int replay_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  Run *run = lua_touserdata(L, 2);
  start(engine, run);
  run->describe(engine, run->holds ? NO_VALUE : engine->machine.failure);
  return 1;
}

// engine:run(name, type_arguments, ...) gives the outputs, or nil and a fault. The fault of a
// failure has `inputs`, and `replay` if it can be explained.
static int run(lua_State *L) {
  Engine *engine = engine_self(L);
  Run call = read_call(engine, false);
  int count = protect(engine, run_protected, &call, &call.arguments, 0);
  return count < 0 ? return_fault(L) : count;
}

// Returns the number of its results, or -1 after pushing the two for a fault.
static int finish_entry(Engine *engine, Run *call) {
  lua_State *L = engine->L;
  lua_copy(L, lua_upvalueindex(ENTRY_ENGINE), 1);
  int count = protect(engine, run_protected, call, &call->arguments, call->boxes);
  if (count >= 0 && call->holds) return count;
  lua_pushvalue(L, lua_upvalueindex(ENTRY_ON_FAULT));
  lua_insert(L, -2);
  lua_call(L, 1, 2);
  return -1;
}

bool call_entry(Engine *engine, const Callable *callable, Value *values) {
  Run call = new_run(engine, callable, false);
  call.arguments.value =
      heap_items(&engine->spec.heap, KIND_TUPLE, values, (size_t)call.inputs.count);
  call.results = values;
  return finish_entry(engine, &call) >= 0;
}

static int run_entry(lua_State *L) {
  Engine *engine = *(Engine **)lua_touserdata(L, lua_upvalueindex(ENTRY_ENGINE));
  if (!engine || !lua_gettop(L)) return luaL_error(L, "the specification is not ready for this");
  engine_enter(engine, L);
  Run call = new_run(engine, lua_touserdata(L, lua_upvalueindex(ENTRY_CALLABLE)), false);
  int extra = lua_gettop(L) - 1 - call.inputs.count;
  call.boxes = extra > 0 ? extra : 0;
  read_inputs(engine, &call, 2);
  int count = finish_entry(engine, &call);
  return count < 0 ? 2 : count;
}

const Callable *prepare_entry(lua_State *L) {
  Callable *callable = check_callable(engine_self(L), ENTRY_CALLABLE);
  luaL_argcheck(L, !callable->type_parameters.count, ENTRY_CALLABLE, "it is generic");
  lua_pushlightuserdata(L, callable);
  lua_replace(L, ENTRY_CALLABLE);
  return callable;
}

const Handle *to_handle_of(Engine *engine, int index, Type *type) {
  push_handle(engine, read_value(engine, index, type, &(Path){.name = "the value"}), type);
  lua_replace(engine->L, index);
  return to_handle(engine->L, index);
}

// engine:entry(on_fault, name) gives a function that is like `run` for that one callable. It
// ignores its first argument, takes boxes for the outputs after the inputs, and lets `on_fault`
// give the two results for a fault.
static int entry(lua_State *L) {
  prepare_entry(L);
  lua_settop(L, ENTRY_CALLABLE);
  lua_pushcclosure(L, run_entry, ENTRY_CALLABLE);
  return 1;
}

static int replay(lua_State *L, void (*describe)(Engine *engine, Value record)) {
  Engine *engine = engine_self(L);
  uint64_t replayed = (uint64_t)luaL_checkinteger(L, 2), fresh_names = engine->machine.fresh_names;
  lua_remove(L, 2);
  Run call = read_call(engine, true);
  call.describe = describe;
  engine->machine.fresh_names = replayed;
  int count = protect(engine, replay_protected, &call, &call.arguments, 0);
  engine->machine.fresh_names = fresh_names;
  return count < 0 ? return_fault(L) : count;
}

// engine:explain(replay, name, type_arguments, ...) gives a derivation, or nil and a fault.
static int explain(lua_State *L) { return replay(L, push_derivation); }

// engine:causes(...) takes the same, and gives only where the frames failed, which costs far less.
static int causes(lua_State *L) { return replay(L, push_causes); }

// An expression runs as the only clause of a function of its own. All of that lives in `arena`.
typedef struct Evaluation {
  Arena arena;
  Type *type;
} Evaluation;

static Routine *routine_for(Spec *spec, Rule *rule, Evaluation *evaluation) {
  Arena *arena = &evaluation->arena;
  Callable *callable = NEW(arena, Callable);
  *callable = (Callable){.name = spec_symbol(spec, "$", 1), .place = rule->place};
  PUSH(arena, callable->rules, rule);
  PUSH(arena, callable->outputs, evaluation->type);
  Routine *routine = NEW(arena, Routine);
  *routine = (Routine){.outputs = callable->outputs, .callable = callable, .transient = true};
  return routine;
}

static int evaluate_protected(lua_State *L) {
  Engine *engine = engine_of_call(L);
  Spec *spec = &engine->spec;
  Evaluation *evaluation = lua_touserdata(L, 2);
  Rule *rule = load_expression(L, 3, spec, evaluation->type, &evaluation->arena);
  Routine *routine = routine_for(spec, rule, evaluation);
  Value constants = compile_transient(&engine->machine, routine, &evaluation->arena);
  Run call = {
      routine, {.count = 1}, .arguments.value = heap_items(&spec->heap, KIND_TUPLE, &constants, 1)};
  const Value *outputs = start(engine, &call);
  if (!call.holds) raise_error(&spec->errors, rule->place, "a call in this expression fails");
  push_value(engine, outputs[0], evaluation->type);
  return 1;
}

static int free_evaluation(lua_State *L) {
  arena_free(&((Evaluation *)lua_touserdata(L, 1))->arena);
  return 0;
}

// It is freed when the C function that is running ends, however that ends.
static Evaluation *push_evaluation(Engine *engine, Type *type) {
  static const luaL_Reg METAMETHODS[] = {
      {"__close", free_evaluation}, {"__gc", free_evaluation}, {0}};
  lua_State *L = engine->L;
  Evaluation *evaluation = lua_newuserdatauv(L, sizeof *evaluation, 0);
  *evaluation = (Evaluation){{.errors = &engine->spec.errors}, type};
  if (luaL_newmetatable(L, "p4spectec.evaluation")) luaL_setfuncs(L, METAMETHODS, 0);
  lua_setmetatable(L, -2);
  lua_toclose(L, -1);
  return evaluation;
}

// engine:evaluate(type, tree) gives a value, or nil and a fault.
static int evaluate(lua_State *L) {
  Engine *engine = engine_self(L);
  Type *type = check_type(engine, 2);
  luaL_checktype(L, 3, LUA_TTABLE);
  Evaluation *evaluation = push_evaluation(engine, type);
  lua_pushvalue(L, 3);
  return protect(engine, evaluate_protected, evaluation, NULL, 1) < 0 ? return_fault(L) : 1;
}

// engine:value(type, data)
static int value(lua_State *L) {
  Engine *engine = engine_self(L);
  Type *type = check_type(engine, 2);
  push_value(engine, read_value(engine, 3, type, &(Path){.name = "the value"}), type);
  return 1;
}

// engine:shape_name(number) spells the `shape` of a case of engine:syntax as Lua data has it.
static int shape_name(lua_State *L) {
  Engine *engine = engine_self(L);
  int id = (int)luaL_checkinteger(L, 2);
  lua_pushstring(L, shape_by_id(&engine->spec.heap.shapes, id)->name->text);
  return 1;
}

// engine:show(type, data)
static int show(lua_State *L) {
  Engine *engine = engine_self(L);
  Value shown = read_value(engine, 3, check_type(engine, 2), &(Path){.name = "the value"});
  Buffer text = {.arena = &engine->spec.heap.scratch};
  show_value(&text, &engine->spec, shown, SHOW_ALL);
  lua_pushlstring(L, text.bytes, text.length);
  return 1;
}

// engine:extern(name, function, pure, borrows)
static int implement(lua_State *L) {
  Engine *engine = engine_self(L);
  const Callable *callable = check_callable(engine, 2);
  if (callable->provider != BY_HOST)
    raise_error(&engine->spec.errors, NOWHERE, "%s is not declared extern", callable->name->text);
  luaL_checktype(L, 3, LUA_TFUNCTION);
  engine->pure[callable->id] = lua_toboolean(L, 4);
  engine->borrows[callable->id] = lua_toboolean(L, 5);
  lua_getiuservalue(L, 1, ENGINE_EXTERNS);
  lua_pushvalue(L, 3);
  lua_rawseti(L, -2, callable->id + 1);
  // Results that the old function had a part in, finished or under way, no longer hold.
  memo_clear(&engine->machine.memo);
  engine->machine.effects++;
  return 0;
}

const luaL_Reg RUN_METHODS[] = {{"run", run},
                                {"entry", entry},
                                {"explain", explain},
                                {"causes", causes},
                                {"shape_name", shape_name},
                                {"evaluate", evaluate},
                                {"value", value},
                                {"show", show},
                                {"extern", implement},
                                {0}};
