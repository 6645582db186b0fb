#include "lua/fault.h"

#include "eval/explain.h"
#include "lang/print.h"
#include "lua/handle.h"

// Of a deeper stack, only this many calls at each end are described.
enum { SHOWN_CALLS = 50 };
// Those of a frame, with the ones that Lua adds.
enum { FRAME_FIELDS = 12 };

int return_fault(lua_State *L) {
  lua_pushnil(L);
  lua_insert(L, -2);
  return 2;
}

static void set_positive(lua_State *L, const char *field, lua_Integer number) {
  if (number) set_integer(L, field, number);
}

void push_inputs(Engine *engine, const Value *values, Types types) {
  lua_createtable(engine->L, types.count, 0);
  for (int i = 0; i < types.count; i++) {
    push_value(engine, values[i], closed_type(types.at[i]));
    lua_rawseti(engine->L, -2, i + 1);
  }
}

static void push_frame(Engine *engine, const Routine *routine, const Value *inputs) {
  lua_State *L = engine->L;
  uint32_t position = 0;
  for (int i = 0; i < routine->inputs.count && !position; i++) position = position_of(inputs[i]);
  lua_createtable(L, 0, FRAME_FIELDS);
  set_string(L, "name", routine->callable->name->text);
  set_positive(L, "position", position);
  set_place(L, routine->callable->place);
  push_inputs(engine, inputs, routine->inputs);
  lua_setfield(L, -2, "inputs");
}

static void push_active_calls(Engine *engine, size_t depth, const Value **inputs) {
  const Machine *machine = &engine->machine;
  lua_newtable(engine->L);
  if (!inputs) return;
  size_t last = machine_depth(machine);
  for (size_t i = depth + 1; i <= last; i++) {
    if (i > depth + SHOWN_CALLS && i + SHOWN_CALLS <= last) continue;
    push_frame(engine, machine->frames[i].routine, inputs[i]);
    append_top(engine->L);
  }
}

int describe_error(lua_State *L) {
  Engine *engine = engine_of_call(L);
  const Errors *errors = &engine->spec.errors;
  size_t depth = (size_t)lua_tointeger(L, 2);
  bool is_running = engine->machine.frames && machine_depth(&engine->machine) > depth;
  const Value **inputs = is_running ? unfold_failed_frames(&engine->machine, depth) : NULL;
  lua_newtable(L);
  set_string(L, "message", errors->message);
  set_place(L,
            !errors->place.offset && is_running ? machine_place(&engine->machine) : errors->place);
  if (errors->related.offset) {
    lua_newtable(L);
    set_place(L, errors->related);
    lua_setfield(L, -2, "related");
  }
  push_active_calls(engine, depth, inputs);
  lua_setfield(L, -2, "calls");
  lua_getiuservalue(L, 1, ENGINE_CAUSE);
  lua_setfield(L, -2, "cause");
  lua_pushnil(L);
  lua_setiuservalue(L, 1, ENGINE_CAUSE);
  return 1;
}

static void set_variables(Engine *engine, const Site *site, const Value *values) {
  lua_State *L = engine->L;
  lua_createtable(L, 0, site->variables.count);
  FOR_EACH (bound, site->variables) {
    lua_pushfstring(L, "%s%s", bound->var->name->text, bound->var->dimensions);
    push_value(engine, *values++, closed_type(bound->var->type));
    lua_rawset(L, -3);
  }
  lua_setfield(L, -2, "variables");
}

// The frames of a recursion over a list all have one premise, which is printed once.
typedef struct Printed {
  const Premise *premise;
  const char *text;
} Printed;

static void set_site(Engine *engine, const Site *site, Printed *last) {
  lua_State *L = engine->L;
  const Premise *premise = site->premise;
  set_string(L, "rule", site->rule->name->text);
  set_place(L, premise ? premise->place : site->rule->place);
  if (!premise) return;
  if (premise != last->premise) *last = (Printed){premise, premise_text(&engine->spec, premise)};
  set_string(L, "premise", last->text);
  set_positive(L, "premise_index", premise->number);
}

void push_derivation(Engine *engine, Value record) {
  Printed last = {0};
  lua_newtable(engine->L);
  for (; record; record = item_of(record, RECORD_CAUSE)) {
    const Routine *routine = reveal(item_of(record, RECORD_ROUTINE));
    const Site *site = reveal(item_of(record, RECORD_SITE));
    const Value *inputs = object_of(record)->item + RECORD_INPUTS;
    push_frame(engine, routine, inputs);
    if (site) {
      set_site(engine, site, &last);
      set_variables(engine, site, inputs + routine->inputs.count);
    }
    append_top(engine->L);
  }
}

// The test for a variable that a premise repeats counts as that premise.
static Place written_place(const Site *site) {
  int index = site->progress - 1;
  while (index > 0 && !site->rule->premises.at[index]->number) index--;
  return site->rule->premises.at[index]->place;
}

void push_causes(Engine *engine, Value record) {
  lua_newtable(engine->L);
  for (; record; record = item_of(record, RECORD_CAUSE)) {
    const Routine *routine = reveal(item_of(record, RECORD_ROUTINE));
    const Site *site = reveal(item_of(record, RECORD_SITE));
    if (site && !site->premise) continue;
    lua_pushinteger(engine->L, site_number(site ? written_place(site) : routine->callable->place));
    append_top(engine->L);
  }
}
