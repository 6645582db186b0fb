#include "specialise/path.h"

#include "value/collect.h"

// Each failed guard of an instruction makes the next more patient, and this many end the search.
enum { MAX_MISSES = 256 };

struct Kept {
  Root root;
  Kept *older;
};

void interrupt(Path *path, Interruption interruption) {
  path->interruption = interruption;
  longjmp(path->trap, 1);
}

Root *keep(Specialiser *specialiser, Value value) {
  Kept *kept = NEW(&specialiser->arena, Kept);
  *kept = (Kept){{.value = value}, specialiser->kept};
  heap_link(specialiser->machine->heap, &kept->root);
  specialiser->kept = kept;
  specialiser->room_to_keep--;
  return &kept->root;
}

void release_kept(Specialiser *specialiser) {
  for (Kept *kept = specialiser->kept; kept; kept = kept->older) heap_unlink(&kept->root);
}

Value classified(Path *path, Value value) {
  return classify(path->heap, &path->specialiser->serials, value);
}

// Levels

Value new_level(Heap *heap, Routine *routine, Value caller, const Word *call) {
  size_t size = LEVEL_SLOTS + (size_t)routine->frame_size;
  Object *level = heap_object(heap, KIND_PRIVATE, size, size);
  memset(level->item, 0, size * sizeof(Value));
  level->item[LEVEL_CALLER] = caller;
  level->item[LEVEL_CALL] = disguise(call);
  level->item[LEVEL_ROUTINE] = disguise(routine);
  level->item[LEVEL_DEPTH] = small_value(caller ? level_number(caller, LEVEL_DEPTH) + 1 : 0);
  level->item[LEVEL_TAIL_CALLS] = small_value(0);
  return (Value)level;
}

Value get_slot(Path *path, int slot) {
  return meaning(path, item_of(path->level, LEVEL_SLOTS + (size_t)slot));
}

void set_slot(Path *path, int slot, Value value) {
  classified(path, value);
  if (path->shared) path->level = heap_replace(path->heap, path->level, LEVEL_SLOTS + slot, value);
  object_of(path->level)->item[LEVEL_SLOTS + slot] = value;
  path->shared = false;
}

// Facts

static void index_fact(Specialiser *specialiser, const Fact *fact) {
  table_set(&specialiser->index_arena, &specialiser->index, object_of(fact->key), (void *)fact);
}

void index_facts(Path *path) {
  Specialiser *specialiser = path->specialiser;
  if (specialiser->indexed == path->at.facts) return;
  arena_reset(&specialiser->index_arena);
  specialiser->index = (Table){0};
  specialiser->indexed = NULL;
  for (const Fact *fact = path->at.facts; fact; fact = fact->older) index_fact(specialiser, fact);
  specialiser->indexed = path->at.facts;
}

static void learn(Path *path, Value key, Value value) {
  Specialiser *specialiser = path->specialiser;
  Fact *fact = NEW(&specialiser->arena, Fact);
  *fact = (Fact){key, keep(specialiser, value), path->at.facts};
  index_fact(specialiser, fact);
  specialiser->indexed = path->at.facts = fact;
}

static Value recall(Path *path, Value key) {
  const Fact *fact = key ? table_get(&path->specialiser->index, object_of(key)) : NULL;
  return fact ? fact->value->value : NO_VALUE;
}

// The key of a hole's meaning is the hole. That of a holder has a tag that no hole has. Objects
// move, so only the partial ones, which have names, have a key.
static Value holder_key(Value value) {
  if (is_hole(value)) return value ^ 2;
  if (is_partial(value)) return (Value)object_of(value)->hash << 3;
  return is_object(value) ? NO_VALUE : value;
}

Value meaning(Path *path, Value value) {
  Value known = is_hole(value) ? recall(path, value) : NO_VALUE;
  return known ? known : value;
}

void learn_meaning(Path *path, Value hole, Value value) { learn(path, hole, value); }

void learn_holder(Path *path, Value value, Value hole) {
  if (holder_key(value)) learn(path, holder_key(value), hole);
}

// Registers. One that no code has written yet is empty, unless its value can be foreseen.

static Value *registers(Path *path) { return path->machine->stack + path->machine->frame->base; }

static Value foreseen(Path *path, Value value) {
  if (!is_hole(value)) return value;
  return registers(path)[hole_register(value)] ? hole_value(value, registers(path)) : NO_VALUE;
}

Value sample(Path *path, Value value) {
  Value sampled = foreseen(path, value);
  if (!sampled) interrupt(path, PAUSE);
  return sampled;
}

int new_registers(Path *path, int count) {
  int first = path->at.registers, end = first + count;
  if (end > MAX_REGISTERS) interrupt(path, STOP);
  Routine *routine = &path->at.unit->routine;
  machine_reserve(path->machine, path->machine->frame->base + (size_t)end);
  if (end > routine->frame_size) routine->frame_size = end;
  memset(registers(path) + first, 0, (size_t)count * sizeof(Value));
  path->at.registers = end;
  return first;
}

// Code

static void check_room(Path *path, int words) {
  const Specialiser *specialiser = path->specialiser;
  if (specialiser->exits - specialiser->next < words + EXIT_WORDS) interrupt(path, STOP);
}

Word *reserve(Path *path, int words) {
  check_room(path, words);
  return (path->specialiser->next += words) - words;
}

Word *reserve_exit(Path *path, int words) {
  check_room(path, words);
  return path->specialiser->exits -= words;
}

void put_wide(Word *operand, const void *pointer) { memcpy(operand, &pointer, sizeof pointer); }

// An instruction that writes a new register, with an operand of two words. Returns the hole.
static Value emit_definition(Path *path, Opcode opcode, Value operand) {
  int index = new_registers(path, 1);
  Word *code = reserve(path, 2 + WIDE);
  code[0] = (Word)opcode;
  code[1] = index;
  put_wide(code + 2, object_of(operand));
  return register_hole(index);
}

static Value kept_operand(Path *path, Value value) { return (Value)keep(path->specialiser, value); }

// Emits the code that builds a partial value, and returns the hole that holds it. Leaves others.
static Value build(Path *path, Value value) {
  if (!is_partial(value)) return value;
  Value hole = recall(path, holder_key(value));
  if (hole) return hole;
  Object *template = object_like(path->heap, object_of(value), body_words(object_of(value)));
  for (size_t i = 0; i < body_words(template); i++)
    template->item[i] = build(path, item_of(value, i));
  hole = emit_definition(path, OP_FILL, kept_operand(path, (Value) template));
  learn_holder(path, value, hole);
  return hole;
}

int load(Path *path, Value value) {
  value = build(path, value);
  if (is_hole(value) && hole_item(value) < 0) return hole_register(value);
  Value hole = recall(path, holder_key(value));
  if (hole) return hole_register(hole);
  if (is_hole(value))
    hole = emit_definition(path, OP_FETCH, value);
  else if (value && is_object(value))
    hole = emit_definition(path, OP_KEPT, kept_operand(path, value));
  else
    hole = emit_definition(path, OP_CONSTANT, value);
  registers(path)[hole_register(hole)] = foreseen(path, value);
  learn_holder(path, value, hole);
  return hole_register(hole);
}

// Points

Point *new_point(Path *path, int patience) {
  Point *point = NEW(&path->specialiser->arena, Point);
  *point = (Point){path->at, keep(path->specialiser, path->level), .patience = patience};
  path->shared = true;
  return point;
}

void move_point(Path *path, Point *point, int patience) {
  point->progress = path->at;
  point->patience = patience;
  // The collector must take the root for a new one.
  heap_unlink(point->level);
  point->level->value = path->level;
  heap_link(path->heap, point->level);
}

static void put_exit(Word *code, const Point *point) {
  code[0] = OP_EXIT;
  put_wide(code + 1, point);
}

// check_room has left room for this.
void emit_exit(Path *path, const Point *point) {
  put_exit(path->specialiser->next, point);
  path->specialiser->next += EXIT_WORDS;
}

Word *side_exit(Path *path, const Word *pc, int sunk) {
  int misses = pc == path->at.pc ? path->at.misses + 1 : 0;
  int patience = path->machine->options.specialise == SPECIALISE_ALWAYS ? 1 : EXIT_PATIENCE;
  Point *point = new_point(path, misses > MAX_MISSES ? NEVER : patience + misses / 4);
  point->progress.pc = pc;
  point->progress.misses = misses;
  Word *code = reserve_exit(path, (sunk ? 2 : 0) + EXIT_WORDS);
  if (sunk) {
    code[0] = OP_RISE;
    code[1] = sunk;
  }
  put_exit(sunk ? code + 2 : code, point);
  return code;
}

Word *reserve_site(Path *path, int words, int skipped) {
  Point *point = new_point(path, NEVER);
  Word *code = reserve(path, words);
  point->site = code + skipped + 1;
  point->older = path->specialiser->sites;
  path->specialiser->sites = point;
  return code;
}

// A test jumps if it does not hold. So where it is expected not to, it jumps over a jump.
void emit_guard(Path *path, Opcode test, int subject, Value operand, int words, bool holds) {
  const Word *exit = side_exit(path, path->at.pc, 0);
  Word *code = reserve(path, 3 + words + (holds ? 0 : 2)), *after = code + 3 + words;
  code[0] = (Word)test;
  code[1] = (Word)((holds ? exit : after + 2) - (code + 1));
  code[2] = subject;
  if (words == WIDE)
    put_wide(code + 3, object_of(operand));
  else
    code[3] = (Word)operand;
  if (holds) return;
  after[0] = OP_JUMP;
  after[1] = (Word)(exit - (after + 1));
}
