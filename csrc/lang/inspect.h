// Questions about IL that several passes ask.
#ifndef P4SPECTEC_LANG_INSPECT_H
#define P4SPECTEC_LANG_INSPECT_H

#include "lang/spec.h"

bool is_wildcard(const Var *var);
Exp *without_upcasts(Exp *exp);
// A case, record, tuple, option or list literal.
bool is_constructor(const Exp *exp);
// Made of constructors and constants only.
bool is_literal(const Exp *exp);
// Whether evaluating it can neither fail, nor raise an error, nor have an effect.
bool is_harmless(const Exp *exp);
// The premise inside all of its iterations.
const Premise *innermost(const Premise *premise);

// In the heap's scratch arena.
Rules all_rules(Spec *spec);

typedef void VisitExp(const Exp *exp, void *context);
// Visits a node and then its parts.
void walk_exp(const Exp *exp, VisitExp *visit, void *context);
void walk_exps(Exps exps, VisitExp *visit, void *context);

#endif
