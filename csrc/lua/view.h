// Views let Lua take the cases of one variant for its own data: a case that holds a number is that
// number, and one that holds named parts is like a table. lua/p4spectec/arch/values.lua says in
// which slots each case keeps what.
//
// `define` checks those slots against the types of the cases, so all that is built here has the
// variant's type. A case without a view is opaque.
#ifndef P4SPECTEC_LUA_VIEW_H
#define P4SPECTEC_LUA_VIEW_H

#include "lua/convert.h"
#include "value/list.h"

// Slots count from 1, and 0 is none.
typedef struct View {
  const Symbol *kind;
  int truth, number, width, limit, name, valid, fields, elements, inner, label;
  // A field is a case with its name and its value in these slots. The list of them may be the one
  // slot of another case.
  int field_name, field_value;
  bool fields_wrapped;
  bool is_signed, holds_bits, is_spelled;
  // How many bits a scalar without a width counts for.
  int bits;
  Value unlabeled;
} View;

static inline Value slot_of(Value value, int slot) { return item_of(value, (size_t)slot - 1); }

static inline Value with_slot(Engine *engine, Value value, int slot, Value part) {
  if (slot_of(value, slot) == part) return value;
  return heap_replace(&engine->spec.heap, value, (size_t)slot - 1, part);
}

static inline const View *view_of(const Engine *engine, Value value) {
  int shape = object_of(value)->shape;
  return &engine->views[shape < engine->view_count ? shape : 0];
}

// Takes off what only wraps a value.
static inline const View *unwrapped(const Engine *engine, Value *value) {
  const View *view = view_of(engine, *value);
  for (; view->inner; view = view_of(engine, *value)) *value = slot_of(*value, view->inner);
  return view;
}

static inline uint64_t width_of(Value value, int slot) {
  Value width = slot_of(value, slot);
  return !is_small(width) ? UINT32_MAX : small_of(width) < 0 ? 0 : (uint64_t)small_of(width);
}

static inline Value fields_of(const View *view, Value value) {
  Value fields = slot_of(value, view->fields);
  return view->fields_wrapped ? item_of(fields, 0) : fields;
}

static inline size_t member_count(const View *view, Value value) {
  if (view->fields) return size_of(fields_of(view, value));
  return view->elements ? size_of(slot_of(value, view->elements)) : 0;
}

static inline Value member_at(const View *view, Value value, size_t index) {
  if (view->elements) return list_at(slot_of(value, view->elements), index);
  return slot_of(list_at(fields_of(view, value), index), view->field_value);
}

// Enters the engine of the handle or variable at `index`, and gives its value of the variant.
Value check_viewed(lua_State *L, int index, Engine **engine);
// Pushes one of the functions that `set_helpers` was given.
void push_helper(lua_State *L, const char *name);

// The key is a field's name, or an element's index from 0. Returns NO_VALUE if there is none.
Value view_member(Engine *engine, Value value, int key);
// Pushes a scalar as Lua's own, or nil for an opaque value. Returns false for a composite one.
bool push_scalar(Engine *engine, Value value);
// A value like `model`, made from the Lua data at `data`. Both indices are absolute.
Value view_like(Engine *engine, Value model, int data);
// Returns NO_VALUE if there is no such member.
Value view_set(Engine *engine, Value value, int key, int data);
Value view_replace(Engine *engine, Value value, int key, Value member);

extern const luaL_Reg VIEW_FUNCTIONS[], BIT_FUNCTIONS[];

#endif
