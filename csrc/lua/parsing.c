// Derived parsers for Lua: it asks what the types look like, hands over a grammar, and then tokens.
// lua/p4spectec/language/productions.lua and parser.lua describe the tables, which are trusted.
#include <string.h>

#include "lang/print.h"
#include "lang/template.h"
#include "lua/convert.h"
#include "parse/parse.h"

// Types

static void append_integer(lua_State *L, lua_Integer number) {
  lua_pushinteger(L, number);
  append_top(L);
}

static void push_case(Engine *engine, const Case *constructor) {
  static const char MARKS[] = {[ATOM_SYMBOL] = '\'', [ATOM_NAMED] = '^', [ATOM_SILENT] = '_'};
  lua_State *L = engine->L;
  const Shape *shape = constructor->shape;
  lua_createtable(L, shape->length, 2);
  for (int i = 0, slot = 0; i < shape->length; i++) {
    Atom atom = shape->atoms[i];
    if (atom.text)
      lua_pushfstring(L, "%c%s", MARKS[atom.kind], atom.text->text);
    else
      lua_pushinteger(L, type_number(engine, constructor->slots.at[slot++]));
    lua_rawseti(L, -2, i + 1);
  }
  set_integer(L, "origin", type_number(engine, constructor->origin_type));
  set_integer(L, "shape", shape->id);
  const Hint *separator = hints_find(constructor->hints, "separator");
  if (!separator) return;
  Buffer text = {.arena = &engine->spec.heap.scratch};
  fill_template(&text, separator, (Holes){0});
  set_string(L, "separator", buffer_string(&text));
}

static const char *kind_of(const Type *type) {
  static const char *const KINDS[] = {
      [TYPE_BOOL] = "bool",     [TYPE_NAT] = "nat",           [TYPE_INT] = "int",
      [TYPE_TEXT] = "text",     [TYPE_TUPLE] = "tuple",       [TYPE_LIST] = "list",
      [TYPE_OPTION] = "option", [TYPE_FUNCTION] = "function", [TYPE_PARAMETER] = "parameter"};
  static const char *const FORMS[] = {[FORM_DECLARED] = "declaration",
                                      [FORM_ALIAS] = "alias",
                                      [FORM_RECORD] = "record",
                                      [FORM_VARIANT] = "variant",
                                      [FORM_EXTERN] = "extern type"};
  return type->kind == TYPE_NAMED ? FORMS[type->def->form] : KINDS[type->kind];
}

// engine:syntax(type) gives its `name`, its `kind`, and its cases or the types that it is made of.
static int syntax(lua_State *L) {
  Engine *engine = engine_self(L);
  Spec *spec = &engine->spec;
  Type *type = check_type(engine, 2);
  lua_newtable(L);
  set_string(L, "name", type_text(spec, type));
  set_string(L, "kind", kind_of(type));
  if (type->kind != TYPE_NAMED) {
    FOR_EACH (part, type->parts) append_integer(L, type_number(engine, *part));
  } else if (type->def->form == FORM_ALIAS) {
    Type *meant = type_substitute(spec, type->def->alias, type->def->parameters, type->parts);
    append_integer(L, type_number(engine, meant));
  } else if (type->def->form == FORM_VARIANT) {
    const Cases *cases = type_cases(spec, type);
    FOR_EACH (constructor, *cases) {
      push_case(engine, constructor);
      append_top(L);
    }
  }
  return 1;
}

// engine:type_named(name) gives the type, if there is one that takes no arguments.
static int named(lua_State *L) {
  Engine *engine = engine_self(L);
  Spec *spec = &engine->spec;
  size_t length;
  const char *name = luaL_checklstring(L, 2, &length);
  TypeDef *def = table_get(&spec->types_by_name, spec_symbol(spec, name, length));
  if (!def || def->parameters.count) return 0;
  lua_pushinteger(L, type_number(engine, type_named(spec, def, (Types){0})));
  return 1;
}

// engine:locate(ending) treats the types whose names end so as if they had hint(located). That
// holds for the rules that have not run yet.
static int locate(lua_State *L) {
  Spec *spec = &engine_self(L)->spec;
  size_t length;
  const char *ending = luaL_checklstring(L, 2, &length);
  FOR_EACH (def, spec->types) {
    const Symbol *name = (*def)->name;
    if (name->length >= length && strcmp(name->text + name->length - length, ending) == 0)
      (*def)->located = true;
  }
  return 0;
}

// Grammars. These functions read the table on top of the stack.

static int pop_integer(lua_State *L) {
  int number = lua_isboolean(L, -1) ? lua_toboolean(L, -1) : (int)lua_tointeger(L, -1);
  lua_pop(L, 1);
  return number;
}

// 0 if it is absent.
static int integer_field(lua_State *L, const char *field) {
  lua_getfield(L, -1, field);
  return pop_integer(L);
}

static int integer_at(lua_State *L, int table, lua_Integer index) {
  lua_rawgeti(L, table, index);
  return pop_integer(L);
}

// The first if it is absent.
static int option_field(lua_State *L, const char *field, const char *const options[]) {
  lua_getfield(L, -1, field);
  int option = luaL_checkoption(L, lua_gettop(L), options[0], options);
  lua_pop(L, 1);
  return option;
}

static Part *part_numbered(Grammar *grammar, int number) {
  return number ? &grammar->parts.at[number - 1] : NULL;
}

static void read_part(lua_State *L, Grammar *grammar, Part *part) {
  static const char *const GUARDS[] = {"none", "marked", "unmarked", NULL};
  part->is_terminal = integer_field(L, "is_terminal");
  part->level = integer_field(L, "level");
  part->guard = (Guard)option_field(L, "guard", GUARDS);
  part->head = part_numbered(grammar, integer_field(L, "head"));
  part->tail = part_numbered(grammar, integer_field(L, "tail"));
  for (int i = 1, number; (number = integer_at(L, -1, i)); i++)
    PUSH(&grammar->spec->arena, part->members, &grammar->productions.at[number - 1]);
}

static void read_result(Engine *engine, Production *production) {
  static const char *const BUILDS[] = {"case", "same", "option", "list", "append", "tuple", NULL};
  Spec *spec = &engine->spec;
  production->build = (Build)option_field(engine->L, "build", BUILDS);
  int number = integer_field(engine->L, "type");
  if (!number) return;
  Type *type = engine->types.at[number - 1];
  if (production->build == BUILD_CASE) {
    const Shape *shape = shape_by_id(&spec->heap.shapes, integer_field(engine->L, "shape"));
    production->constructor = type_case(spec, type, shape);
    production->types = production->constructor->slots;
  } else {
    PUSH(&spec->arena, production->types, type);
  }
}

static void read_production(Engine *engine, Grammar *grammar, Production *production) {
  static const char *const GROUPINGS[] = {"left", "right", "none", "postfix", "unsure", NULL};
  static const char *const SCOPINGS[] = {"flows", "closes", "outermost", NULL};
  lua_State *L = engine->L;
  Arena *arena = &engine->spec.arena;
  for (int i = 1, number; (number = integer_at(L, -1, i)); i++)
    PUSH(arena, production->parts, part_numbered(grammar, number));
  production->yields = NEW_ARRAY(arena, int, production->parts.count);
  bool has_yields = lua_getfield(L, -1, "yields") == LUA_TTABLE;
  for (int i = 0; i < production->parts.count; i++) {
    if (!has_yields || lua_rawgeti(L, -1, i + 1) == LUA_TNIL) {
      lua_pop(L, has_yields);
      lua_pushboolean(L, !production->parts.at[i]->is_terminal);
    }
    production->yields[i] = pop_integer(L);
  }
  lua_pop(L, 1);
  read_result(engine, production);
  production->level = integer_field(L, "level");
  production->grouping = (Grouping)option_field(L, "grouping", GROUPINGS);
  production->scoping = (Scoping)option_field(L, "scoping", SCOPINGS);
  production->declares = integer_field(L, "declares");
  production->marks = integer_field(L, "marks");
}

// engine:automaton(parts, productions) gives a pointer that lasts as long as the engine.
static int automaton(lua_State *L) {
  enum { PARTS = 2, PRODUCTIONS };
  Engine *engine = engine_self(L);
  Arena *arena = &engine->spec.arena;
  Automaton *made = NEW(arena, Automaton);
  Grammar *grammar = &made->grammar;
  grammar->spec = &engine->spec;
  for (int i = 0; i < (int)lua_rawlen(L, PARTS); i++)
    PUSH(arena, grammar->parts, (Part){.number = i});
  for (int i = 0; i < (int)lua_rawlen(L, PRODUCTIONS); i++)
    PUSH(arena, grammar->productions, (Production){.number = i});
  FOR_EACH (part, grammar->parts) {
    lua_rawgeti(L, PARTS, part->number + 1);
    read_part(L, grammar, part);
    lua_pop(L, 1);
  }
  FOR_EACH (production, grammar->productions) {
    lua_rawgeti(L, PRODUCTIONS, production->number + 1);
    read_production(engine, grammar, production);
    lua_pop(L, 1);
  }
  automaton_open(made);
  lua_pushlightuserdata(L, made);
  return 1;
}

// Parsing

// The arguments of `parse`, after the engine.
enum { AUTOMATON = 2, TOKENS, BASE, PRODUCTION_BEFORE, VALUE_BEFORE, MARKS_BEFORE };
// The entries of each token in TOKENS.
enum { OFFSET = 1, LEXEME, CAPTURES, TOKEN_SIZE = CAPTURES };

static lua_Integer entry(int token, int field) { return (lua_Integer)token * TOKEN_SIZE + field; }

// Pops a terminal or an array of them. The array keeps its lexeme, under the key 0.
static const Lexeme *pop_lexeme(lua_State *L, Automaton *owner) {
  if (!lua_istable(L, -1)) return &owner->lexemes[pop_integer(L) - 1];
  lua_rawgeti(L, -1, 0);
  Lexeme *lexeme = lua_touserdata(L, -1);
  if (!lexeme) {
    lexeme = automaton_new_lexeme(owner);
    for (int i = 1, number; (number = integer_at(L, -2, i)); i++)
      PUSH(&owner->grammar.spec->arena, lexeme->terminals, part_numbered(&owner->grammar, number));
    lua_pushlightuserdata(L, lexeme);
    lua_rawseti(L, -3, 0);
  }
  lua_pop(L, 2);
  return lexeme;
}

static uint32_t position_at(lua_State *L, int token) {
  return (uint32_t)(lua_tointeger(L, BASE) + integer_at(L, TOKENS, entry(token, OFFSET)));
}

// If a capture has not the type, the error leaves its token's number under the key 0 of TOKENS.
static Value read_capture(void *host, int token, const Part *terminal, int index, Type *type) {
  Engine *engine = host;
  lua_State *L = engine->L;
  int top = lua_gettop(L);
  lua_pushinteger(L, token + 1);
  lua_rawseti(L, TOKENS, 0);
  if (lua_rawgeti(L, TOKENS, entry(token, CAPTURES)) == LUA_TTABLE) {
    lua_rawgeti(L, -1, terminal->number + 1);
    lua_rawgeti(L, -1, index + 1);
  }
  Value value = read_value(engine, lua_gettop(L), type, &(Path){.name = "a token's capture"});
  if (has_kind(value, KIND_CASE) && !lua_isuserdata(L, -1))
    object_of(value)->position = position_at(L, token);
  lua_settop(L, top);
  return value;
}

static void push_reading(Engine *engine, const Tree *tree) {
  lua_State *L = engine->L;
  lua_newtable(L);
  set_integer(L, "production", tree->production->number + 1);
  push_value(engine, tree->value, NULL);
  lua_setfield(L, -2, "value");
  append_integer(L, tree->first + 1);
  for (int i = 0; i < tree->production->parts.count; i++)
    append_integer(L, tree->children[i]->end + 1);
}

static void push_problem(Engine *engine, const Text *text, const Outcome *outcome) {
  lua_State *L = engine->L;
  lua_newtable(L);
  if (outcome->ending == AMBIGUOUS) {
    lua_pushliteral(L, "ambiguous");
    lua_insert(L, -2);
    for (int i = 0; i < 2; i++) {
      push_reading(engine, outcome->readings[i]);
      append_top(L);
    }
    return;
  }
  lua_pushstring(L, outcome->ending == STUCK ? "stuck" : "exhausted");
  lua_insert(L, -2);
  set_integer(L, "token", outcome->token + 1);
  set_integer(L, "offset", text->tokens.at[outcome->token].position - lua_tointeger(L, BASE));
  FOR_EACH (expectation, outcome->expected) {
    append_integer(L, expectation->terminal->number + 1);
    append_integer(L, expectation->part->number + 1);
  }
}

// engine:parse(automaton, tokens, base, [production, value, marks]) gives "parsed" and those three
// for a later text to go on from; or "stuck", "ambiguous" or "exhausted", and a table of details.
static int parse_tokens(lua_State *L) {
  Engine *engine = engine_self(L);
  Automaton *owner = lua_touserdata(L, AUTOMATON);
  int count = (int)(lua_rawlen(L, TOKENS) / TOKEN_SIZE);
  Token *tokens = NEW_ARRAY(&engine->spec.heap.scratch, Token, count);
  for (int i = 0; i < count; i++) {
    lua_rawgeti(L, TOKENS, entry(i, LEXEME));
    tokens[i].lexeme = pop_lexeme(L, owner);
    tokens[i].position = position_at(L, i);
  }
  Text text = {&engine->spec, {tokens, count, count}, read_capture, engine};
  Type *start = owner->grammar.productions.at[0].types.at[0];
  Phrase before = {0};
  if (!lua_isnoneornil(L, PRODUCTION_BEFORE))
    before =
        (Phrase){&owner->grammar.productions.at[lua_tointeger(L, PRODUCTION_BEFORE)],
                 to_handle(L, VALUE_BEFORE)->root.value, to_handle(L, MARKS_BEFORE)->root.value};
  Outcome outcome = parse(owner, &text, before.production ? &before : NULL);
  if (outcome.ending != PARSED) {
    push_problem(engine, &text, &outcome);
    return 2;
  }
  lua_pushliteral(L, "parsed");
  lua_pushinteger(L, outcome.phrase.production->number);
  push_value(engine, outcome.phrase.value, start);
  push_value(engine, outcome.phrase.marks, NULL);
  return 4;
}

const luaL_Reg PARSING_METHODS[] = {{"syntax", syntax},      {"type_named", named},
                                    {"locate", locate},      {"automaton", automaton},
                                    {"parse", parse_tokens}, {0}};
