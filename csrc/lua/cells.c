// Cells: Lua data in a field of a record, as a map from texts to maps between extern values. A cell
// holds its data in an array, which is empty once it is erased. Another field may hold a stamp.
#include "lang/collection.h"
#include "lua/convert.h"
#include "value/list.h"
#include "value/map.h"

// The types, which `cells` has checked. It is the upvalue of the functions below.
typedef struct Layout {
  Engine *engine;
  Type *record;
  size_t field, stamp;
  const Case *space_pair, *cell_set, *cell_pair;
  int key_type, data_type;
} Layout;

// They are methods, which ignore their object. Their arguments begin with these.
enum { RECORD = 2, SPACE, KEY };

typedef struct Access {
  const Layout *layout;
  Heap *heap;
  Value record, space, cells;
} Access;

static Access open_space(lua_State *L) {
  const Layout *layout = lua_touserdata(L, lua_upvalueindex(1));
  Engine *engine = layout->engine;
  Heap *heap = &engine->spec.heap;
  engine_enter(engine, L);
  size_t length;
  const char *name = luaL_checklstring(L, SPACE, &length);
  Value record = read_value(engine, RECORD, layout->record, &(Path){.name = "the record"});
  Value space = heap_text(heap, name, length);
  Value set = map_find(heap, item_of(item_of(record, layout->field), 0), space);
  return (Access){layout, heap, record, space, set ? item_of(set, 0) : heap->empty_list};
}

static int push_with_cells(const Access *access, Value cells, int box) {
  const Layout *layout = access->layout;
  Heap *heap = access->heap;
  Value set = build_case(heap, layout->cell_set, &cells);
  Value spaces = item_of(access->record, layout->field);
  Value pair = build_case(heap, layout->space_pair, (Value[]){access->space, set});
  spaces = heap_replace(heap, spaces, 0, map_put(heap, item_of(spaces, 0), pair));
  push_into(layout->engine, heap_replace(heap, access->record, layout->field, spaces),
            layout->record, box);
  return 1;
}

static Value read_key(const Access *access) {
  Value frozen = freeze(access->layout->engine, KEY, &(Path){.name = "the key"});
  return as_extern(access->heap, frozen, access->layout->key_type);
}

// Returns NO_VALUE for an empty cell.
static Value find_data(const Access *access, Value key) {
  Value cell = map_find(access->heap, access->cells, key);
  Value array = cell ? item_of(cell, 0) : NO_VALUE;
  return array && is_list(array) && size_of(array) ? list_at(array, 0) : NO_VALUE;
}

static int push_with_data(const Access *access, Value key, Value data, int box) {
  Heap *heap = access->heap;
  Value array = data ? heap_items(heap, KIND_LIST, &data, 1) : heap->empty_list;
  Value cell = as_extern(heap, array, access->layout->data_type);
  Value pair = build_case(heap, access->layout->cell_pair, (Value[]){key, cell});
  return push_with_cells(access, map_put(heap, access->cells, pair), box);
}

// read(record, space, key)
static int read_cell(lua_State *L) {
  Access access = open_space(L);
  Value data = find_data(&access, read_key(&access));
  if (data)
    push_thawed(access.layout->engine, data);
  else
    lua_pushnil(L);
  return 1;
}

// write(record, space, key, data, box?)
static int write_cell(lua_State *L) {
  Access access = open_space(L);
  Value data = lua_isnoneornil(L, KEY + 1)
                   ? NO_VALUE
                   : freeze(access.layout->engine, KEY + 1, &(Path){.name = "the data"});
  return push_with_data(&access, read_key(&access), data, KEY + 2);
}

// clear(record, space, box?)
static int clear_space(lua_State *L) {
  Access access = open_space(L);
  return push_with_cells(&access, access.heap->empty_list, SPACE + 1);
}

// add(record, space, key, box, ...) adds integers to those of a table, in the order of its keys. It
// gives nothing if the cell has no such table, or if a sum would be large or negative.
static int add_to_cell(lua_State *L) {
  enum { INTO = KEY + 1 };
  Access access = open_space(L);
  Value key = read_key(&access), table = find_data(&access, key);
  size_t count = (size_t)(lua_gettop(L) - INTO);
  if (!table || !has_kind(table, KIND_TUPLE) || size_of(table) != count) return 0;
  Object *sums = heap_object(access.heap, KIND_TUPLE, count, count);
  for (size_t i = 0; i < count; i++) {
    Value pair = item_of(table, i), old = item_of(pair, 1);
    lua_Integer amount =
        lua_isinteger(L, INTO + 1 + (int)i) ? lua_tointeger(L, INTO + 1 + (int)i) : -1;
    if (!is_small(old) || amount < 0 || amount > SMALL_MAX - small_of(old)) return 0;
    sums->item[i] = heap_replace(access.heap, pair, 1, small_value(small_of(old) + amount));
  }
  return push_with_data(&access, key, (Value)sums, INTO);
}

// restamp(record, stamp, box?) also gives the old stamp.
static int restamp(lua_State *L) {
  const Layout *layout = lua_touserdata(L, lua_upvalueindex(1));
  Engine *engine = layout->engine;
  engine_enter(engine, L);
  Value record = read_value(engine, RECORD, layout->record, &(Path){.name = "the record"});
  Value stamp = small_value(luaL_checkinteger(L, RECORD + 1) & SMALL_MAX);
  push_into(engine, heap_replace(&engine->spec.heap, record, layout->stamp, stamp), layout->record,
            RECORD + 2);
  push_value(engine, item_of(record, layout->stamp), NULL);
  return 2;
}

static const Case *pair_of_map(Spec *spec, Type *map) {
  const Case *set = set_case(spec, map);
  return set ? pair_case(spec, set_element(spec, set)) : NULL;
}

// Returns -1 for any other type.
static int extern_type(Spec *spec, Type *type) {
  type = type_expand(spec, type);
  return type->kind == TYPE_NAMED && type->def->form == FORM_EXTERN ? type->def->id : -1;
}

// Gives the type of the field whose name is at `name`, or NULL.
static Type *find_field(const Layout *layout, int name, size_t *index) {
  const Fields *fields = layout->record ? type_fields(&layout->engine->spec, layout->record) : NULL;
  int found = field_named(layout->engine->L, fields, name);
  *index = (size_t)found;
  return found < 0 ? NULL : fields->at[found].type;
}

static bool find_layout(Layout *layout, int name) {
  Spec *spec = &layout->engine->spec;
  Type *spaces = find_field(layout, name, &layout->field);
  layout->space_pair = spaces ? pair_of_map(spec, spaces) : NULL;
  if (!layout->space_pair) return false;
  Types slots = layout->space_pair->slots;
  layout->cell_set = set_case(spec, slots.at[1]);
  layout->cell_pair = pair_of_map(spec, slots.at[1]);
  if (!layout->cell_pair || type_expand(spec, slots.at[0])->kind != TYPE_TEXT) return false;
  layout->key_type = extern_type(spec, layout->cell_pair->slots.at[0]);
  layout->data_type = extern_type(spec, layout->cell_pair->slots.at[1]);
  return layout->key_type >= 0 && layout->data_type >= 0;
}

// cells(record, field, stamp) gives a table of the methods above, for records of that type. It has
// `restamp` only if they have such a field for numbers.
int open_cells(lua_State *L) {
  static const luaL_Reg FUNCTIONS[] = {{"read", read_cell},
                                       {"write", write_cell},
                                       {"clear", clear_space},
                                       {"add", add_to_cell},
                                       {0}};
  const Handle *record = enter_handle(L, 1);
  Layout found = {.engine = record->engine, .record = record->type};
  luaL_argcheck(L, find_layout(&found, 2), 2, "no map of maps of extern values");
  Spec *spec = &found.engine->spec;
  Type *stamp = find_field(&found, 3, &found.stamp);
  lua_newtable(L);
  Layout *layout = lua_newuserdatauv(L, sizeof *layout, 1);
  *layout = found;
  // The handle keeps the engine.
  lua_pushvalue(L, 1);
  lua_setiuservalue(L, -2, 1);
  if (stamp && type_includes(spec, stamp, type_primitive(spec, TYPE_NAT))) {
    lua_pushvalue(L, -1);
    lua_pushcclosure(L, restamp, 1);
    lua_setfield(L, -3, "restamp");
  }
  luaL_setfuncs(L, FUNCTIONS, 1);
  return 1;
}
