#include "value/heap.h"

#include <stdlib.h>
#include <string.h>

#include "base/pages.h"

struct Chunk {
  Chunk *next;
  size_t size;
  char bytes[];
};

// The nursery is one chunk, and what overflows before the next chance to collect goes to a second.
// The stress build keeps no spare ones, so that a sanitizer sees every stale pointer.
#ifdef P4SPECTEC_STRESS_GC
enum { CHUNK_SIZE = 1024, NURSERY_SIZE = 0, SPARE_CHUNKS = 0 };
#else
enum { CHUNK_SIZE = LARGE_PAGE - sizeof(Chunk), NURSERY_SIZE = CHUNK_SIZE, SPARE_CHUNKS = 2 };
#endif

void heap_open(Heap *heap, Arena *permanent, Table *symbols) {
  heap->errors = heap->scratch.errors = permanent->errors;
  heap->permanent = permanent;
  heap->shapes = (Shapes){.arena = permanent, .symbols = symbols};
  heap->young.budget = NURSERY_SIZE;
  heap->old.mark = SPACE_OLD_EVEN;
  heap->young_roots.previous = heap->young_roots.next = &heap->young_roots;
  heap->old_roots.previous = heap->old_roots.next = &heap->old_roots;
  mpz_init(heap->accumulator);
  check_free_memory(heap->errors, ACCUMULATOR_LIMBS * sizeof(mp_limb_t));
  mpz_realloc2(heap->accumulator, (mp_bitcnt_t)ACCUMULATOR_LIMBS * GMP_NUMB_BITS);
  heap->none = heap_constant(heap, heap_items(heap, KIND_OPTION, NULL, 0));
  heap->empty_list = heap_constant(heap, heap_items(heap, KIND_LIST, NULL, 0));
}

static void free_chunks(Chunk *chunk) {
  while (chunk) {
    Chunk *next = chunk->next;
    free(chunk);
    chunk = next;
  }
}

void heap_close(Heap *heap) {
  if (!heap->permanent) return;
  free_chunks(heap->young.chunks);
  free_chunks(heap->young.spare);
  free(heap->old.start);
  arena_free(&heap->scratch);
  mpz_clear(heap->accumulator);
}

static Chunk *take_chunk(Heap *heap, size_t size) {
  Chunk *chunk = heap->young.spare;
  if (chunk && size == CHUNK_SIZE) {
    heap->young.spare = chunk->next;
    return chunk;
  }
  chunk = allocate_pages(sizeof *chunk + size);
  if (!chunk) raise_out_of_memory(heap->errors);
  chunk->size = size;
  return chunk;
}

void *heap_refill(Heap *heap, size_t size) {
  Nursery *young = &heap->young;
  Chunk *chunk = take_chunk(heap, size > CHUNK_SIZE ? size : CHUNK_SIZE);
  chunk->next = young->chunks;
  young->chunks = chunk;
  young->next = chunk->bytes + size;
  young->end = chunk->bytes + chunk->size;
  young->size += chunk->size;
  if (young->size > young->budget) heap->wants_collection = true;
  return chunk->bytes;
}

void heap_empty_nursery(Heap *heap, size_t least_budget) {
  Nursery *young = &heap->young;
  Chunk *chunk = young->chunks;
  *young = (Nursery){.spare = young->spare};
  young->budget = least_budget > NURSERY_SIZE ? least_budget : NURSERY_SIZE;
  for (int kept = 0; chunk;) {
    Chunk *next = chunk->next;
    if (chunk->size == CHUNK_SIZE && kept < SPARE_CHUNKS) {
      chunk->next = young->spare;
      young->spare = chunk;
      kept++;
    } else {
      free(chunk);
    }
    chunk = next;
  }
  heap->wants_collection = false;
}

Value heap_items(Heap *heap, Kind kind, const Value *items, size_t count) {
  Object *object = heap_object(heap, kind, count, count);
  if (count) memcpy(object->item, items, count * sizeof(Value));
  return (Value)object;
}

Value heap_case(Heap *heap, int shape, int origin, const Value *slots, size_t count) {
  Object *object = object_of(heap_items(heap, KIND_CASE, slots, count));
  object->shape = (uint16_t)shape;
  object->origin = (uint16_t)origin;
  return (Value)object;
}

Value heap_some(Heap *heap, Value content) { return heap_items(heap, KIND_OPTION, &content, 1); }

Value heap_pair(Heap *heap, Kind kind, Value first, Value second) {
  return heap_items(heap, kind, (Value[]){first, second}, 2);
}

Value heap_replace(Heap *heap, Value value, size_t index, Value item) {
  const Object *source = object_of(value);
  Object *copy = object_of(heap_items(heap, source->kind, source->item, source->size));
  copy->shape = source->shape;
  copy->origin = source->origin;
  copy->position = source->position;
  copy->item[index] = item;
  return (Value)copy;
}

void heap_check_size(Heap *heap, size_t size) {
  if (size > MAX_SIZE)
    raise_error(heap->errors, NOWHERE, "a text or list is longer than the limit of %d", MAX_SIZE);
}

// The last word is padded with zeros, so that texts compare word by word.
static Object *blank_text(Heap *heap, size_t length) {
  heap_check_size(heap, length);
  size_t words = (length + 7) / sizeof(Value);
  Object *text = heap_object(heap, KIND_TEXT, length, words);
  if (words) text->item[words - 1] = 0;
  return text;
}

Value heap_text(Heap *heap, const char *bytes, size_t length) {
  Object *text = blank_text(heap, length);
  if (length) memcpy(text->item, bytes, length);
  return (Value)text;
}

Value heap_splice_text(Heap *heap, Value text, size_t start, size_t end, Value middle) {
  size_t inserted = size_of(middle), rest = size_of(text) - end;
  Object *result = blank_text(heap, start + inserted + rest);
  char *bytes = (char *)result->item;
  memcpy(bytes, text_of(text), start);
  memcpy(bytes + start, text_of(middle), inserted);
  memcpy(bytes + start + inserted, text_of(text) + end, rest);
  return (Value)result;
}

Value heap_constant(Heap *heap, Value value) {
  if (!value || !is_object(value) || object_of(value)->space == SPACE_PERMANENT) return value;
  size_t words = body_words(object_of(value));
  size_t size = (HEADER_WORDS + words) * sizeof(Value);
  Object *copy = memcpy(arena_allocate(heap->permanent, size), object_of(value), size);
  copy->space = SPACE_PERMANENT;
  if (holds_values(copy))
    for (size_t i = 0; i < words; i++) copy->item[i] = heap_constant(heap, copy->item[i]);
  return (Value)copy;
}
