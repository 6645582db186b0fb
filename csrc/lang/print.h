// Prints types and IL, close to how they are written.
#ifndef P4SPECTEC_LANG_PRINT_H
#define P4SPECTEC_LANG_PRINT_H

#include "base/buffer.h"
#include "lang/spec.h"

void print_type(Buffer *buffer, const Type *type);
// The same in the heap's scratch arena, for messages.
const char *type_text(Spec *spec, const Type *type);
void print_exp(Buffer *buffer, Spec *spec, const Exp *exp);
// On one line, without the dashes: "if e", "let p = e", "R: a |- b", "(let p = e)*".
void print_premise(Buffer *buffer, Spec *spec, const Premise *premise);
// The same two in the heap's scratch arena.
const char *exp_text(Spec *spec, const Exp *exp);
const char *premise_text(Spec *spec, const Premise *premise);
void print_il(Buffer *buffer, Spec *spec);

// Prints a notation so that it parses back. `print_slot` is told whether the slot is an item of a
// sequence, where anything compound needs parentheses, or beside an infix atom.
typedef enum SlotContext { SLOT_ALONE, SLOT_BESIDE_INFIX, SLOT_IN_SEQUENCE } SlotContext;
typedef void PrintSlot(Buffer *buffer, int slot, SlotContext where, void *context);
void print_notation(Buffer *buffer, const Notation *notation, PrintSlot *print_slot, void *context);
// Quoted as it must be as an item of a sequence.
void print_atom(Buffer *buffer, Atom atom, Spelling spelling);
// The end of a bracket pair, with the space before it.
void print_closer(Buffer *buffer, const char *closer, Spelling spelling);
// A case as a pattern, with a wildcard in each slot.
void print_case_pattern(Buffer *buffer, const Case *constructor);
// A notation with these types in its slots.
void print_notation_of_types(Buffer *buffer, const Notation *notation, Types slots);
// The notation of a relation, as it was declared.
void print_relation_notation(Buffer *buffer, const Callable *relation);
// With quotes and escapes.
void print_text_literal(Buffer *buffer, const char *bytes, size_t length);

#endif
