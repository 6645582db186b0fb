// The ways into residual code, and out of it.
#include <stdlib.h>

#include "specialise/path.h"

// Short runs pay nothing: a specialiser begins only after 120 calls from the host, or many more
// from the rules.
enum { HOT = 120 * 64, HEAT_FROM_HOST = 64 };

void specialiser_open(Specialiser *specialiser, Machine *machine) {
  Arena empty = {.errors = &machine->spec->errors};
  size_t room = machine->options.max_memory / MEMORY_PER_KEPT;
  *specialiser = (Specialiser){machine, .arena = empty, .index_arena = empty,
                               .room_to_keep = room < MAX_KEPT ? (int)room : MAX_KEPT};
}

void specialiser_close(Specialiser *specialiser) {
  release_kept(specialiser);
  free(specialiser->code);
  arena_free(&specialiser->arena);
  arena_free(&specialiser->index_arena);
}

static bool has_room(const Specialiser *specialiser) {
  return specialiser->room_to_keep > 0 && specialiser->exits - specialiser->next > EXIT_WORDS;
}

// Entering

static Unit *unit_of(Specialiser *specialiser, const Routine *routine) {
  Unit *unit = table_get(&specialiser->units, routine);
  if (unit) return unit;
  unit = NEW(&specialiser->arena, Unit);
  *unit = (Unit){{.frame_size = routine->frame_size,
                  .inputs = routine->inputs,
                  .callable = routine->callable,
                  .residual = true},
                 .specialiser = specialiser};
  table_set(&specialiser->arena, &specialiser->units, routine, unit);
  return unit;
}

// A unit begins as one exit, where nothing is known of the inputs.
static bool begin_unit(Specialiser *specialiser, Unit *unit, const Word *pc) {
  Machine *machine = specialiser->machine;
  if (!specialiser->code) {
    specialiser->next = specialiser->code = malloc(CODE_WORDS * sizeof(Word));
    if (!specialiser->code) return false;
    specialiser->exits = specialiser->code + CODE_WORDS;
  }
  if (!has_room(specialiser)) return false;
  Routine *routine = machine->frame->routine;
  Path path = {specialiser,
               machine,
               machine->heap,
               {unit, pc, .registers = routine->inputs.count},
               .level = new_level(machine->heap, routine, NO_VALUE, NULL)};
  for (int i = 0; i < routine->inputs.count; i++) set_slot(&path, i, register_hole(i));
  int patience = machine->options.specialise == SPECIALISE_HOT ? EXIT_PATIENCE : 0;
  emit_exit(&path, new_point(&path, patience));
  unit->routine.code = specialiser->next - EXIT_WORDS;
  return true;
}

// Inlined calls count against no limit, so the code runs only where they could not reach one.
static bool is_far_from_limits(Machine *machine) {
  if (machine_depth(machine) + MAX_LEVELS > machine->options.max_depth ||
      machine->frame->tail_calls + MAX_TAIL_CALLS > machine->options.max_tail_calls)
    return false;
  while (machine->last_frame - machine->frame < MAX_LEVELS) machine_deepen(machine);
  return true;
}

static bool is_from_host(const Frame *frame) {
  const Callable *caller = frame[-1].routine->callable;
  return !frame->tail_calls && (!caller || caller->provider == BY_HOST);
}

const Word *specialiser_enter(Machine *machine, const Word *pc) {
  if (machine->frame->routine->specialised == ENTRY_FROM_HOST && !is_from_host(machine->frame))
    return pc;
  Specialiser *specialiser = machine->specialiser;
  if (machine->options.specialise == SPECIALISE_HOT && specialiser->heat < HOT) {
    specialiser->heat += is_from_host(machine->frame) ? HEAT_FROM_HOST : 1;
    return pc;
  }
  Unit *unit = unit_of(specialiser, machine->frame->routine);
  if (!unit->routine.code && !begin_unit(specialiser, unit, pc)) return pc;
  if (!is_far_from_limits(machine)) return pc;
  machine_reserve(machine, machine->frame->base + (size_t)unit->routine.frame_size);
  machine->frame->routine = &unit->routine;
  return unit->routine.code;
}

// Leaving

// Puts the frames of a point's levels in place of the residual frame, which is `first`. Their slots
// are in the array that is returned, and their bases count from that of the first.
static Value *unfold(Machine *machine, const Point *point, Frame *first, size_t *size) {
  Value level = point->level->value;
  int depth = level_number(level, LEVEL_DEPTH);
  *size = (size_t)level_routine(level)->frame_size;
  for (Value above = level; item_of(above, LEVEL_CALLER); above = item_of(above, LEVEL_CALLER))
    *size += (size_t)level_call(above)[CALL_BASE];
  Value *slots = heap_words(machine->heap, *size);
  const Value *registers = machine->stack + first->base;
  Table filled = {0};
  size_t count = (size_t)level_routine(level)->frame_size, offset = *size - count;
  for (;; level = item_of(level, LEVEL_CALLER), depth--) {
    for (size_t i = 0; i < count; i++)
      slots[offset + i] =
          fill_holes(machine->heap, item_of(level, LEVEL_SLOTS + i), registers, &filled);
    size_t tail_calls = (size_t)level_number(level, LEVEL_TAIL_CALLS);
    if (!depth) {
      first->routine = level_routine(level);
      first->tail_calls += tail_calls;
      return slots;
    }
    first[depth] = (Frame){level_call(level), first->base + offset, level_routine(level),
                           .tail_calls = tail_calls};
    count = (size_t)level_call(level)[CALL_BASE];
    offset -= count;
  }
}

static const Word *interpret_from(Machine *machine, const Point *point) {
  size_t size, base = machine->frame->base;
  size_t room = 0;
  for (Value level = point->level->value; level; level = item_of(level, LEVEL_CALLER))
    room += (size_t)level_routine(level)->frame_size;
  machine_reserve(machine, base + room);
  const Value *slots = unfold(machine, point, machine->frame, &size);
  memcpy(machine->stack + base, slots, size * sizeof(Value));
  machine->frame += level_number(point->level->value, LEVEL_DEPTH);
  return point->progress.pc;
}

const Word *specialiser_exit(Machine *machine, const Word *pc) {
  Point *point = wide_pointer(pc);
  Specialiser *specialiser = point->progress.unit->specialiser;
  if (point->patience || !has_room(specialiser)) {
    if (point->patience > 0) point->patience--;
    specialiser->escapes++;
    return interpret_from(machine, point);
  }
  if (machine->heap->wants_collection) machine_collect(machine);
  // The new code takes the place of an exit that ends the code so far. Any other jumps to it.
  Word *exit = specialiser->code + (pc - 1 - specialiser->code);
  if (exit + EXIT_WORDS == specialiser->next) specialiser->next = exit;
  Word *start = specialiser->next;
  specialise_from(specialiser, point);
  point->progress.unit->words += (int)(specialiser->next - start);
  if (start != exit) {
    exit[0] = OP_JUMP;
    exit[1] = (Word)(start - (exit + 1));
  }
  return start;
}

static const Point *site_at(const Frame *frame, const Word *pc) {
  const Point *site = ((const Unit *)frame->routine)->specialiser->sites;
  while (site && site->site != pc) site = site->older;
  return site;
}

const Value **unfold_failed_frames(Machine *machine, size_t depth) {
  size_t last = machine_depth(machine);
  const Value **inputs = NEW_ARRAY(&machine->heap->scratch, const Value *, last + MAX_LEVELS + 1);
  for (size_t i = last; i > depth; i--) {
    Frame *frame = &machine->frames[i];
    inputs[i] = machine->stack + frame->base;
    if (!frame->routine->residual) continue;
    // Where the frame has come to is noted by itself if it has sunk, or else by what is above it.
    bool has_sunk = frame->tail_calls == SUNK;
    const Word **next = i == last ? &machine->pc : &frame[1].call;
    const Point *site = site_at(frame, has_sunk ? frame->call : *next);
    if (!site) continue;
    size_t size, levels = (size_t)level_number(site->level->value, LEVEL_DEPTH);
    if (has_sunk)
      i -= levels;
    else
      machine->frame += levels;
    const Value *slots = unfold(machine, site, &machine->frames[i], &size);
    for (size_t j = i; j <= i + levels; j++)
      inputs[j] = slots + (machine->frames[j].base - machine->frames[i].base);
    *next = site->progress.pc + 1;
  }
  return inputs;
}
