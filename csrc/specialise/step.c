// Runs the instructions of eval/bytecode.h on values that are known in part.
#include "eval/compile.h"
#include "eval/sequence.h"
#include "specialise/path.h"
#include "value/list.h"
#include "value/number.h"

// The heap is collected only in a pause.
enum { STEPS_BETWEEN_PAUSES = 1 << 12 };
// In words.
enum { SMALL_UNIT = 1 << 14 };

#define SLOT(operand) get_slot(path, pc[operand])
#define OPENED(operand) open_value(path, SLOT(operand))

// Like the arrays below, this lasts until the next collection.
static Value *get_slots(Path *path, const Word *sources, int count) {
  Value *values = heap_words(path->heap, (size_t)count);
  for (int i = 0; i < count; i++) values[i] = get_slot(path, sources[i]);
  return values;
}

// Emits what puts the values in registers, and returns those.
static Word *load_all(Path *path, const Value *values, int count) {
  Word *loaded = heap_words(path->heap, (size_t)count);
  for (int i = 0; i < count; i++) loaded[i] = load(path, values[i]);
  return loaded;
}

static void put_registers(Word *code, const Word *loaded, int count) {
  memcpy(code, loaded, (size_t)count * sizeof(Word));
}

// Operators

// What an operator must know of each operand to be done now: `g` is all of it; `o` its outermost
// layer; `i` all, as an index, which is promoted if the list is short; and `-` nothing.
static const char *const NEEDS[] = {
    [OP_TAIL] = "o",       [OP_CONS] = "-o",        [OP_APPEND] = "o-", [OP_CONCAT] = "oo",
    [OP_LENGTH] = "o",     [OP_INDEX] = "oi",       [OP_SLICE] = "ogg", [OP_SET_INDEX] = "oi-",
    [OP_TO_OPTIONS] = "g", [OP_SET_SLICE] = "oggo", [OP_ADD] = "gg",    [OP_SUBTRACT] = "gg",
    [OP_OPERATE] = "gg"};

static Value operate(Heap *heap, const Word *pc, const Value *in) {
  switch (pc[-1]) {
  case OP_TAIL: return list_slice(heap, in[0], 1, size_of(in[0]) - 1);
  case OP_CONS: return list_cons(heap, in[0], in[1]);
  case OP_APPEND: return list_append(heap, in[0], in[1]);
  case OP_CONCAT: return sequence_concat(heap, in[0], in[1]);
  case OP_LENGTH: return small_value((int64_t)size_of(in[0]));
  case OP_INDEX: return sequence_index(heap, in[0], in[1]);
  case OP_SLICE: return sequence_slice(heap, in[0], in[1], in[2]);
  case OP_SET_INDEX: return sequence_set_index(heap, in[0], in[1], in[2]);
  case OP_SET_SLICE: return sequence_set_slice(heap, in[0], in[1], in[2], in[3]);
  case OP_TO_OPTIONS: return list_to_options(heap, in[0]);
  case OP_ADD: return number_operate(heap, NUMBER_ADD, in[0], in[1]);
  case OP_SUBTRACT: return number_operate(heap, NUMBER_SUBTRACT, in[0], in[1]);
  default: return number_operate(heap, (Operation)pc[3], in[0], in[1]);
  }
}

static bool knows_enough(Path *path, const char *needs, Value *operands) {
  for (int i = 0; needs[i]; i++) {
    if (needs[i] == 'i' && has_kind(operands[0], KIND_LIST))
      operands[i] = promote(path, operands[i]);
    if (needs[i] == 'o' ? is_hole(operands[i]) : needs[i] != '-' && !is_ground(operands[i]))
      return false;
  }
  return true;
}

static const Word *step_operator(Path *path, const Word *pc) {
  const char *needs = NEEDS[pc[-1]];
  int count = (int)strlen(needs), words = 1 + count + (pc[-1] == OP_OPERATE);
  Value *operands = get_slots(path, pc + 1, count);
  if (knows_enough(path, needs, operands)) {
    set_slot(path, pc[0], operate(path->heap, pc, operands));
    return pc + words;
  }
  const Word *loaded = load_all(path, operands, count);
  int result = new_registers(path, 1);
  Word *code = reserve_site(path, 1 + words, 0);
  put_registers(code, pc - 1, 1 + words);
  code[1] = result;
  put_registers(code + 2, loaded, count);
  set_slot(path, pc[0], register_hole(result));
  return pc + words;
}

static uint32_t position_of_inputs(Path *path, int count) {
  for (int i = 0; i < count; i++) {
    Type *type = type_expand(path->machine->spec, level_routine(path->level)->inputs.at[i]);
    Value input = get_slot(path, i);
    if (type->kind == TYPE_PARAMETER && is_hole(input)) interrupt(path, DELEGATE);
    if (type_cases(path->machine->spec, type)) input = open_value(path, input);
    if (position_of(input)) return position_of(input);
  }
  return 0;
}

// LOCATE changes the new case in place, so it is one step with its BUILD. An exit between the two
// would give the interpreter a case that all runs share.
static const Word *step_build(Path *path, const Word *pc) {
  int count = pc[1 + WIDE];
  const Word *next = pc + 2 + WIDE + count;
  Value *words = heap_words(path->heap, HEADER_WORDS + (size_t)count);
  words[0] = wide_value(pc + 1);
  words[1] = 0;
  for (int i = 0; i < count; i++) words[HEADER_WORDS + i] = SLOT(2 + WIDE + i);
  if (*next == OP_LOCATE) {
    ((Object *)words)->position = position_of_inputs(path, next[2]);
    next += 3;
  }
  set_slot(path, pc[0], (Value)words);
  return next;
}

static bool is_member(Path *path, Value element, Value list) {
  if (is_ground(element) && is_ground(list)) return list_contains(path->heap, list, element);
  list = open_value(path, list);
  for (size_t i = 0; i < size_of(list); i++)
    if (decide_equality(path, list_at(list, i), element)) return true;
  return false;
}

// Calls. These return NULL if the path has ended.

static const Word *after_call(const Word *call) { return call + CALL_ARGUMENTS + call[CALL_COUNT]; }

// Goes back to the caller, which has the outputs unless they are NULL.
static const Word *leave_level(Path *path, const Value *outputs, int count) {
  const Word *call = level_call(path->level);
  path->level = item_of(path->level, LEVEL_CALLER);
  path->shared = true;
  if (!outputs) return call + call[CALL_FAILURE];
  for (int i = 0; i < count; i++) set_slot(path, call[CALL_BASE] + i, outputs[i]);
  return after_call(call);
}

static const Word *step_return(Path *path, const Value *outputs, int count) {
  if (item_of(path->level, LEVEL_CALLER)) return leave_level(path, outputs, count);
  if (!outputs) {
    *reserve(path, 1) = OP_FAIL;
    return NULL;
  }
  const Word *loaded = load_all(path, outputs, count);
  int room = new_registers(path, count);
  Word *code = reserve(path, 3 + count);
  put_registers(code, (Word[]){OP_RETURN, room, count}, 3);
  put_registers(code + 3, loaded, count);
  return NULL;
}

// Leaves the call instruction at `pc` in the code, with this target and these arguments. A routine
// is called from as deep as the interpreter would be, so that it meets the same limit.
static const Word *emit_call(Path *path, const Word *pc, Opcode opcode, const void *target,
                             const Word *arguments, int count, int output_count) {
  int sunk = opcode == OP_CALL ? level_number(path->level, LEVEL_DEPTH) : 0;
  int base = new_registers(path, count > output_count ? count : output_count);
  path->at.registers = base;
  const Word *exit = side_exit(path, pc + pc[CALL_FAILURE], sunk);
  int skipped = sunk ? 2 : 0, words = 1 + CALL_ARGUMENTS + count;
  Word *code = reserve_site(path, words + 2 * skipped, skipped), *call = code + skipped + 1;
  if (sunk) {
    put_registers(code, (Word[]){OP_SINK, sunk}, 2);
    put_registers(code + skipped + words, (Word[]){OP_RISE, sunk}, 2);
  }
  put_registers(call - 1, (Word[]){(Word)opcode, (Word)(exit - call), base}, 3);
  put_wide(call + CALL_TARGET, target);
  call[CALL_COUNT] = count;
  put_registers(call + CALL_ARGUMENTS, arguments, count);
  path->at.registers = base + output_count;
  for (int i = 0; i < output_count; i++) set_slot(path, pc[CALL_BASE] + i, register_hole(base + i));
  return after_call(pc);
}

static const Word *enter_level(Path *path, Value level, const Value *inputs, int count) {
  memcpy(object_of(level)->item + LEVEL_SLOTS, inputs, (size_t)count * sizeof(Value));
  path->level = level;
  path->shared = false;
  return level_routine(level)->code;
}

// The first paths of a unit are its commonest, so they inline all that they can. Later ones call
// the routines that have code of their own, or else the paths through both would multiply.
// A unit's recursion is unrolled only over a program; on data it is better left to be memoised.
static bool is_worth_inlining(Path *path, const Routine *routine, const Value *inputs) {
  const Unit *unit = path->at.unit;
  if (unit->words > SMALL_UNIT) return false;
  for (int i = 0; i < routine->inputs.count; i++)
    if (is_ground(inputs[i]) && is_static(path, inputs[i])) return true;
  return routine->callable != unit->routine.callable;
}

static bool can_inline(Path *path, Routine *routine, const Value *inputs) {
  if (routine->callable->provider == BY_HOST) return false;
  if (routine->specialised == ENTRY_ALWAYS && !is_worth_inlining(path, routine, inputs))
    return false;
  if (!routine->code) compile_routine(path->machine, routine);
  return true;
}

static const Word *step_call(Path *path, const Word *pc, Routine *routine) {
  int count = pc[CALL_COUNT];
  const Value *inputs = get_slots(path, pc + CALL_ARGUMENTS, count);
  if (level_number(path->level, LEVEL_DEPTH) < MAX_LEVELS && can_inline(path, routine, inputs))
    return enter_level(path, new_level(path->heap, routine, path->level, pc), inputs, count);
  return emit_call(path, pc, OP_CALL, routine, load_all(path, inputs, count), count,
                   routine->outputs.count);
}

static const Word *step_tail_call(Path *path, const Word *pc) {
  Routine *routine = wide_pointer(pc + 1);
  int tail_calls = level_number(path->level, LEVEL_TAIL_CALLS) + 1, count = pc[1 + WIDE];
  Value caller = item_of(path->level, LEVEL_CALLER);
  // A unit that ends by calling itself is a loop, and each round enters it anew.
  bool loops = !caller && routine->callable == path->at.unit->routine.callable;
  const Value *inputs = get_slots(path, pc + 2 + WIDE, count);
  if (loops || tail_calls > MAX_TAIL_CALLS || !can_inline(path, routine, inputs))
    interrupt(path, DELEGATE);
  Value level = new_level(path->heap, routine, caller, level_call(path->level));
  object_of(level)->item[LEVEL_TAIL_CALLS] = small_value(tail_calls);
  return enter_level(path, level, inputs, count);
}

static const Word *step_builtin(Path *path, const Word *pc) {
  const Builtin *builtin = wide_pointer(pc + CALL_TARGET);
  int count = pc[CALL_COUNT];
  Value *arguments = get_slots(path, pc + CALL_ARGUMENTS, count);
  if (!expose_arguments(path, builtin, arguments)) {
    arguments = get_slots(path, pc + CALL_ARGUMENTS, count);
    return emit_call(path, pc, OP_BUILTIN, builtin, load_all(path, arguments, count), count, 1);
  }
  Value result = builtin->function(builtin, arguments);
  if (!result) return pc + pc[CALL_FAILURE];
  set_slot(path, pc[CALL_BASE], result);
  return after_call(pc);
}

// Has the interpreter finish the innermost call, by a call of a routine that takes all its slots
// and jumps to where it has come. The path goes on in the caller.
static const Word *delegate(Path *path) {
  Value level = path->level;
  Routine *routine = level_routine(level), *rest = NEW(&path->specialiser->arena, Routine);
  if (!item_of(level, LEVEL_CALLER)) interrupt(path, STOP);
  const Word *slots = load_all(path, object_of(level)->item + LEVEL_SLOTS, routine->frame_size);
  Word *code = reserve_exit(path, 2 + 2 * WIDE);
  code[0] = OP_RESUME;
  code[1] = level_number(level, LEVEL_TAIL_CALLS);
  put_wide(code + 2, routine);
  put_wide(code + 2 + WIDE, path->at.pc);
  *rest = (Routine){code, .frame_size = routine->frame_size, .inputs = routine->inputs,
                    .callable = routine->callable, .transient = true};
  const Word *call = level_call(level);
  path->level = item_of(level, LEVEL_CALLER);
  path->shared = true;
  path->at.pc = call - 1;
  return emit_call(path, call, OP_CALL, rest, slots, routine->frame_size, routine->outputs.count);
}

// Instructions

static const Word *set(Path *path, const Word *pc, int words, Value value) {
  set_slot(path, pc[0], value);
  return pc + words;
}

static const Word *test(const Word *pc, int words, bool holds) {
  return pc + (holds ? words : pc[0]);
}

static const Word *step_unpack(Path *path, const Word *pc) {
  Value whole = OPENED(1);
  for (int i = 0; i < pc[2]; i++) set_slot(path, pc[0] + i, list_at(whole, (size_t)i));
  return pc + 3;
}

static const Word *step_switch(Path *path, const Word *pc) {
  unsigned index = (unsigned)(object_of(OPENED(1))->shape - pc[2]);
  if (index < (unsigned)pc[3]) pc += 4 + index;
  return pc + pc[0];
}

static const Word *step_next(Path *path, const Word *pc) {
  Value list = OPENED(2);
  size_t index = (size_t)small_of(SLOT(1));
  if (index == size_of(list)) return pc + pc[0];
  set_slot(path, pc[3], list_at(list, index));
  set_slot(path, pc[1], small_value((int64_t)index + 1));
  return pc + 4;
}

static const Word *step_found(Path *path, const Word *pc) {
  if (SLOT(0)) interrupt(path, STOP);
  for (int i = 0; i < pc[1 + WIDE]; i++) set_slot(path, pc[0] + 1 + i, SLOT(2 + WIDE + i));
  return set(path, pc, 2 + WIDE + pc[1 + WIDE], disguise(wide_pointer(pc + 1)));
}

static const Word *step(Path *path, const Word *pc) {
  Heap *heap = path->heap;
  switch (*pc++) {
  case OP_CONSTANT: return set(path, pc, 1 + WIDE, wide_value(pc + 1));
  case OP_MOVE: return set(path, pc, 2, SLOT(1));
  case OP_BUILD: return step_build(path, pc);
  case OP_BUILD_LIST:
    return set(path, pc, 2 + pc[1], list_from_array(heap, get_slots(path, pc + 2, pc[1]), pc[1]));
  case OP_ITEM: return set(path, pc, 3, item_of(OPENED(1), pc[2]));
  case OP_SET_ITEM: return set(path, pc, 4, heap_replace(heap, OPENED(1), pc[2], SLOT(3)));
  case OP_UNPACK: return step_unpack(path, pc);
  case OP_TAIL ... OP_OPERATE: return step_operator(path, pc);

  case OP_JUMP: return pc + pc[0];
  case OP_IS_WORD: return test(pc, 2 + WIDE, decide_equality(path, SLOT(1), wide_value(pc + 2)));
  case OP_IS_EQUAL: return test(pc, 3, decide_equality(path, SLOT(1), SLOT(2)));
  case OP_IS_LESS:
  case OP_IS_AT_MOST: return test(pc, 3, decide_order(path, (Opcode)pc[-1], SLOT(1), SLOT(2)));
  case OP_IS_MEMBER: return test(pc, 3, is_member(path, SLOT(1), SLOT(2)));
  case OP_HAS_SHAPE: return test(pc, 3, object_of(OPENED(1))->shape == pc[2]);
  case OP_HAS_SIZE: return test(pc, 3, size_of(OPENED(1)) == (size_t)pc[2]);
  case OP_NOT_EMPTY: return test(pc, 2, size_of(OPENED(1)));
  case OP_HAS_TYPE: return test(pc, 2 + WIDE, decide_type(path, wide_pointer(pc + 2), SLOT(1)));
  case OP_SWITCH: return step_switch(path, pc);

  case OP_SAME_SIZE:
    if (size_of(OPENED(0)) != size_of(OPENED(1))) interrupt(path, STOP);
    return pc + 2;
  case OP_NEXT: return step_next(path, pc);
  case OP_ALONG:
    set_slot(path, pc[2], list_at(OPENED(1), (size_t)small_of(SLOT(0)) - 1));
    return pc + 3;
  case OP_GATHER: return set(path, pc, 2, heap_pair(heap, KIND_PRIVATE, SLOT(1), SLOT(0)));
  case OP_FINISH: return set(path, pc, 3, gathered(heap, SLOT(0), small_of(SLOT(1)), pc[2]));

  case OP_CALL: return step_call(path, pc, wide_pointer(pc + CALL_TARGET));
  case OP_CALL_VALUE: {
    int id = function_of(promote(path, SLOT(CALL_TARGET)));
    Machine *machine = path->machine;
    return step_call(path, pc, machine_routine(machine, machine->spec->callables.at[id], false));
  }
  case OP_TAIL_CALL: return step_tail_call(path, pc);
  case OP_BUILTIN: return step_builtin(path, pc);
  case OP_RETURN: return step_return(path, get_slots(path, pc + 2, pc[1]), pc[1]);
  case OP_RETURN_ONE: return step_return(path, get_slots(path, pc, 1), 1);
  case OP_FAIL: return step_return(path, NULL, 0);

  case OP_ENTER: return pc;
  case OP_FOUND: return step_found(path, pc);
  // Residual code is not memoised. A mark in the future tells the interpreter of no waste.
  case OP_MARK: return set(path, pc, 1, small_value(SMALL_MAX));
  case OP_RETRY: return pc + 2 + WIDE * (ptrdiff_t)pc[1];
  default: interrupt(path, DELEGATE);
  }
}

static void follow(Path *path) {
  for (int steps = 1; path->at.pc; steps++) {
    path->begun = (Begun){path->level, path->at.pc};
    if (++path->at.steps > MAX_STEPS || path->specialiser->room_to_keep < 0) interrupt(path, STOP);
    if (steps > STEPS_BETWEEN_PAUSES && path->heap->wants_collection) interrupt(path, PAUSE);
    path->at.pc = step(path, path->at.pc);
    path->at.misses = 0;
  }
}

// An error stops the path, before the instruction that raised it. If it is one of the rules' own,
// the interpreter raises it again.
static void follow_until_interrupted(Path *path) {
  (void)setjmp(path->trap);
  path->level = path->begun.level;
  path->at.pc = path->begun.pc;
  path->shared = true;
  Interruption interruption = path->interruption;
  if (interruption == PAUSE || interruption == STOP) return;
  path->interruption = STOP;
  index_facts(path);
  if (interruption == DELEGATE) path->at.pc = delegate(path);
  follow(path);
}

void specialise_from(Specialiser *specialiser, Point *point) {
  Machine *machine = specialiser->machine;
  Path path = {specialiser, machine, machine->heap, point->progress,
               .begun = {point->level->value, point->progress.pc}};
  machine->spec->errors.trap = &path.trap;
  follow_until_interrupted(&path);
  machine->spec->errors.trap = NULL;
  specialiser->room_to_keep -= (path.at.steps - point->progress.steps) / STEPS_PER_KEPT;
  move_point(&path, point, path.interruption == PAUSE ? 0 : NEVER);
  if (path.at.pc) emit_exit(&path, point);
}
