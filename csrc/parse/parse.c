#include "parse/parse.h"

#include <string.h>

#include "value/map.h"

// An ordinary text takes under ten steps for a token, and a very ambiguous one takes cubic time.
enum { FIRST_STEPS = 4000000, STEPS_PER_TOKEN = 100 };

// The graph is cut from one block while that lasts; see `compact`.
enum { BLOCK_SIZE = 128 * 1024, MOST_COMPACTED = 256 };

typedef struct Edge {
  struct Node *top, *base;
  Tree *tree;
  struct Edge *next_down, *next_up;
  // Whether it is in `top->down` yet. Each path is reduced once, when its last edge gets there.
  bool is_linked;
} Edge;

typedef struct Node {
  State *state;
  Value marks;
  Edge *down;
  // The edges that lead here and were made in `round`.
  Edge *up;
  uint64_t round;
  struct Node *same_state;
  const Action *action;
  int token;
} Node;

typedef VECTOR(Node *) Nodes;

// A round makes all the reductions that one lookahead allows. It leaves `tops` as they were, so it
// can be tried again with another.
typedef struct Parser {
  Automaton *automaton;
  Text *text;
  Heap *heap;
  int token;
  const Lexeme *lookahead;
  // The nodes that the last token led to, and those together with what this round made of them.
  Nodes tops, nodes;
  VECTOR(Edge *) unlinked;
  // The middle of an array, where the trees along a path are put side by side.
  Tree **path;
  Node *bottom;
  Value outermost_marks;
  Tree *result, *ambiguous;
  int64_t steps_left;
  char *block;
  size_t used;
  // The first token at which to try compacting again.
  int next_compaction;
} Parser;

// Marks

static Value name_at(Parser *parser, int token, const Part *terminal) {
  Text *text = parser->text;
  return text->capture(text->host, token, terminal, 0, type_primitive(text->spec, TYPE_TEXT));
}

static bool is_marked(Parser *parser, Value marks, Value name) {
  return map_find(parser->heap, marks, name) == TRUE_VALUE;
}

static Value declare(Parser *parser, Value marks, const Tree *names, bool marked) {
  for (int token = names->first; token < names->end; token++) {
    const Part *terminal = parser->text->tokens.at[token].lexeme->terminals.at[0];
    if (!terminal->guard) continue;
    Value name = name_at(parser, token, terminal);
    if (is_marked(parser, marks, name) == marked) continue;
    Value pair = heap_pair(parser->heap, KIND_TUPLE, name, bool_value(marked));
    marks = map_put(parser->heap, marks, pair);
  }
  return marks;
}

static Value marks_after(Parser *parser, const Production *production, Tree **children,
                         const Node *base, const Node *top) {
  Value marks = top->marks;
  if (production->scoping == SCOPE_CLOSES) marks = base->marks;
  if (production->scoping == SCOPE_OUTERMOST) marks = parser->outermost_marks;
  if (production->declares)
    marks = declare(parser, marks, children[production->declares - 1], production->marks);
  if (base == parser->bottom) parser->outermost_marks = marks;
  return marks;
}

// The graph

// The caller fills in all of it.
static void *allocate(Parser *parser, size_t size) {
  if (parser->used + size > BLOCK_SIZE) return arena_allocate(&parser->heap->scratch, size);
  parser->used += size;
  return parser->block + parser->used - size;
}

static Node *find_node(Parser *parser, State *state, Value marks) {
  if (state->round != parser->automaton->rounds) return NULL;
  Node *node = state->nodes;
  for (; node && node->marks != marks; node = node->same_state) parser->steps_left--;
  return node;
}

static Node *new_node(Parser *parser, State *state, Value marks) {
  Node *node = allocate(parser, sizeof *node);
  *node = (Node){.state = state, .marks = marks, .token = parser->token};
  if (state->round == parser->automaton->rounds) node->same_state = state->nodes;
  state->round = parser->automaton->rounds;
  return state->nodes = node;
}

static Edge *new_edge(Parser *parser, Node *top, Node *base, Tree *tree) {
  Edge *edge = allocate(parser, sizeof *edge);
  *edge = (Edge){.top = top, .base = base, .tree = tree};
  return edge;
}

static void link_edge(Edge *edge) {
  edge->next_down = edge->top->down;
  edge->top->down = edge;
  edge->is_linked = true;
}

static Edge *edges_up(const Parser *parser, const Node *node) {
  return node->round == parser->automaton->rounds ? node->up : NULL;
}

static size_t children_size(const Production *production) {
  return production ? sizeof(Tree *) * (size_t)production->parts.count : 0;
}

static Tree *new_tree(Parser *parser, const Production *production, Tree **children, int first) {
  Tree *tree = allocate(parser, sizeof(Tree) + children_size(production));
  *tree = (Tree){.production = production, .first = first, .end = parser->token};
  if (production) memcpy(tree->children, children, children_size(production));
  return tree;
}

// A path round a cycle of empty edges may be found twice, which is no ambiguity.
static void add_rival(Parser *parser, Tree *tree, const Production *production, Tree **children) {
  bool is_same = tree->production == production &&
                 memcmp(tree->children, children, children_size(production)) == 0;
  if (!is_same && !tree->rival) tree->rival = new_tree(parser, production, children, tree->first);
}

// Reducing

static void activate(Parser *parser, Node *node, const Action *action);

static void reduce(Parser *parser, const Production *production, Tree **children, Node *base,
                   const Node *top) {
  Automaton *automaton = parser->automaton;
  Value marks = marks_after(parser, production, children, base, top);
  if (!production->number) {
    if (parser->result) add_rival(parser, parser->result, production, children);
    if (!parser->result) parser->result = new_tree(parser, production, children, 0);
    return;
  }
  State *state = automaton_successor(automaton, base->state, production);
  if (!state) return;
  const Action *action = automaton_action(automaton, state, parser->lookahead);
  if (!action->reductions.count && !action->shifts.count) return;
  Node *known = find_node(parser, state, marks);
  for (Edge *edge = known ? edges_up(parser, base) : NULL; edge; edge = edge->next_up) {
    if (edge->top != known) continue;
    add_rival(parser, edge->tree, production, children);
    return;
  }
  Node *node = known ? known : new_node(parser, state, marks);
  Edge *edge = new_edge(parser, node, base, new_tree(parser, production, children, base->token));
  edge->next_up = edges_up(parser, base);
  base->up = edge;
  base->round = automaton->rounds;
  PUSH(&parser->heap->scratch, parser->unlinked, edge);
  if (!known) activate(parser, node, action);
}

// Adds a node to the round, and reduces the empty productions, which need no path.
static void activate(Parser *parser, Node *node, const Action *action) {
  node->action = action;
  PUSH(&parser->heap->scratch, parser->nodes, node);
  FOR_EACH (production, action->reductions)
    if (!(*production)->parts.count) reduce(parser, *production, parser->path, node, node);
}

// Reduces each path that goes on down from `node` for `missing` edges. `known` has its trees so
// far.
static void descend(Parser *parser, const Production *production, const Node *top, Node *node,
                    Tree **known, int missing) {
  if (--parser->steps_left < 0) return;
  if (!missing) reduce(parser, production, known, node, top);
  for (Edge *edge = missing ? node->down : NULL; edge; edge = edge->next_down) {
    known[-1] = edge->tree;
    descend(parser, production, top, edge->base, known - 1, missing - 1);
  }
}

// Reduces the paths through an edge that is `length` edges below `top`. A path starts above the
// edge only if empty productions were reduced on top of it.
static void climb(Parser *parser, const Edge *through, const Node *top, int length) {
  FOR_EACH (production, top->action->reductions) {
    int missing = (*production)->parts.count - length;
    if (missing >= 0) descend(parser, *production, top, through->base, parser->path, missing);
  }
  if (length == parser->automaton->grammar.longest) return;
  for (Edge *edge = edges_up(parser, top); edge; edge = edge->next_up) {
    if (!edge->is_linked || --parser->steps_left < 0) continue;
    parser->path[length] = edge->tree;
    climb(parser, through, edge->top, length + 1);
  }
}

static void reduce_through(Parser *parser, const Edge *edge) {
  parser->path[0] = edge->tree;
  climb(parser, edge, edge->top, 1);
}

static void run_round(Parser *parser, const Lexeme *lookahead) {
  parser->automaton->rounds++;
  parser->lookahead = lookahead;
  parser->nodes.count = parser->unlinked.count = 0;
  FOR_EACH (top, parser->tops) {
    activate(parser, *top, automaton_action(parser->automaton, (*top)->state, lookahead));
    for (const Edge *edge = (*top)->down; edge; edge = edge->next_down)
      reduce_through(parser, edge);
  }
  for (int i = 0; i < parser->unlinked.count; i++) {
    link_edge(parser->unlinked.at[i]);
    reduce_through(parser, parser->unlinked.at[i]);
  }
}

// Shifting

static bool passes_guard(Parser *parser, const Node *node, const Part *terminal, Value *name) {
  if (!terminal->guard) return true;
  if (!*name) *name = name_at(parser, node->token, terminal);
  return is_marked(parser, node->marks, *name) == (terminal->guard == GUARD_MARKED);
}

// Reads the current token as `lexeme` and moves on by `width` tokens, or else returns false.
static bool read_as(Parser *parser, const Lexeme *lexeme, int width) {
  run_round(parser, lexeme);
  Tree *leaf = NULL;
  Value name = NO_VALUE;
  FOR_EACH (node, parser->nodes)
    FOR_EACH (shift, (*node)->action->shifts) {
      if (!passes_guard(parser, *node, shift->terminal, &name)) continue;
      if (!leaf) {
        parser->token += width;
        parser->tops.count = 0;
        leaf = new_tree(parser, NULL, NULL, (*node)->token);
      }
      Node *top = find_node(parser, shift->target, (*node)->marks);
      if (!top) {
        top = new_node(parser, shift->target, (*node)->marks);
        PUSH(&parser->heap->scratch, parser->tops, top);
      }
      link_edge(new_edge(parser, top, *node, leaf));
    }
  return leaf;
}

static bool read_token(Parser *parser) {
  Token *token = &parser->text->tokens.at[parser->token];
  const Lexeme *alone = parser->automaton->lexemes;
  parser->steps_left += STEPS_PER_TOKEN;
  if (read_as(parser, token->lexeme, 1)) return true;
  const Part *whole = token->lexeme->terminals.at[0];
  if (!whole->head || !read_as(parser, &alone[whole->head->number], 0)) return false;
  *token = (Token){&alone[whole->tail->number], token->position + 1};
  return true;
}

// Compacting

// A node of a stack that does not fork, and the tree below it, of which only the value is left.
typedef struct Entry {
  State *state;
  Value marks;
  const Production *production;
  Value value;
  int token;
} Entry;

// Starts the graph afresh as one stack. The entries go from its top to its bottom, which has no
// tree.
static void restart(Parser *parser, const Entry *entries, int count) {
  parser->automaton->rounds++;
  parser->used = 0;
  Node *base = NULL;
  for (const Entry *entry = entries + count; entry-- > entries;) {
    parser->token = entry->token;
    Node *node = new_node(parser, entry->state, entry->marks);
    if (base) {
      Tree *tree = new_tree(parser, entry->production, parser->path, base->token);
      for (int i = 0; entry->production && i < entry->production->parts.count; i++)
        tree->children[i] = tree;
      tree->value = entry->value;
      link_edge(new_edge(parser, node, base, tree));
    } else {
      parser->bottom = node;
    }
    base = node;
  }
  parser->tops.count = 0;
  PUSH(&parser->heap->scratch, parser->tops, base);
}

// Once all ways but one have ended, the trees on that stack are final. Their values are built, and
// the block is used again, so a long text takes little more memory than its value.
static void compact(Parser *parser) {
  Entry entries[MOST_COMPACTED];
  int count = 0;
  for (const Node *node = parser->tops.at[0]; node != parser->bottom; node = node->down->base) {
    Tree *tree = node->down->tree;
    parser->next_compaction = parser->token + count;
    if (node->down->next_down || count == MOST_COMPACTED - 1) return;
    if (tree->production) parser->ambiguous = tree_evaluate(parser->text, tree);
    if (parser->ambiguous) return;
    entries[count++] =
        (Entry){node->state, node->marks, tree->production, tree->value, node->token};
  }
  entries[count++] = (Entry){parser->bottom->state, .marks = parser->bottom->marks};
  restart(parser, entries, count);
}

static bool should_compact(const Parser *parser) {
  return parser->used > BLOCK_SIZE - BLOCK_SIZE / 4 && parser->tops.count == 1 &&
         parser->token >= parser->next_compaction && !parser->ambiguous;
}

// Outcomes

static void add_expectations(Parser *parser, const Part *terminal, Outcome *outcome) {
  run_round(parser, &parser->automaton->lexemes[terminal->number]);
  FOR_EACH (node, parser->nodes) {
    const State *state = (*node)->state;
    for (int i = 0; (*node)->action->shifts.count && i < state->kernel_size; i++) {
      const Part *part = next_part(parser->automaton, state->items.at[i]);
      if (part && bits_has(part->first, terminal->number))
        PUSH(&parser->heap->scratch, outcome->expected, (Expectation){terminal, part});
    }
  }
}

static Outcome stuck(Parser *parser) {
  Outcome outcome = {.ending = STUCK, .token = parser->token};
  FOR_EACH (part, parser->automaton->grammar.parts)
    if (part->is_terminal) add_expectations(parser, part, &outcome);
  return outcome;
}

static Outcome finish(Parser *parser) {
  if (!parser->ambiguous) parser->ambiguous = tree_evaluate(parser->text, parser->result);
  Tree *ambiguous = parser->ambiguous;
  if (!ambiguous) {
    const Tree *tree = parser->result->children[0];
    return (Outcome){PARSED, .phrase = {tree->production, tree->value, parser->outermost_marks}};
  }
  Outcome outcome = {AMBIGUOUS, .readings = {ambiguous, ambiguous->rival}};
  tree_evaluate(parser->text, ambiguous->rival);
  trees_narrow(parser->text, outcome.readings);
  return outcome;
}

static void begin(Parser *parser, const Phrase *before) {
  Automaton *automaton = parser->automaton;
  Arena *scratch = &parser->heap->scratch;
  int longest = automaton->grammar.longest;
  parser->path = NEW_ARRAY(scratch, Tree *, longest + longest) + longest;
  parser->block = arena_allocate(scratch, BLOCK_SIZE);
  Value marks = parser->outermost_marks = before ? before->marks : parser->heap->empty_list;
  Entry entries[] = {{0}, {automaton->start, .marks = marks}};
  if (before)
    entries[0] = (Entry){automaton_successor(automaton, automaton->start, before->production),
                         marks, before->production, .value = before->value};
  restart(parser, entries + !before, before ? 2 : 1);
}

Outcome parse(Automaton *automaton, Text *text, const Phrase *before) {
  Parser parser = {automaton, text, &text->spec->heap, .steps_left = FIRST_STEPS};
  begin(&parser, before);
  while (parser.token < text->tokens.count) {
    if (should_compact(&parser)) compact(&parser);
    int token = parser.token;
    bool fits = read_token(&parser);
    if (parser.steps_left < 0) return (Outcome){EXHAUSTED, .token = token};
    if (!fits) return stuck(&parser);
  }
  parser.steps_left += FIRST_STEPS;
  run_round(&parser, parser.lookahead);
  return finish(&parser);
}
