// The coercions that elaboration adds print as `e as T`, `?(e)` and `[e]`.
#include "lang/print.h"

#include <string.h>

#include "value/number.h"

// Types and notations

static void print_types(Buffer *buffer, const char *opener, Types types, const char *closer) {
  buffer_add(buffer, opener);
  for (int i = 0; i < types.count; i++) {
    if (i) buffer_add(buffer, ", ");
    print_type(buffer, types.at[i]);
  }
  buffer_add(buffer, closer);
}

static void print_type_arguments(Buffer *buffer, Types types) {
  if (types.count) print_types(buffer, "<", types, ">");
}

// The signature of a function, after its name. `names` are those of its function parameters.
static void print_signature(Buffer *buffer, Types type_parameters, Types inputs,
                            const Symbol **names, const Type *result);

static void print_function_type(Buffer *buffer, const char *name, const Type *type) {
  buffer_format(buffer, "def %s", name);
  Types inputs = {type->parts.at, type->parts.count - 1, 0};
  print_signature(buffer, type->binders, inputs, NULL, LAST(type->parts));
}

static void print_signature(Buffer *buffer, Types type_parameters, Types inputs,
                            const Symbol **names, const Type *result) {
  print_type_arguments(buffer, type_parameters);
  for (int i = 0; i < inputs.count; i++) {
    buffer_add(buffer, i ? ", " : "(");
    if (names && names[i])
      print_function_type(buffer, names[i]->text, inputs.at[i]);
    else
      print_type(buffer, inputs.at[i]);
  }
  buffer_add(buffer, inputs.count ? ") : " : " : ");
  print_type(buffer, result);
}

void print_type(Buffer *buffer, const Type *type) {
  static const char *const PRIMITIVES[] = {"bool", "nat", "int", "text"};
  switch (type->kind) {
  case TYPE_NAMED:
    buffer_add(buffer, type->def->name->text);
    print_type_arguments(buffer, type->parts);
    break;
  case TYPE_PARAMETER: buffer_add(buffer, type->name->text); break;
  case TYPE_TUPLE: print_types(buffer, "(", type->parts, ")"); break;
  case TYPE_LIST: print_types(buffer, "", type->parts, "*"); break;
  case TYPE_OPTION: print_types(buffer, "", type->parts, "?"); break;
  case TYPE_FUNCTION: print_function_type(buffer, "$_", type); break;
  default: buffer_add(buffer, PRIMITIVES[type->kind]);
  }
}

const char *type_text(Spec *spec, const Type *type) {
  Buffer buffer = {.arena = &spec->heap.scratch};
  print_type(&buffer, type);
  return buffer_string(&buffer);
}

void print_atom(Buffer *buffer, Atom atom, Spelling spelling) {
  const char *text = atom.text->text;
  if (atom.kind == ATOM_NAMED)
    buffer_add(buffer, text);
  else if (spelling == SPELLING_CURRENT)
    buffer_format(buffer, atom.kind == ATOM_SILENT ? "_%s" : "'%s'", text);
  else
    buffer_format(buffer, !text[1] && strchr("<>[]{}", text[0]) ? "``%s" : "`%s", text);
}

void print_closer(Buffer *buffer, const char *closer, Spelling spelling) {
  buffer_format(buffer, spelling == SPELLING_CURRENT ? " `%s" : " %s", closer);
}

typedef struct SlotPrinter {
  PrintSlot *print;
  void *context;
} SlotPrinter;

static void print_part(Buffer *buffer, const Notation *notation, SlotContext where,
                       SlotPrinter slots) {
  const Notation *const *parts = notation->parts.at;
  switch (notation->kind) {
  case NOTATION_SLOT: slots.print(buffer, notation->slot, where, slots.context); break;
  case NOTATION_ATOM: print_atom(buffer, notation->atom, notation->spelling); break;
  case NOTATION_SEQUENCE:
    if (where == SLOT_IN_SEQUENCE) buffer_add_char(buffer, '(');
    for (int i = 0; i < notation->parts.count; i++) {
      if (i) buffer_add_char(buffer, ' ');
      print_part(buffer, parts[i], SLOT_IN_SEQUENCE, slots);
    }
    if (where == SLOT_IN_SEQUENCE) buffer_add_char(buffer, ')');
    break;
  case NOTATION_BRACKET:
    buffer_format(buffer, "`%s ", notation->atom.text->text);
    print_part(buffer, parts[0], SLOT_ALONE, slots);
    print_closer(buffer, notation->closer.text->text, notation->spelling);
    break;
  case NOTATION_INFIX:
    print_part(buffer, parts[0], SLOT_BESIDE_INFIX, slots);
    buffer_add_char(buffer, ' ');
    // fall through
  case NOTATION_PREFIX:
    buffer_format(buffer, "%s ", notation->atom.text->text);
    print_part(buffer, LAST(notation->parts), SLOT_BESIDE_INFIX, slots);
  }
}

void print_notation(Buffer *buffer, const Notation *notation, PrintSlot *print_slot,
                    void *context) {
  print_part(buffer, notation, SLOT_ALONE, (SlotPrinter){print_slot, context});
}

static void print_wildcard(Buffer *buffer, int slot, SlotContext where, void *context) {
  (void)slot, (void)where, (void)context;
  buffer_add_char(buffer, '_');
}

void print_case_pattern(Buffer *buffer, const Case *constructor) {
  print_notation(buffer, constructor->notation, print_wildcard, NULL);
}

static void print_type_slot(Buffer *buffer, int slot, SlotContext where, void *types) {
  (void)where;
  print_type(buffer, ((Types *)types)->at[slot]);
}

void print_notation_of_types(Buffer *buffer, const Notation *notation, Types slots) {
  print_notation(buffer, notation, print_type_slot, &slots);
}

// Which input or output a slot of a relation is.
static int rank_of_slot(const Callable *relation, int slot) {
  int rank = 0;
  for (int i = 0; i < slot; i++)
    rank += relation->slot_is_input[i] == relation->slot_is_input[slot];
  return rank;
}

static void print_relation_slot(Buffer *buffer, int slot, SlotContext where, void *context) {
  (void)where;
  const Callable *relation = *(const Callable **)context;
  Types side = relation->slot_is_input[slot] ? relation->inputs : relation->outputs;
  print_type(buffer, side.at[rank_of_slot(relation, slot)]);
}

void print_relation_notation(Buffer *buffer, const Callable *relation) {
  print_notation(buffer, relation->notation, print_relation_slot, (void *)&relation);
}

void print_text_literal(Buffer *buffer, const char *bytes, size_t length) {
  static const char SPECIAL[] = "\"\\\n\r\t", ESCAPED[] = "\"\\nrt";
  buffer_add_char(buffer, '"');
  for (size_t i = 0; i < length; i++) {
    unsigned char byte = (unsigned char)bytes[i];
    const char *special = byte ? strchr(SPECIAL, byte) : NULL;
    if (special)
      buffer_format(buffer, "\\%c", ESCAPED[special - SPECIAL]);
    else if (byte < ' ' || byte > '~')
      buffer_format(buffer, "\\%02X", byte);
    else
      buffer_add_char(buffer, bytes[i]);
  }
  buffer_add_char(buffer, '"');
}

// Expressions

// How tightly a form holds together. An operand that is looser than its place asks for gets
// parentheses.
typedef enum Tightness { LOOSE, COMPARISON, CONS, CONCAT, SEQUENCE, ITEM } Tightness;

typedef struct Operator {
  const char *spelling;
  // Arithmetic stands in `$( )`, which makes it an item.
  Tightness tightness;
} Operator;

static const Operator OPERATORS[EXP_CALL_PARAMETER + 1] = {
    [EXP_AND] = {"/\\", LOOSE},         [EXP_OR] = {"\\/", LOOSE},
    [EXP_IMPLIES] = {"=>", LOOSE},      [EXP_EQUIVALENT] = {"<=>", LOOSE},
    [EXP_EQUAL] = {"=", COMPARISON},    [EXP_UNEQUAL] = {"=/=", COMPARISON},
    [EXP_MEMBER] = {"<-", COMPARISON},  [EXP_CONS] = {"::", CONS},
    [EXP_CONCAT] = {"++", CONCAT},      [EXP_ADD] = {"+", ITEM},
    [EXP_SUBTRACT] = {"-", ITEM},       [EXP_MULTIPLY] = {"*", ITEM},
    [EXP_DIVIDE] = {"/", ITEM},         [EXP_REMAINDER] = {"\\", ITEM},
    [EXP_POWER] = {"^", ITEM},          [EXP_LESS] = {"<", ITEM},
    [EXP_LESS_EQUAL] = {"<=", ITEM},    [EXP_GREATER] = {">", ITEM},
    [EXP_GREATER_EQUAL] = {">=", ITEM},
};

static bool is_arithmetic(const Exp *exp) { return OPERATORS[exp->kind].tightness == ITEM; }

// The cast of a literal or a case says nothing that the reader does not know.
static const Exp *without_plain_cast(const Exp *exp) {
  if (exp->kind != EXP_UPCAST) return exp;
  const Exp *operand = exp->parts.at[0];
  return operand->kind == EXP_CASE || operand->kind == EXP_CONSTANT ? operand : exp;
}

static Tightness tightness_of(const Exp *exp) {
  if (OPERATORS[exp->kind].spelling) return OPERATORS[exp->kind].tightness;
  switch (exp->kind) {
  case EXP_UPCAST:
  case EXP_UPCAST_TO_OPTIONS:
  case EXP_SUBTYPE: return LOOSE;
  case EXP_NOT:
  case EXP_NEGATE:
  case EXP_LENGTH:
  case EXP_LIST: return SEQUENCE;
  case EXP_CASE: {
    NotationKind kind = exp->constructor->notation->kind;
    if (kind == NOTATION_ATOM || kind == NOTATION_BRACKET) return ITEM;
    return kind == NOTATION_SEQUENCE ? SEQUENCE : LOOSE;
  }
  default: return ITEM;
  }
}

static void print_operand(Buffer *buffer, Spec *spec, const Exp *exp, Tightness needed) {
  bool enclose = tightness_of(without_plain_cast(exp)) < needed;
  if (enclose) buffer_add_char(buffer, '(');
  print_exp(buffer, spec, exp);
  if (enclose) buffer_add_char(buffer, ')');
}

static void print_exps(Buffer *buffer, Spec *spec, const char *opener, Exps exps,
                       const char *closer) {
  buffer_add(buffer, opener);
  for (int i = 0; i < exps.count; i++) {
    if (i) buffer_add(buffer, ", ");
    print_exp(buffer, spec, exps.at[i]);
  }
  buffer_add(buffer, closer);
}

// The expressions in the slots of a case, or of a relation if there is one.
typedef struct Filling {
  Spec *spec;
  const Callable *relation;
  Exps inputs, outputs;
} Filling;

static void print_exp_slot(Buffer *buffer, int slot, SlotContext where, void *context) {
  static const Tightness NEEDED[] = {
      [SLOT_ALONE] = LOOSE, [SLOT_BESIDE_INFIX] = SEQUENCE, [SLOT_IN_SEQUENCE] = ITEM};
  const Filling *filling = context;
  const Callable *relation = filling->relation;
  Exps side = !relation || relation->slot_is_input[slot] ? filling->inputs : filling->outputs;
  int rank = relation ? rank_of_slot(relation, slot) : slot;
  print_operand(buffer, filling->spec, side.at[rank], NEEDED[where]);
}

static void print_judgement(Buffer *buffer, Filling filling) {
  print_notation(buffer, filling.relation->notation, print_exp_slot, &filling);
}

static void print_constant(Buffer *buffer, Value value) {
  if (is_bool(value))
    buffer_add(buffer, value == TRUE_VALUE ? "true" : "false");
  else if (is_number(value))
    number_print(buffer, value, 10);
  else
    print_text_literal(buffer, text_of(value), size_of(value));
}

static void print_arithmetic(Buffer *buffer, Spec *spec, const Exp *exp) {
  for (int i = 0; i < 2; i++) {
    const Exp *operand = exp->parts.at[i];
    if (operand->kind == EXP_UPCAST) operand = operand->parts.at[0];
    if (i) buffer_format(buffer, " %s ", OPERATORS[exp->kind].spelling);
    if (!is_arithmetic(operand)) {
      print_operand(buffer, spec, operand, SEQUENCE);
      continue;
    }
    buffer_add_char(buffer, '(');
    print_arithmetic(buffer, spec, operand);
    buffer_add_char(buffer, ')');
  }
}

static void print_binary(Buffer *buffer, Spec *spec, const Exp *exp) {
  if (is_arithmetic(exp)) {
    buffer_add(buffer, "$(");
    print_arithmetic(buffer, spec, exp);
    buffer_add_char(buffer, ')');
    return;
  }
  Operator used = OPERATORS[exp->kind];
  print_operand(buffer, spec, exp->parts.at[0], used.tightness + (exp->kind != EXP_CONCAT));
  buffer_format(buffer, " %s ", used.spelling);
  print_operand(buffer, spec, exp->parts.at[1], used.tightness + (exp->kind != EXP_CONS));
}

static void print_with_type(Buffer *buffer, Spec *spec, const Exp *exp, const char *spelling,
                            const Type *type) {
  print_operand(buffer, spec, exp->parts.at[0], SEQUENCE);
  buffer_add(buffer, spelling);
  print_type(buffer, type);
}

static void print_record(Buffer *buffer, Spec *spec, const Exp *exp) {
  const Fields *fields = type_fields(spec, exp->type);
  for (int i = 0; i < exp->parts.count; i++) {
    buffer_format(buffer, "%s %s ", i ? "," : "{", fields->at[i].name->text);
    print_operand(buffer, spec, exp->parts.at[i], ITEM);
  }
  buffer_add(buffer, " }");
}

static void print_postfix(Buffer *buffer, Spec *spec, const Exp *exp) {
  Exp *const *parts = exp->parts.at;
  print_operand(buffer, spec, parts[0], ITEM);
  if (exp->kind == EXP_ITERATE) {
    buffer_add_char(buffer, exp->iteration->optional ? '?' : '*');
  } else if (exp->kind == EXP_FIELD) {
    buffer_format(buffer, ".%s", type_fields(spec, parts[0]->type)->at[exp->field].name->text);
  } else {
    for (int i = 1; i < exp->parts.count; i++) {
      buffer_add(buffer, i == 1 ? "[" : exp->kind == EXP_SLICE ? " : " : " = ");
      print_exp(buffer, spec, parts[i]);
    }
    buffer_add_char(buffer, ']');
  }
}

static void print_application(Buffer *buffer, Spec *spec, const Symbol *name, Types type_arguments,
                              Exps arguments) {
  buffer_add(buffer, name->text);
  print_type_arguments(buffer, type_arguments);
  if (arguments.count) print_exps(buffer, spec, "(", arguments, ")");
}

void print_exp(Buffer *buffer, Spec *spec, const Exp *exp) {
  exp = without_plain_cast(exp);
  Exps parts = exp->parts;
  switch (exp->kind) {
  case EXP_CONSTANT: print_constant(buffer, exp->constant); break;
  case EXP_VAR:
  case EXP_BIND:
    if (exp->var->name->text[0] == '$') buffer_add(buffer, "def ");
    buffer_format(buffer, "%s%s", exp->var->name->text, exp->var->dimensions);
    break;
  case EXP_FUNCTION: buffer_format(buffer, "def %s", exp->callee->name->text); break;
  case EXP_CASE:
    print_notation(buffer, exp->constructor->notation, print_exp_slot,
                   &(Filling){.spec = spec, .inputs = parts});
    break;
  case EXP_RECORD: print_record(buffer, spec, exp); break;
  case EXP_TUPLE: print_exps(buffer, spec, "(", parts, ")"); break;
  case EXP_OPTION:
    print_exps(buffer, spec, parts.count ? "?(" : "eps", parts, parts.count ? ")" : "");
    break;
  case EXP_LIST: print_exps(buffer, spec, "[", parts, "]"); break;
  case EXP_UPCAST:
  case EXP_UPCAST_TO_OPTIONS: print_with_type(buffer, spec, exp, " as ", exp->type); break;
  case EXP_SUBTYPE: print_with_type(buffer, spec, exp, " <: ", exp->tested); break;
  case EXP_NOT:
  case EXP_NEGATE:
    buffer_add_char(buffer, exp->kind == EXP_NOT ? '~' : '-');
    print_operand(buffer, spec, parts.at[0], ITEM);
    break;
  case EXP_LENGTH: print_exps(buffer, spec, "|", parts, "|"); break;
  case EXP_ITERATE:
  case EXP_INDEX:
  case EXP_SLICE:
  case EXP_FIELD:
  case EXP_UPDATE: print_postfix(buffer, spec, exp); break;
  case EXP_HERE: break;
  case EXP_CALL:
    print_application(buffer, spec, exp->callee->name, exp->type_arguments, parts);
    break;
  case EXP_CALL_PARAMETER:
    print_application(buffer, spec, parts.at[0]->var->name, exp->type_arguments,
                      (Exps){parts.at + 1, parts.count - 1, 0});
    break;
  default: print_binary(buffer, spec, exp);
  }
}

const char *exp_text(Spec *spec, const Exp *exp) {
  Buffer buffer = {.arena = &spec->heap.scratch};
  print_exp(&buffer, spec, exp);
  return buffer_string(&buffer);
}

// Premises

void print_premise(Buffer *buffer, Spec *spec, const Premise *premise) {
  switch (premise->kind) {
  case PREMISE_IF: print_exps(buffer, spec, "if ", premise->inputs, ""); break;
  case PREMISE_DEBUG: print_exps(buffer, spec, "debug ", premise->inputs, ""); break;
  case PREMISE_LET:
    print_exps(buffer, spec, "let ", premise->outputs, " = ");
    print_exp(buffer, spec, premise->inputs.at[0]);
    break;
  case PREMISE_RULE:
  case PREMISE_NOT:
    buffer_add(buffer, premise->relation->name->text);
    buffer_add(buffer, premise->kind == PREMISE_NOT ? ":/ " : ": ");
    print_judgement(buffer, (Filling){spec, premise->relation, premise->inputs, premise->outputs});
    break;
  case PREMISE_ITERATE:
    buffer_add_char(buffer, '(');
    print_premise(buffer, spec, premise->body);
    buffer_add(buffer, premise->iteration->optional ? ")?" : ")*");
  }
}

const char *premise_text(Spec *spec, const Premise *premise) {
  Buffer buffer = {.arena = &spec->heap.scratch};
  print_premise(&buffer, spec, premise);
  return buffer_string(&buffer);
}

// Definitions

static void print_type_definition(Buffer *buffer, const TypeDef *def) {
  buffer_format(buffer, "%ssyntax %s", def->form == FORM_EXTERN ? "extern " : "", def->name->text);
  print_type_arguments(buffer, def->parameters);
  if (def->form != FORM_EXTERN && def->form != FORM_DECLARED) buffer_add(buffer, " =");
  if (def->form == FORM_ALIAS) {
    buffer_add_char(buffer, ' ');
    print_type(buffer, def->alias);
  }
  FOR_EACH (field, def->fields) {
    buffer_format(buffer, "%s\n  %s ", field == def->fields.at ? " {" : ",", field->name->text);
    print_type(buffer, field->type);
  }
  if (def->form == FORM_RECORD) buffer_add(buffer, "\n}");
  FOR_EACH (each, def->cases) {
    buffer_add(buffer, "\n  | ");
    print_notation_of_types(buffer, each->notation, each->slots);
    if (each->origin != def) buffer_format(buffer, " ;; from %s", each->origin->name->text);
  }
  buffer_add(buffer, "\n\n");
}

static void print_declaration(Buffer *buffer, const Callable *callable) {
  static const char *const MODIFIERS[] = {
      [BY_RULES] = "", [BY_TABLE] = "tbl ", [BY_ENGINE] = "builtin ", [BY_HOST] = "extern "};
  buffer_add(buffer, MODIFIERS[callable->provider]);
  if (!callable->notation) {
    buffer_format(buffer, "dec %s", callable->name->text);
    print_signature(buffer, callable->type_parameters, callable->inputs, callable->parameter_names,
                    LAST(callable->outputs));
    return;
  }
  buffer_format(buffer, "relation %s: ", callable->name->text);
  print_relation_notation(buffer, callable);
  if (!callable->inputs.count) return;
  buffer_add(buffer, "\n  hint(input");
  for (int slot = 0; slot < callable->inputs.count + callable->outputs.count; slot++)
    if (callable->slot_is_input[slot]) buffer_format(buffer, " %%%d", slot);
  buffer_add_char(buffer, ')');
}

static void print_rule(Buffer *buffer, Spec *spec, const Callable *owner, const Rule *rule) {
  if (owner->notation) {
    buffer_format(buffer, "\n\nrule %s: ", rule->name->text);
    print_judgement(buffer, (Filling){spec, owner, rule->inputs, rule->outputs});
  } else {
    buffer_add(buffer, "\ndef ");
    print_application(buffer, spec, owner->name, owner->type_parameters, rule->inputs);
    print_exps(buffer, spec, " = ", rule->outputs, "");
  }
  FOR_EACH (premise, rule->premises) {
    buffer_add(buffer, "\n  -- ");
    print_premise(buffer, spec, *premise);
  }
  if (rule == owner->otherwise) buffer_add(buffer, "\n  -- otherwise");
}

void print_il(Buffer *buffer, Spec *spec) {
  FOR_EACH (def, spec->types) print_type_definition(buffer, *def);
  FOR_EACH (callable, spec->callables) {
    print_declaration(buffer, *callable);
    FOR_EACH (rule, (*callable)->rules) print_rule(buffer, spec, *callable, *rule);
    if ((*callable)->otherwise) print_rule(buffer, spec, *callable, (*callable)->otherwise);
    buffer_add(buffer, "\n\n");
  }
}
