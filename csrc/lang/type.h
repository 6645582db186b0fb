// Meta-types, and the definitions that name them.
//
// Types are interned as they were written, aliases included, so that messages and generated
// names use the author's words. Equal pointers are equivalent types; the converse needs
// type_equivalent.
#ifndef P4SPECTEC_LANG_TYPE_H
#define P4SPECTEC_LANG_TYPE_H

#include <stdbool.h>

#include "lang/notation.h"

typedef struct Spec Spec;
typedef struct TypeDef TypeDef;
typedef struct Type Type;
typedef VECTOR(Type *) Types;

typedef enum TypeKind {
  TYPE_BOOL,
  TYPE_NAT,
  TYPE_INT,
  TYPE_TEXT,
  TYPE_NAMED,     // `def`, with its arguments as parts
  TYPE_PARAMETER, // `name`
  TYPE_TUPLE,
  TYPE_LIST,     // one part
  TYPE_OPTION,   // one part
  TYPE_FUNCTION, // of a function parameter; the last part is the result; `binders`
} TypeKind;

typedef struct Case {
  const Shape *shape;
  const Notation *notation;
  Types slots;
  // The variant that first declared the case.
  TypeDef *origin;
  // The same with its arguments: the type of the values that the case builds.
  Type *origin_type;
  Hints hints;
} Case;
typedef VECTOR(Case) Cases;

typedef struct Field {
  const Symbol *name;
  Type *type;
} Field;
typedef VECTOR(Field) Fields;

// What was found out about a type. Defining a type that is already in use outdates all of it.
typedef struct TypeFacts {
  int epoch;
  Type *expanded, *canonical;
  const Cases *cases;
  const Fields *fields;
  Table cases_by_shape, includes;
} TypeFacts;

struct Type {
  TypeKind kind;
  TypeDef *def;
  const Symbol *name;
  Types parts;
  // A function's own type parameters, renamed so that equivalent signatures agree on them.
  Types binders;
  // How many types it is made of, itself included.
  int size;
  // By which the embedder knows it, or 0.
  int number;
  Type *list, *option;
  TypeFacts facts;
};

// Bounds the recursion over a type, and the work that a tower of aliases can ask for.
enum { MAX_TYPE_SIZE = 4000 };

typedef struct TypePool {
  Table keys, types_by_key;
  Type primitives[TYPE_TEXT + 1];
  int epoch;
  // Where to report a type that is too large.
  Place place;
} TypePool;

typedef enum TypeForm {
  FORM_DECLARED, // and not yet defined
  FORM_ALIAS,
  FORM_RECORD,
  FORM_VARIANT,
  FORM_EXTERN,
} TypeForm;

struct TypeDef {
  const Symbol *name;
  Place place;
  // Its index in the specification, and the `origin` of the values that it builds. At most 65535.
  int id;
  TypeForm form;
  Types parameters;
  // How many arguments it takes; -1 after a forward declaration, until its first use.
  int arity;
  bool in_use;
  // The type that it names without arguments, once that has been asked for.
  Type *plain;
  Hints hints;
  // hint(located): its own cases take their position from the inputs of the rule that builds them.
  bool located;
  // hint(static): its own cases or records are part of a program, and code is specialised to them.
  bool is_static;
  Type *alias;
  Fields fields;
  Cases cases; // the included ones too
};

Type *type_primitive(Spec *spec, TypeKind kind);
Type *type_list(Spec *spec, Type *element);
Type *type_option(Spec *spec, Type *content);
Type *type_iterated(Spec *spec, Type *element, bool optional);
// These copy the vectors that they are given.
Type *type_tuple(Spec *spec, Types components);
Type *type_named(Spec *spec, TypeDef *def, Types arguments);
Type *type_function(Spec *spec, Types type_parameters, Types inputs, Type *result);
Type *type_parameter(Spec *spec, const Symbol *name);
// Gives a declared type its form, once its alias, fields or cases are filled in.
void type_define(Spec *spec, TypeDef *def, TypeForm form);

// Expands aliases until the outermost type is none. Cached, as the interpreter's host calls it
// for every value that it converts; so are the next three.
Type *type_expand(Spec *spec, Type *type);
// The cases or fields, with the type's arguments substituted. NULL for any other form of type.
const Cases *type_cases(Spec *spec, Type *type);
const Fields *type_fields(Spec *spec, Type *type);
// NULL if the type is no variant or has no such case.
const Case *type_case(Spec *spec, Type *type, const Shape *shape);

// The one type without any alias that is equivalent to this one.
Type *type_canonical(Spec *spec, Type *type);
Type *type_substitute(Spec *spec, Type *type, Types parameters, Types arguments);
bool type_equivalent(Spec *spec, Type *left, Type *right);
// Whether every value of `narrow` is, just as it is, a value of `wide`: subtyping without the
// rule that relates a type to lists or options of it. Cached.
bool type_includes(Spec *spec, Type *wide, Type *narrow);

#endif
