#include "eval/emit.h"

void emit_word(Emitter *emitter, Word word) { PUSH(emitter->arena, emitter->code, word); }

void emit_words(Emitter *emitter, const Word *words, size_t count) {
  for (size_t i = 0; i < count; i++) emit_word(emitter, words[i]);
}

void emit_wide(Emitter *emitter, Value value) {
  Word words[WIDE];
  memcpy(words, &value, sizeof value);
  emit_words(emitter, words, WIDE);
}

void emit_slots(Emitter *emitter, Slots slots) {
  emit_word(emitter, slots.count);
  FOR_EACH (slot, slots) emit_word(emitter, *slot);
}

void emit_constant(Emitter *emitter, int slot, Value value) {
  EMIT(emitter, OP_CONSTANT, slot);
  emit_wide(emitter, value);
}

void emit_count(Emitter *emitter, const uint64_t *counter) {
  emit_word(emitter, OP_COUNT);
  emit_wide(emitter, (Value)counter);
}

void emit_return(Emitter *emitter, Slots results) {
  if (emitter->machine->options.profile) EMIT(emitter, OP_TIME, 1);
  if (results.count == 1) {
    EMIT(emitter, OP_RETURN_ONE, results.at[0]);
    return;
  }
  need_room(emitter, emitter->top, results.count);
  EMIT(emitter, OP_RETURN, emitter->top);
  emit_slots(emitter, results);
}

void emit_place(Emitter *emitter, Place place) {
  PUSH(emitter->home, emitter->routine->places, (CodePlace){emitter->code.count, place});
}

Label new_label(Emitter *emitter) {
  PUSH(emitter->arena, emitter->labels, 0);
  return emitter->labels.count - 1;
}

void place_label(Emitter *emitter, Label label) { emitter->labels.at[label] = emitter->code.count; }

void emit_label(Emitter *emitter, Label label) {
  PUSH(emitter->arena, emitter->jumps, emitter->code.count);
  emit_word(emitter, label);
}

void emit_branch(Emitter *emitter, Opcode opcode, Label label) {
  emit_word(emitter, (Word)opcode);
  emit_label(emitter, label);
}

void emit_test(Emitter *emitter, Opcode opcode, int slot, Word operand, Label if_false) {
  emit_branch(emitter, opcode, if_false);
  EMIT(emitter, slot, operand);
}

void emit_is_word(Emitter *emitter, int slot, Value word, Label if_false) {
  emit_branch(emitter, OP_IS_WORD, if_false);
  emit_word(emitter, slot);
  emit_wide(emitter, word);
}

void need_room(Emitter *emitter, int first, int count) {
  if (first + count > emitter->frame_size) emitter->frame_size = first + count;
}

int take_slots(Emitter *emitter, int count) {
  need_room(emitter, emitter->top, count);
  emitter->top += count;
  return emitter->top - count;
}

int result_slot(Emitter *emitter, int mark) {
  emitter->top = mark;
  return take_slots(emitter, 1);
}

void assign_slot(Emitter *emitter, Var *var, int slot) {
  var->slot = slot;
  PUSH(emitter->arena, emitter->bound, (BoundVariable){var, slot});
}

void emit_finish(Emitter *emitter) {
  Word *code = NEW_ARRAY(emitter->home, Word, emitter->code.count);
  memcpy(code, emitter->code.at, (size_t)emitter->code.count * sizeof(Word));
  FOR_EACH (jump, emitter->jumps) code[*jump] = emitter->labels.at[code[*jump]] - *jump;
  emitter->routine->code = code;
  emitter->routine->length = emitter->code.count;
  emitter->routine->frame_size = emitter->frame_size;
}
