// Copying and comparing IL up to the names of variables.
//
// A variable's `image` is the variable that stands for it from now on. Copying gives each binder a
// new image, and a successful comparison makes the older binders the images of the newer. As
// variables are objects and not names, nothing can be captured.
#ifndef P4SPECTEC_STRUCTURE_RENAME_H
#define P4SPECTEC_STRUCTURE_RENAME_H

#include "lang/spec.h"

// A variable that is named after its type.
Var *new_variable(Spec *spec, Type *type);
// `kind` is EXP_VAR or EXP_BIND.
Exp *variable_exp(Spec *spec, ExpKind kind, Var *var, Place place);

// Without its parts.
Exp *copy_node(Spec *spec, const Exp *exp);
Exp *copy_exp(Spec *spec, const Exp *exp);
Exps copy_exps(Spec *spec, Exps exps);
Premise *copy_premise(Spec *spec, const Premise *premise);

// Both sides are copies.
bool merge_exps(Spec *spec, const Exp *older, const Exp *newer);
bool merge_premises(Spec *spec, const Premise *older, const Premise *newer);

#endif
