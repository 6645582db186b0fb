#include "lua/read_el.h"

#include <lauxlib.h>
#include <string.h>

#include "validate/dataflow.h"

// Each function reads the table on top of the stack, and leaves it there.
typedef struct Reader {
  lua_State *L;
  Spec *spec;
  Arena *scratch;
  uint32_t file;
  int depth;
} Reader;

static uint32_t read_integer(Reader *reader, const char *field) {
  lua_getfield(reader->L, -1, field);
  uint32_t integer = (uint32_t)lua_tointeger(reader->L, -1);
  lua_pop(reader->L, 1);
  return integer;
}

// NULL if there is none. The table keeps the string alive.
static const char *read_string(Reader *reader, const char *field, size_t *length) {
  lua_getfield(reader->L, -1, field);
  const char *string = lua_tolstring(reader->L, -1, length);
  lua_pop(reader->L, 1);
  return string;
}

// The index of a field's string among the choices, which end in NULL; 0 if the field is missing.
static int read_choice(Reader *reader, const char *field, const char *const *choices) {
  const char *string = read_string(reader, field, NULL);
  for (int i = 0; string && choices[i]; i++)
    if (choices[i][0] == string[0] && strcmp(choices[i], string) == 0) return i;
  return 0;
}

static const Symbol *read_symbol(Reader *reader, const char *field, bool of_function) {
  size_t length = 0;
  const char *string = read_string(reader, field, &length);
  if (!string) return NULL;
  if (!of_function) return spec_symbol(reader->spec, string, length);
  Buffer name = {.arena = reader->scratch};
  buffer_add_char(&name, '$');
  buffer_add_bytes(&name, string, length);
  return spec_symbol(reader->spec, name.bytes, name.length);
}

static const Symbol *read_literal(Reader *reader) {
  size_t length = 0;
  const char *string = read_string(reader, "text", &length);
  Symbol *literal = arena_allocate(reader->scratch, sizeof *literal + length + 1);
  literal->length = length;
  memcpy(literal->text, string, length);
  return literal;
}

static void read_text(Reader *reader, El *el) {
  ElKind kind = el->kind;
  bool of_function = kind == EL_CALL || kind == EL_FUNCTION || kind == EL_SIGNATURE;
  el->text = kind == EL_TEXT || kind == EL_NUMBER ? read_literal(reader)
                                                  : read_symbol(reader, "text", of_function);
  if (kind != EL_ATOM && kind != EL_INFIX && kind != EL_PREFIX && kind != EL_BRACKET) return;
  el->atom = el_atom(reader->spec, el->text);
  if (lua_getfield(reader->L, -1, "current") != LUA_TNIL) el->spelling = SPELLING_CURRENT;
  lua_pop(reader->L, 1);
}

static Els read_nodes(Reader *reader);

#define EL_NAME_OF(kind, name, format) name,

static El *read_node(Reader *reader) {
  static const char *const KINDS[] = {EL_KINDS(EL_NAME_OF) NULL};
  El *el = NEW(reader->scratch, El);
  el->kind = read_choice(reader, "kind", KINDS);
  el->place = (Place){reader->file, read_integer(reader, "at")};
  if (++reader->depth > MAX_EL_DEPTH)
    raise_error(&reader->spec->errors, el->place, "this is nested more than %d levels deep",
                MAX_EL_DEPTH);
  read_text(reader, el);
  el->parts = read_nodes(reader);
  reader->depth--;
  return el;
}

static Els read_nodes(Reader *reader) {
  int count = (int)lua_rawlen(reader->L, -1);
  Els nodes = {NEW_ARRAY(reader->scratch, El *, count), count, count};
  for (int i = 0; i < count; i++) {
    lua_rawgeti(reader->L, -1, i + 1);
    nodes.at[i] = read_node(reader);
    lua_pop(reader->L, 1);
  }
  return nodes;
}

static Els read_list(Reader *reader, const char *field) {
  Els nodes = lua_getfield(reader->L, -1, field) == LUA_TTABLE ? read_nodes(reader) : (Els){0};
  lua_pop(reader->L, 1);
  return nodes;
}

static Definition *read_definition(Reader *reader);

static void read_members(Reader *reader, Definition *definition) {
  lua_State *L = reader->L;
  int count = lua_getfield(L, -1, "members") == LUA_TTABLE ? (int)lua_rawlen(L, -1) : 0;
  for (int i = 1; i <= count; i++) {
    lua_rawgeti(L, -1, i);
    PUSH(reader->scratch, definition->members, read_definition(reader));
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
}

static Definition *read_definition(Reader *reader) {
  // In the order of DefinitionKind and of Provider.
  static const char *const KINDS[] = {"rule",      "def", "dec",     "syntax", "relation",
                                      "rulegroup", "var", "forward", "table",  NULL};
  static const char *const MODIFIERS[] = {"", "tbl", "builtin", "extern", NULL};
  Definition *definition = NEW(reader->scratch, Definition);
  DefinitionKind kind = definition->kind = read_choice(reader, "kind", KINDS);
  definition->place = (Place){reader->file, read_integer(reader, "at")};
  bool of_function = kind == DEFINITION_DEF || kind == DEFINITION_DEC || kind == DEFINITION_TABLE;
  definition->name = read_symbol(reader, "name", of_function);
  definition->label = read_symbol(reader, "label", false);
  definition->provider = read_choice(reader, "modifier", MODIFIERS);
  definition->type_parameters = read_list(reader, "type_parameters");
  definition->arguments = read_list(reader, "arguments");
  definition->premises = read_list(reader, "premises");
  definition->hints = read_list(reader, "hints");
  if (lua_getfield(reader->L, -1, "body") == LUA_TTABLE) definition->body = read_node(reader);
  lua_pop(reader->L, 1);
  read_members(reader, definition);
  return definition;
}

// Pushes a copy of the table at `index`, which the caller pops.
static Reader start_reading(lua_State *L, int index, Spec *spec) {
  luaL_checktype(L, index, LUA_TTABLE);
  luaL_checkstack(L, MAX_EL_DEPTH + LUA_MINSTACK, NULL);
  lua_pushvalue(L, index);
  return (Reader){.L = L, .spec = spec, .scratch = &spec->heap.scratch};
}

static El *read_tree(lua_State *L, int tree, Spec *spec) {
  Reader reader = start_reading(L, tree, spec);
  El *el = read_node(&reader);
  lua_pop(L, 1);
  return el;
}

Definition *load_definition(lua_State *L, int tree, Spec *spec) {
  Reader reader = start_reading(L, tree, spec);
  reader.file = read_integer(&reader, "file");
  Definition *definition = read_definition(&reader);
  lua_pop(L, 1);
  return definition;
}

Type *load_type(lua_State *L, int tree, Spec *spec) {
  return elaborate_type(spec, read_tree(L, tree, spec));
}

Rule *load_expression(lua_State *L, int tree, Spec *spec, Type *expected, Arena *arena) {
  Draft draft = elaborate_expression(spec, read_tree(L, tree, spec), expected);
  return resolve_dataflow(spec, &draft.rule, arena);
}
