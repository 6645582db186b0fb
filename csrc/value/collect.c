#include "value/collect.h"

#include <stdlib.h>
#include <string.h>

#include "base/pages.h"

#ifdef P4SPECTEC_STRESS_GC
enum { STRESS = 1 };
#else
enum { STRESS = 0 };
#endif

enum {
  // How much may grow old between major collections, beyond what survived the last.
  OLD_SLACK = 16 * 1024 * 1024,
  STRESS_MAJOR_PERIOD = 256,
  STRESS_MAX_ROOT_SIZE = 32 * 1024,
};

void heap_link(Heap *heap, Root *root) {
  root->previous = &heap->young_roots;
  root->next = heap->young_roots.next;
  root->next->previous = root->previous->next = root;
}

void heap_unlink(Root *root) {
  root->previous->next = root->next;
  root->next->previous = root->previous;
}

void heap_remember(Heap *heap, Value holder) {
  heap->remembered = heap_pair(heap, KIND_PRIVATE, holder, heap->remembered);
}

static inline Value evacuate(Heap *heap, Value value) {
  if (!is_object(value) || !value) return value;
  Object *object = object_of(value);
  if (object->space == heap->old.mark || object->space == SPACE_PERMANENT) return value;
  Value *words = (Value *)object;
  if (object->kind == KIND_MOVED) return words[1];
  size_t count = HEADER_WORDS + body_words(object);
  Value *copy = (Value *)heap->old.next;
  heap->old.next += count * sizeof(Value);
  memcpy(copy, words, count * sizeof(Value));
  ((Object *)copy)->space = heap->old.mark;
  object->kind = KIND_MOVED;
  return words[1] = (Value)copy;
}

void heap_visit(Heap *heap, Value *places, size_t count) {
  for (size_t i = 0; i < count; i++) places[i] = evacuate(heap, places[i]);
}

static void scan_from(Heap *heap, char *next) {
  while (next < heap->old.next) {
    Object *object = (Object *)next;
    size_t words = body_words(object);
    if (holds_values(object)) heap_visit(heap, object->item, words);
    next += (HEADER_WORDS + words) * sizeof(Value);
  }
}

static void visit_ring(Heap *heap, Root *ring) {
  for (Root *root = ring->next; root != ring; root = root->next) heap_visit(heap, &root->value, 1);
}

static void age_roots(Heap *heap) {
  Root *young = &heap->young_roots, *old = &heap->old_roots;
  if (young->next == young) return;
  young->previous->next = old->next;
  old->next->previous = young->previous;
  old->next = young->next;
  young->next->previous = old;
  young->previous = young->next = young;
}

static void visit_remembered(Heap *heap) {
  for (Value link = heap->remembered; link; link = item_of(link, 1)) {
    Object *holder = object_of(item_of(link, 0));
    heap_visit(heap, holder->item, body_words(holder));
  }
}

static size_t old_size(const Heap *heap) {
  return heap->old.start ? (size_t)(heap->old.next - heap->old.start) : 0;
}

static bool needs_major(const Heap *heap) {
  if (STRESS && heap->collections % STRESS_MAJOR_PERIOD == 0) return true;
  return old_size(heap) >= heap->old.budget ||
         heap->young.size > (size_t)(heap->old.end - heap->old.next);
}

// Pages that are never touched cost nothing, so the block can be generous.
static void open_old_space(Heap *heap) {
  size_t size = 2 * (old_size(heap) + heap->young.size) + OLD_SLACK;
  char *block = allocate_pages(size);
  if (!block) raise_out_of_memory(heap->errors);
  Space mark = heap->old.mark == SPACE_OLD_EVEN ? SPACE_OLD_ODD : SPACE_OLD_EVEN;
  heap->old = (OldSpace){block, block, block + size, 0, mark};
}

void heap_collect(Heap *heap, void (*visit_roots)(void *context), void *context, size_t root_size) {
  char *abandoned = heap->old.start;
  size_t size_before = old_size(heap);
  heap->major = needs_major(heap);
  if (heap->major) open_old_space(heap);
  char *first_copy = heap->old.next;

  if (heap->major)
    visit_ring(heap, &heap->old_roots);
  else
    visit_remembered(heap);
  visit_ring(heap, &heap->young_roots);
  visit_roots(context);
  scan_from(heap, first_copy);

  if (heap->major) {
    free(abandoned);
    heap->old.budget = 2 * old_size(heap) + OLD_SLACK;
  }
  if (old_size(heap) > size_before) heap->promoted += old_size(heap) - size_before;
  heap->remembered = NO_VALUE;
  heap->collections++;
  age_roots(heap);
  arena_reset(&heap->scratch);
  bool stressed = STRESS && root_size < STRESS_MAX_ROOT_SIZE;
  heap_empty_nursery(heap, stressed ? 0 : 2 * root_size);
  heap->wants_collection = stressed;
}
