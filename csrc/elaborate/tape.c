#include "elaborate/tape.h"

static void record_number(Recorder *recorder, uint32_t number) {
  for (; number >= 0x80; number >>= 7) buffer_add_char(&recorder->bytes, (char)(number | 0x80));
  buffer_add_char(&recorder->bytes, (char)number);
}

// Symbols count from 1, as 0 stands for none.
static void record_symbol(Recorder *recorder, Spec *spec, const Symbol *symbol) {
  if (!symbol) {
    record_number(recorder, 0);
    return;
  }
  symbol = spec_symbol(spec, symbol->text, symbol->length);
  uint32_t *number = table_get(&recorder->numbers, symbol);
  record_number(recorder, number ? *number : (uint32_t)recorder->numbers.count + 1);
  if (number) return;
  number = NEW(recorder->bytes.arena, uint32_t);
  table_set(recorder->bytes.arena, &recorder->numbers, symbol, number);
  *number = (uint32_t)recorder->numbers.count;
  record_number(recorder, (uint32_t)symbol->length);
  buffer_add_bytes(&recorder->bytes, symbol->text, symbol->length);
}

static void record_nodes(Recorder *recorder, Spec *spec, Els nodes) {
  record_number(recorder, (uint32_t)nodes.count);
  FOR_EACH (node, nodes) {
    const El *el = *node;
    record_number(recorder, el->kind << 3 | el->spelling << 2 | el->atom.kind);
    record_number(recorder, el->place.offset);
    record_symbol(recorder, spec, el->text);
    record_symbol(recorder, spec, el->atom.text);
    record_nodes(recorder, spec, el->parts);
  }
}

void record_definition(Recorder *recorder, Spec *spec, const Definition *definition) {
  El *body = definition->body;
  record_number(recorder, definition->kind << 2 | definition->provider);
  record_number(recorder, definition->place.file);
  record_number(recorder, definition->place.offset);
  record_symbol(recorder, spec, definition->name);
  record_symbol(recorder, spec, definition->label);
  record_nodes(recorder, spec, definition->type_parameters);
  record_nodes(recorder, spec, definition->arguments);
  record_nodes(recorder, spec, definition->premises);
  record_nodes(recorder, spec, definition->hints);
  record_nodes(recorder, spec, (Els){&body, body != NULL, 1});
  record_number(recorder, (uint32_t)definition->members.count);
  FOR_EACH (member, definition->members) record_definition(recorder, spec, *member);
}

static _Noreturn void damaged(Player *player) {
  raise_error(&player->spec->errors, NOWHERE, "the tape is damaged");
}

static const char *play_bytes(Player *player, size_t count) {
  if (count > (size_t)(player->end - player->next)) damaged(player);
  player->next += count;
  return player->next - count;
}

static inline uint32_t play_number(Player *player) {
  uint32_t number = 0;
  for (int shift = 0; shift < 32; shift += 7) {
    uint32_t byte = (unsigned char)*play_bytes(player, 1);
    number |= (byte & 0x7F) << shift;
    if (byte < 0x80) return number;
  }
  damaged(player);
}

static inline const Symbol *play_symbol(Player *player) {
  uint32_t number = play_number(player), known = (uint32_t)player->symbols.count;
  if (number > known + 1) damaged(player);
  if (number > known) {
    size_t length = play_number(player);
    PUSH(player->arena, player->symbols,
         spec_symbol(player->spec, play_bytes(player, length), length));
  }
  return number ? player->symbols.at[number - 1] : NULL;
}

static Els play_nodes(Player *player, uint32_t file) {
  uint32_t count = play_number(player);
  if (!count) return (Els){0};
  if (count > (size_t)(player->end - player->next)) damaged(player);
  Arena *scratch = &player->spec->heap.scratch;
  Els nodes = {NEW_ARRAY(scratch, El *, count), (int)count, (int)count};
  El *el = NEW_ARRAY(scratch, El, count);
  for (uint32_t i = 0; i < count; nodes.at[i++] = el++) {
    uint32_t kinds = play_number(player);
    el->kind = kinds >> 3;
    el->spelling = kinds >> 2 & 1;
    el->place = (Place){file, play_number(player)};
    el->text = play_symbol(player);
    el->atom = (Atom){kinds & 3, play_symbol(player)};
    el->parts = play_nodes(player, file);
  }
  return nodes;
}

static Definition *play_member(Player *player) {
  Arena *scratch = &player->spec->heap.scratch;
  Definition *definition = NEW(scratch, Definition);
  uint32_t kinds = play_number(player), file = play_number(player);
  definition->kind = kinds >> 2;
  definition->provider = kinds & 3;
  definition->place = (Place){file, play_number(player)};
  definition->name = play_symbol(player);
  definition->label = play_symbol(player);
  definition->type_parameters = play_nodes(player, file);
  definition->arguments = play_nodes(player, file);
  definition->premises = play_nodes(player, file);
  definition->hints = play_nodes(player, file);
  Els body = play_nodes(player, file);
  definition->body = body.count ? body.at[0] : NULL;
  for (uint32_t count = play_number(player); count; count--)
    PUSH(scratch, definition->members, play_member(player));
  return definition;
}

Definition *play_definition(Player *player) {
  return player->next < player->end ? play_member(player) : NULL;
}
