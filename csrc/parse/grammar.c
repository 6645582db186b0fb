#include "parse/grammar.h"

static int words_for(int count) { return count / 64 + 1; }

static Bits new_bits(Grammar *grammar, int count) {
  return NEW_ARRAY(&grammar->spec->arena, uint64_t, words_for(count));
}

static void bits_add(Bits bits, int number) { bits[number / 64] |= (uint64_t)1 << number % 64; }

// Says whether that added any terminal.
static bool add_terminals(const Grammar *grammar, Bits to, const uint64_t *from) {
  uint64_t added = 0;
  for (int i = 0; i < words_for(grammar->parts.count); i++) {
    added |= from[i] & ~to[i];
    to[i] |= from[i];
  }
  return added;
}

// Adds the terminals that can begin the parts from `index` on. Returns whether all are nullable.
static bool add_first(const Grammar *grammar, Bits to, const Production *production, int index,
                      bool *changed) {
  for (; index < production->parts.count; index++) {
    *changed |= add_terminals(grammar, to, production->parts.at[index]->first);
    if (!production->parts.at[index]->nullable) return false;
  }
  return true;
}

static bool spread_first(Grammar *grammar) {
  bool changed = false;
  FOR_EACH (choice, grammar->parts)
    FOR_EACH (member, choice->members)
      if (add_first(grammar, choice->first, *member, 0, &changed) && !choice->nullable)
        changed = choice->nullable = true;
  return changed;
}

static bool spread_follow(Grammar *grammar) {
  bool changed = false;
  FOR_EACH (production, grammar->productions)
    for (int i = 0; i < production->parts.count; i++) {
      Part *part = production->parts.at[i];
      if (!part->is_terminal && add_first(grammar, part->follow, production, i + 1, &changed))
        changed |= add_terminals(grammar, part->follow, production->follow);
    }
  FOR_EACH (choice, grammar->parts)
    FOR_EACH (member, choice->members)
      changed |= add_terminals(grammar, (*member)->follow, choice->follow);
  return changed;
}

void grammar_analyse(Grammar *grammar) {
  FOR_EACH (part, grammar->parts) {
    part->first = new_bits(grammar, grammar->parts.count);
    part->follow = new_bits(grammar, grammar->parts.count);
    part->has = new_bits(grammar, grammar->productions.count);
    if (part->is_terminal) bits_add(part->first, part->number);
    FOR_EACH (member, part->members) bits_add(part->has, (*member)->number);
  }
  FOR_EACH (production, grammar->productions) {
    production->follow = new_bits(grammar, grammar->parts.count);
    if (!production->number) bits_add(production->follow, LAST(production->parts)->number);
    if (production->parts.count > grammar->longest) grammar->longest = production->parts.count;
  }
  while (spread_first(grammar)) continue;
  while (spread_follow(grammar)) continue;
}
