#include "parse/tree.h"

#include "value/compare.h"
#include "value/list.h"

static Value build(Heap *heap, const Production *production, const Value *values, size_t count) {
  const Case *constructor = production->constructor;
  switch (production->build) {
  case BUILD_CASE:
    return heap_case(heap, constructor->shape->id, constructor->origin->id, values, count);
  case BUILD_OPTION: return count ? heap_some(heap, values[0]) : heap->none;
  case BUILD_LIST: return list_from_array(heap, values, count);
  case BUILD_APPEND: return list_append(heap, values[0], values[1]);
  case BUILD_TUPLE: return heap_items(heap, KIND_TUPLE, values, count);
  default: return count ? values[0] : heap->none;
  }
}

static Value value_of(Text *text, const Tree *tree) {
  Heap *heap = &text->spec->heap;
  const Production *production = tree->production;
  size_t total = 0, count = 0;
  for (int i = 0; i < production->parts.count; i++) total += (size_t)production->yields[i];
  Value *values = heap_words(heap, total);
  for (int i = 0; i < production->parts.count; i++) {
    const Tree *child = tree->children[i];
    for (int index = 0; index < production->yields[i]; index++, count++)
      values[count] = child->production
                          ? child->value
                          : text->capture(text->host, child->first, production->parts.at[i], index,
                                          production->types.at[count]);
  }
  Value value = build(heap, production, values, count);
  if (production->build == BUILD_CASE && tree->first < tree->end)
    object_of(value)->position = text->tokens.at[tree->first].position;
  return value;
}

Tree *tree_evaluate(Text *text, Tree *root) {
  Arena *scratch = &text->spec->heap.scratch;
  VECTOR(Tree *) pending = {0};
  Tree *ambiguous = NULL;
  PUSH(scratch, pending, root);
  while (pending.count) {
    Tree *tree = LAST(pending);
    int before = pending.count;
    for (int i = tree->value ? 0 : tree->production->parts.count; i--;) {
      Tree *child = tree->children[i];
      if (child->production && !child->value) PUSH(scratch, pending, child);
    }
    if (pending.count > before) continue;
    pending.count--;
    if (!tree->value) tree->value = value_of(text, tree);
    if (tree->rival && !ambiguous) ambiguous = tree;
  }
  return ambiguous;
}

// The index of the only child in which two trees differ, or -1.
static int only_difference(Heap *heap, const Tree *left, const Tree *right) {
  if (left->production != right->production) return -1;
  int found = -1;
  for (int i = 0; i < left->production->parts.count; i++) {
    const Tree *one = left->children[i], *other = right->children[i];
    if (one->end != other->end) return -1;
    if (!one->production || one == other) continue;
    if (one->production == other->production && value_equal(heap, one->value, other->value))
      continue;
    if (found >= 0) return -1;
    found = i;
  }
  return found;
}

void trees_narrow(Text *text, Tree *readings[2]) {
  for (int index; (index = only_difference(&text->spec->heap, readings[0], readings[1])) >= 0;)
    for (int i = 0; i < 2; i++) readings[i] = readings[i]->children[index];
}
