#include "parse/automaton.h"

#include <stdlib.h>
#include <string.h>

static Arena *arena_of(Automaton *automaton) { return &automaton->grammar.spec->arena; }

static const Production *production_of(const Automaton *automaton, Item item) {
  return &automaton->grammar.productions.at[item.production];
}

// States

// Adds to `closure` the productions that can begin at one of its items.
static void close_items(Automaton *automaton) {
  memset(automaton->entered, 0, (size_t)automaton->grammar.parts.count);
  memset(automaton->begun, 0, (size_t)automaton->grammar.productions.count);
  for (int i = 0; i < automaton->closure.count; i++) {
    const Part *part = next_part(automaton, automaton->closure.at[i]);
    if (!part || automaton->entered[part->number]) continue;
    automaton->entered[part->number] = true;
    FOR_EACH (member, part->members) {
      int number = (*member)->number;
      if (!automaton->begun[number])
        PUSH(arena_of(automaton), automaton->closure, (Item){number, 0});
      automaton->begun[number] = true;
    }
  }
}

static int item_order(const void *left, const void *right) {
  return memcmp(left, right, sizeof(Item));
}

// The state whose kernel is in `kernel`, or NULL if that is empty.
static State *intern_state(Automaton *automaton) {
  Arena *arena = arena_of(automaton);
  Items kernel = automaton->kernel;
  if (!kernel.count) return NULL;
  qsort(kernel.at, (size_t)kernel.count, sizeof(Item), item_order);
  const Symbol *key =
      symbol_intern(arena, &automaton->kernels, kernel.at, sizeof(Item) * (size_t)kernel.count);
  State *state = table_get(&automaton->states, key);
  if (state) return state;
  automaton->closure.count = 0;
  FOR_EACH (item, kernel) PUSH(arena, automaton->closure, *item);
  close_items(automaton);
  int count = automaton->closure.count;
  state = NEW(arena, State);
  *state = (State){++automaton->state_count,
                   {NEW_ARRAY(arena, Item, count), count, count},
                   .kernel_size = kernel.count};
  memcpy(state->items.at, automaton->closure.at, sizeof(Item) * (size_t)count);
  table_set(arena, &automaton->states, key, state);
  return state;
}

static void advance(Automaton *automaton, Item item) {
  PUSH(arena_of(automaton), automaton->kernel, (Item){item.production, item.dot + 1});
}

static const void *key_of(const State *state, int number) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a table only compares and hashes its keys.
  return (const void *)((uintptr_t)state->number << 32 | (uintptr_t)number << 4);
}

// A token may be a postfix and also a looser infix operator, as `<` is in `a + f<T>(x)`. Then
// `a + f` is reduced for the sake of the infix one, and must not be the operand of the other.
static bool is_too_loose(const Production *operand, const Production *outer, int dot) {
  return !dot && outer->grouping == GROUP_POSTFIX && is_open(operand) &&
         operand->level < outer->level;
}

State *automaton_successor(Automaton *automaton, const State *state, const Production *production) {
  const void *key = key_of(state, production->number);
  State *successor = table_get(&automaton->successors, key);
  if (successor) return successor;
  automaton->kernel.count = 0;
  FOR_EACH (item, state->items) {
    const Part *part = next_part(automaton, *item);
    if (part && bits_has(part->has, production->number) &&
        !is_too_loose(production, production_of(automaton, *item), item->dot))
      advance(automaton, *item);
  }
  successor = intern_state(automaton);
  if (successor) table_set(arena_of(automaton), &automaton->successors, key, successor);
  return successor;
}

// Actions

static bool may_be(const Lexeme *lexeme, const uint64_t *terminals) {
  FOR_EACH (terminal, lexeme->terminals)
    if (bits_has(terminals, (*terminal)->number)) return true;
  return false;
}

static bool reduces(const Automaton *automaton, Item item, const Lexeme *lexeme) {
  return !next_part(automaton, item) && may_be(lexeme, production_of(automaton, item)->follow);
}

typedef enum Winner { NO_CONTEST, REDUCING, SHIFTING, BOTH, NEITHER } Winner;

static bool is_unsure(const Production *production, int level) {
  return production->grouping == GROUP_UNSURE && level <= production->level;
}

// Which of two items of a state gets its way: one that is complete, or one that would read on.
static Winner contest(const Automaton *automaton, Item complete, Item reading,
                      const Lexeme *lexeme) {
  const Production *reduced = production_of(automaton, complete);
  const Production *shifted = production_of(automaton, reading);
  const Part *next = next_part(automaton, reading);
  if (!is_open(reduced) || !reduces(automaton, complete, lexeme)) return NO_CONTEST;
  if (!next || !may_be(lexeme, next->first)) return NO_CONTEST;
  int level = next->level && shifted->grouping != GROUP_POSTFIX ? next->level : shifted->level;
  if (!level) level = lexeme->terminals.at[0]->level;
  int tighter = level > reduced->level ? level : reduced->level;
  if (!level || is_unsure(reduced, tighter) || is_unsure(shifted, tighter)) return BOTH;
  if (level != reduced->level) return level < reduced->level ? REDUCING : SHIFTING;
  if (reduced->grouping == GROUP_NONE) return NEITHER;
  return reduced->grouping == GROUP_LEFT ? REDUCING : SHIFTING;
}

static bool may_reduce(const Automaton *automaton, const State *state, Item item,
                       const Lexeme *lexeme) {
  if (!reduces(automaton, item, lexeme)) return false;
  bool has_lost = false;
  for (int i = 0; i < state->kernel_size; i++) {
    Winner winner = contest(automaton, item, state->items.at[i], lexeme);
    if (winner == REDUCING || winner == BOTH) return true;
    has_lost |= winner != NO_CONTEST;
  }
  return !has_lost;
}

// Whether an item is between two operands that stand side by side.
static bool awaits_argument(const Automaton *automaton, Item item) {
  const Production *production = production_of(automaton, item);
  return item.dot == 1 && production->parts.count == 2 && is_open(production) &&
         production->grouping != GROUP_POSTFIX;
}

// In `f - 1` the token is the infix operator, and does not begin an argument.
static bool is_infix_here(const Automaton *automaton, const State *state, const Lexeme *lexeme) {
  for (int i = 0; lexeme->terminals.at[0]->level && i < state->kernel_size; i++) {
    Item item = state->items.at[i];
    const Part *next = next_part(automaton, item);
    if (next && may_be(lexeme, next->first) && item.dot == 1 && !awaits_argument(automaton, item))
      return true;
  }
  return false;
}

static bool may_read_on(const Automaton *automaton, const State *state, Item item,
                        const Lexeme *lexeme) {
  const Part *next = next_part(automaton, item);
  if (!next || !may_be(lexeme, next->first)) return false;
  if (awaits_argument(automaton, item) && is_infix_here(automaton, state, lexeme)) return false;
  for (int i = 0; i < state->kernel_size; i++) {
    Winner winner = contest(automaton, state->items.at[i], item, lexeme);
    if (winner == REDUCING || winner == NEITHER) return false;
  }
  return true;
}

static State *after_terminal(Automaton *automaton, const State *state, const Lexeme *lexeme,
                             const Part *terminal) {
  automaton->closure.count = automaton->kernel.count = 0;
  for (int i = 0; i < state->kernel_size; i++)
    if (may_read_on(automaton, state, state->items.at[i], lexeme))
      PUSH(arena_of(automaton), automaton->closure, state->items.at[i]);
  close_items(automaton);
  FOR_EACH (item, automaton->closure)
    if (next_part(automaton, *item) == terminal) advance(automaton, *item);
  return intern_state(automaton);
}

const Action *automaton_action(Automaton *automaton, const State *state, const Lexeme *lexeme) {
  Action *action = table_get(&automaton->actions, key_of(state, lexeme->number));
  if (action) return action;
  Arena *arena = arena_of(automaton);
  action = NEW(arena, Action);
  FOR_EACH (item, state->items)
    if (may_reduce(automaton, state, *item, lexeme))
      PUSH(arena, action->reductions, production_of(automaton, *item));
  FOR_EACH (terminal, lexeme->terminals) {
    State *target = after_terminal(automaton, state, lexeme, *terminal);
    if (target) PUSH(arena, action->shifts, (Shift){*terminal, target});
  }
  table_set(arena, &automaton->actions, key_of(state, lexeme->number), action);
  return action;
}

Lexeme *automaton_new_lexeme(Automaton *automaton) {
  Lexeme *lexeme = NEW(arena_of(automaton), Lexeme);
  lexeme->number = automaton->lexeme_count++;
  return lexeme;
}

void automaton_open(Automaton *automaton) {
  Arena *arena = arena_of(automaton);
  Grammar *grammar = &automaton->grammar;
  grammar_analyse(grammar);
  automaton->entered = NEW_ARRAY(arena, bool, grammar->parts.count);
  automaton->begun = NEW_ARRAY(arena, bool, grammar->productions.count);
  automaton->lexemes = NEW_ARRAY(arena, Lexeme, grammar->parts.count);
  FOR_EACH (part, grammar->parts) {
    Lexeme *lexeme = &automaton->lexemes[part->number];
    lexeme->number = automaton->lexeme_count++;
    if (part->is_terminal) PUSH(arena, lexeme->terminals, part);
  }
  PUSH(arena, automaton->kernel, (Item){0, 0});
  automaton->start = intern_state(automaton);
}
