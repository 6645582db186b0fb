// Hands the rules of IL to Lua as plain data, which lua/p4spectec/prose/pl/il.lua describes.
//
// Each `push_` function leaves one value on the stack, and each `set_` function sets a field of the
// table on top of it.
#include <string.h>

#include "lang/print.h"
#include "lua/engine.h"
#include "structure/rename.h"
#include "value/number.h"

// The stack of a method. The caller keeps SHARED, where declarations are found by their addresses;
// VARIABLES does the same for one call.
enum { SHARED = 2, NAME, GROUP, VARIABLES };

static void push_table(Engine *engine) {
  luaL_checkstack(engine->L, 4, "this definition is nested too deeply");
  lua_newtable(engine->L);
}

static void set_flag(Engine *engine, const char *field, bool flag) {
  if (!flag) return;
  lua_pushboolean(engine->L, true);
  lua_setfield(engine->L, -2, field);
}

#define SET(engine, field, push, item) (push(engine, item), lua_setfield((engine)->L, -2, field))

#define SET_EACH(engine, field, push, vector)                                                      \
  do {                                                                                             \
    push_table(engine);                                                                            \
    FOR_EACH (each_, vector) {                                                                     \
      push(engine, *each_);                                                                        \
      append_top((engine)->L);                                                                     \
    }                                                                                              \
    lua_setfield((engine)->L, -2, field);                                                          \
  } while (0)

// Pushes the one table that stands for an object, and says whether it is yet to be filled.
static bool push_once(Engine *engine, int cache, const void *object) {
  if (lua_rawgetp(engine->L, cache, object) == LUA_TTABLE) return false;
  lua_pop(engine->L, 1);
  push_table(engine);
  lua_pushvalue(engine->L, -1);
  lua_rawsetp(engine->L, cache, object);
  return true;
}

// Declarations

// A slot is `false`.
static void push_atom(Engine *engine, Atom atom) {
  if (atom.text)
    lua_pushfstring(engine->L, "%s%s", atom.kind == ATOM_SILENT ? "`" : "", atom.text->text);
  else
    lua_pushboolean(engine->L, false);
}

static void append_atom(Engine *engine, Atom atom) {
  push_atom(engine, atom);
  append_top(engine->L);
}

static void append_notation(Engine *engine, const Notation *notation) {
  NotationKind kind = notation->kind;
  if (kind == NOTATION_SLOT) append_atom(engine, (Atom){0});
  if (kind == NOTATION_ATOM || kind == NOTATION_BRACKET || kind == NOTATION_PREFIX)
    append_atom(engine, notation->atom);
  for (int i = 0; i < notation->parts.count; i++) {
    if (i && kind == NOTATION_INFIX) append_atom(engine, notation->atom);
    append_notation(engine, notation->parts.at[i]);
  }
  if (kind == NOTATION_BRACKET) append_atom(engine, notation->closer);
}

static void push_notation(Engine *engine, const Notation *notation) {
  push_table(engine);
  append_notation(engine, notation);
}

static void push_symbol(Engine *engine, const Symbol *symbol) {
  lua_pushlstring(engine->L, symbol->text, symbol->length);
}

static void push_template(Engine *engine, const Template *template) {
  static const char *const KINDS[] = {
      [TEMPLATE_TEXT] = "text",      [TEMPLATE_HOLE] = "hole", [TEMPLATE_NEXT_HOLE] = "next",
      [TEMPLATE_ATOM] = "atom",      [TEMPLATE_FUSE] = "fuse", [TEMPLATE_SEQUENCE] = "sequence",
      [TEMPLATE_BRACKET] = "bracket"};
  push_table(engine);
  set_string(engine->L, "kind", KINDS[template->kind]);
  if (template->text) SET(engine, "text", push_symbol, template->text);
  set_integer(engine->L, "hole", template->hole);
  SET(engine, "atom", push_atom, template->atom);
  SET(engine, "closer", push_atom, template->closer);
  SET_EACH(engine, "parts", push_template, template->parts);
}

static void push_hints(Engine *engine, Hints hints) {
  push_table(engine);
  FOR_EACH (hint, hints) {
    if (hints_find(hints, hint->name->text) != hint) continue;
    push_table(engine);
    set_place(engine->L, hint->place);
    if (hint->template) SET(engine, "template", push_template, hint->template);
    lua_setfield(engine->L, -2, hint->name->text);
  }
}

static void push_shape(Engine *engine, Case constructor) {
  push_symbol(engine, constructor.shape->name);
}

static void push_type(Engine *engine, Type *type) {
  if (!push_once(engine, SHARED, type)) return;
  const Var *var = new_variable(&engine->spec, type);
  set_string(engine->L, "text", type_text(&engine->spec, type));
  set_string(engine->L, "name", var->name->text);
  set_string(engine->L, "dimensions", var->dimensions);
  set_flag(engine, "is_bool", type_expand(&engine->spec, type)->kind == TYPE_BOOL);
  if (type->kind == TYPE_NAMED) SET(engine, "hints", push_hints, type->def->hints);
  const Type *expanded = type_expand(&engine->spec, type);
  if (expanded->kind != TYPE_NAMED) SET_EACH(engine, "parts", push_type, expanded->parts);
  const Cases *cases = type_cases(&engine->spec, type);
  if (cases) SET_EACH(engine, "shapes", push_shape, *cases);
}

static void push_constructor(Engine *engine, const Case *constructor) {
  if (!push_once(engine, SHARED, constructor)) return;
  set_string(engine->L, "origin", constructor->origin->name->text);
  SET(engine, "shape", push_shape, *constructor);
  SET(engine, "notation", push_notation, constructor->notation);
  SET(engine, "hints", push_hints, constructor->hints);
}

static void push_callable(Engine *engine, const Callable *callable) {
  if (!push_once(engine, SHARED, callable)) return;
  set_string(engine->L, "name", callable->name->text);
  set_flag(engine, "is_builtin", callable->provider == BY_ENGINE);
  SET(engine, "hints", push_hints, callable->hints);
  SET_EACH(engine, "type_parameters", push_type, callable->type_parameters);
  SET_EACH(engine, "inputs", push_type, callable->inputs);
  SET_EACH(engine, "outputs", push_type, callable->outputs);
  push_table(engine);
  for (int i = 0; callable->parameter_names && i < callable->inputs.count; i++) {
    if (!callable->parameter_names[i]) continue;
    push_symbol(engine, callable->parameter_names[i]);
    lua_rawseti(engine->L, -2, i + 1);
  }
  lua_setfield(engine->L, -2, "parameter_names");
  if (!callable->notation) return;
  SET(engine, "notation", push_notation, callable->notation);
  push_table(engine);
  for (int slot = 0; slot < callable->inputs.count + callable->outputs.count; slot++) {
    lua_pushboolean(engine->L, callable->slot_is_input[slot]);
    append_top(engine->L);
  }
  lua_setfield(engine->L, -2, "is_input");
}

// Expressions

static void push_var(Engine *engine, const Var *var) {
  if (!push_once(engine, VARIABLES, var)) return;
  set_string(engine->L, "name", var->name->text);
  set_string(engine->L, "dimensions", var->dimensions);
}

static void push_link(Engine *engine, Link link) {
  push_table(engine);
  SET(engine, "element", push_var, link.element);
  SET(engine, "whole", push_var, link.whole);
}

static void push_loop(Engine *engine, const Iteration *iteration) {
  push_table(engine);
  set_string(engine->L, "sign", iteration->optional ? "?" : "*");
  SET_EACH(engine, "consumes", push_link, iteration->consumes);
  SET_EACH(engine, "collects", push_link, iteration->collects);
}

static void push_constant(Engine *engine, Value value) {
  if (is_bool(value)) {
    lua_pushboolean(engine->L, value == TRUE_VALUE);
  } else if (is_number(value)) {
    Buffer digits = {.arena = &engine->spec.heap.scratch};
    number_print(&digits, value, 10);
    lua_pushlstring(engine->L, digits.bytes, digits.length);
  } else {
    lua_pushlstring(engine->L, text_of(value), size_of(value));
  }
}

static void push_field_name(Engine *engine, Field field) { push_symbol(engine, field.name); }

static void set_details(Engine *engine, const Exp *exp) {
  Spec *spec = &engine->spec;
  switch (exp->kind) {
  case EXP_CONSTANT:
    SET(engine, "value", push_constant, exp->constant);
    set_flag(engine, "is_text", !is_bool(exp->constant) && !is_number(exp->constant));
    break;
  case EXP_VAR:
  case EXP_BIND: SET(engine, "var", push_var, exp->var); break;
  case EXP_FUNCTION:
  case EXP_CALL: SET(engine, "callee", push_callable, exp->callee); break;
  case EXP_CASE: SET(engine, "constructor", push_constructor, exp->constructor); break;
  case EXP_RECORD:
    SET_EACH(engine, "fields", push_field_name, *type_fields(spec, exp->type));
    break;
  case EXP_ITERATE: SET(engine, "loop", push_loop, exp->iteration); break;
  case EXP_UPCAST:
    set_flag(engine, "widens", !type_includes(spec, exp->parts.at[0]->type, exp->type));
    break;
  case EXP_SUBTYPE: SET(engine, "tested", push_type, exp->tested); break;
  case EXP_FIELD:
    SET(engine, "field", push_field_name,
        type_fields(spec, exp->parts.at[0]->type)->at[exp->field]);
    break;
  default: break;
  }
}

static const char *const EXP_KINDS[] = {
    [EXP_CONSTANT] = "constant",
    [EXP_VAR] = "var",
    [EXP_BIND] = "var",
    [EXP_FUNCTION] = "function",
    [EXP_CASE] = "case",
    [EXP_RECORD] = "record",
    [EXP_TUPLE] = "tuple",
    [EXP_OPTION] = "option",
    [EXP_LIST] = "list",
    [EXP_CONS] = "cons",
    [EXP_ITERATE] = "iterate",
    [EXP_UPCAST] = "cast",
    [EXP_UPCAST_TO_OPTIONS] = "cast",
    [EXP_NOT] = "not",
    [EXP_AND] = "and",
    [EXP_OR] = "or",
    [EXP_IMPLIES] = "implies",
    [EXP_EQUIVALENT] = "equivalent",
    [EXP_NEGATE] = "negate",
    [EXP_ADD] = "add",
    [EXP_SUBTRACT] = "subtract",
    [EXP_MULTIPLY] = "multiply",
    [EXP_DIVIDE] = "divide",
    [EXP_REMAINDER] = "remainder",
    [EXP_POWER] = "power",
    [EXP_EQUAL] = "equal",
    [EXP_UNEQUAL] = "not_equal",
    [EXP_LESS] = "less",
    [EXP_LESS_EQUAL] = "less_or_equal",
    [EXP_GREATER] = "greater",
    [EXP_GREATER_EQUAL] = "greater_or_equal",
    [EXP_MEMBER] = "member",
    [EXP_SUBTYPE] = "subtype",
    [EXP_CONCAT] = "concatenation",
    [EXP_LENGTH] = "length",
    [EXP_INDEX] = "index",
    [EXP_SLICE] = "slice",
    [EXP_FIELD] = "field",
    [EXP_UPDATE] = "update",
    [EXP_HERE] = "here",
    [EXP_CALL] = "call",
    [EXP_CALL_PARAMETER] = "call",
};

static void push_exp(Engine *engine, const Exp *exp) {
  push_table(engine);
  set_string(engine->L, "kind", EXP_KINDS[exp->kind]);
  set_flag(engine, "binds", exp->binds);
  set_details(engine, exp);
  if (exp->type) SET(engine, "type", push_type, exp->type);
  if (exp->type_arguments.count) SET_EACH(engine, "type_arguments", push_type, exp->type_arguments);
  FOR_EACH (part, exp->parts) {
    push_exp(engine, *part);
    append_top(engine->L);
  }
}

// Rules

static void push_premise(Engine *engine, const Premise *premise) {
  static const char *const KINDS[] = {[PREMISE_IF] = "if",
                                      [PREMISE_LET] = "let",
                                      [PREMISE_RULE] = "rule",
                                      [PREMISE_NOT] = "not",
                                      [PREMISE_DEBUG] = "debug"};
  push_table(engine);
  set_place(engine->L, premise->place);
  set_flag(engine, "repeats", !premise->number);
  push_table(engine);
  for (; premise->kind == PREMISE_ITERATE; premise = premise->body) {
    push_loop(engine, premise->iteration);
    append_top(engine->L);
  }
  lua_setfield(engine->L, -2, "loops");
  set_string(engine->L, "kind", KINDS[premise->kind]);
  if (premise->relation) SET(engine, "relation", push_callable, premise->relation);
  SET_EACH(engine, "inputs", push_exp, premise->inputs);
  SET_EACH(engine, "outputs", push_exp, premise->outputs);
}

static void push_rule(Engine *engine, const Rule *rule) {
  push_table(engine);
  set_place(engine->L, rule->place);
  SET_EACH(engine, "inputs", push_exp, rule->inputs);
  SET_EACH(engine, "premises", push_premise, rule->premises);
  SET_EACH(engine, "outputs", push_exp, rule->outputs);
}

static bool is_in_group(const Rule *rule, const char *group) {
  return rule && (!group || (rule->group && !strcmp(rule->group->text, group)));
}

// engine:rules(shared, name, group) gives the rules of one group, or else all of them.
static int rules(lua_State *L) {
  Engine *engine = engine_self(L);
  luaL_checktype(L, SHARED, LUA_TTABLE);
  const Callable *callable = check_callable(engine, NAME);
  const char *group = luaL_optstring(L, GROUP, NULL);
  lua_settop(L, GROUP);
  push_table(engine);
  push_table(engine);
  SET(engine, "callable", push_callable, callable);
  FOR_EACH (rule, callable->rules) {
    if (!is_in_group(*rule, group)) continue;
    push_rule(engine, *rule);
    append_top(L);
  }
  if (is_in_group(callable->otherwise, group))
    SET(engine, "otherwise", push_rule, callable->otherwise);
  return 1;
}

const luaL_Reg OUTLINE_METHODS[] = {{"rules", rules}, {0}};
