// Only parentheses, tuples, iterations, lists, `::` and `++` can still be checked when inference
// fails. Every other form has just one reading, so a mistake in it is an error at once.
#include "elaborate/expression.h"
#include "lang/print.h"
#include "value/number.h"

static Type *primitive(Scope *scope, TypeKind kind) { return type_primitive(scope->spec, kind); }

static TypeKind kind_of(Scope *scope, const Exp *exp) {
  return type_expand(scope->spec, exp->type)->kind;
}

// NULL unless the reading is of a list.
static Type *element_type(Scope *scope, Reading reading) {
  if (!reading.exp || kind_of(scope, reading.exp) != TYPE_LIST) return NULL;
  return type_expand(scope->spec, reading.exp->type)->parts.at[0];
}

static Reading no_type(Scope *scope, const El *el) {
  return failure(scope, (Mismatch){.kind = MISMATCH_NO_TYPE, .el = el});
}

static _Noreturn void refuse_type(Scope *scope, const El *el, const Exp *exp, const char *wanted) {
  REFUSE(scope, el->place, "expected %s, but `%s` has type `%s`", wanted, el_text(scope->spec, el),
         type_text(scope->spec, exp->type));
}

// Literals

static Exp *constant(Scope *scope, const El *el, TypeKind kind, Value value) {
  Exp *exp = make_exp(scope, EXP_CONSTANT, el->place, primitive(scope, kind));
  exp->constant = value;
  return exp;
}

static Exp *infer_literal(Scope *scope, const El *el) {
  Heap *heap = &scope->spec->heap;
  const Symbol *text = el->text;
  if (el->kind == EL_BOOLEAN)
    return constant(scope, el, TYPE_BOOL, bool_value(el_spells(el, "true")));
  if (el->kind == EL_TEXT)
    return constant(scope, el, TYPE_TEXT, heap_text(heap, text->text, text->length));
  if (text->length > MAX_NUMBER_BITS / 4)
    REFUSE(scope, el->place, "a number has at most %d digits", MAX_NUMBER_BITS / 4);
  return constant(scope, el, TYPE_NAT, number_parse(heap, text->text, text->length));
}

// Tuples, lists and iterations

static Reading infer_parts(Scope *scope, const El *el, ExpKind kind) {
  Exp *exp = make_exp(scope, kind, el->place, NULL);
  FOR_EACH (part, el->parts) {
    Reading reading = try_infer(scope, *part);
    if (!reading.exp) return reading;
    PUSH(scope->scratch, exp->parts, reading.exp);
  }
  return success(exp);
}

static Reading infer_tuple(Scope *scope, const El *el) {
  Reading reading = infer_parts(scope, el, EXP_TUPLE);
  if (!reading.exp) return reading;
  Types components = {0};
  FOR_EACH (part, reading.exp->parts) PUSH(scope->scratch, components, (*part)->type);
  reading.exp->type = type_tuple(scope->spec, components);
  return reading;
}

static Reading infer_list(Scope *scope, const El *el) {
  Reading reading = infer_parts(scope, el, EXP_LIST);
  if (!reading.exp) return reading;
  if (!reading.exp->parts.count) return no_type(scope, el);
  Type *element = reading.exp->parts.at[0]->type;
  FOR_EACH (part, reading.exp->parts)
    if (!type_equivalent(scope->spec, element, (*part)->type)) return no_type(scope, el);
  reading.exp->type = type_list(scope->spec, element);
  return reading;
}

static Reading infer_iteration(Scope *scope, const El *el) {
  Reading body = try_infer(scope, el->parts.at[0]);
  if (!body.exp) return body;
  Type *type = type_iterated(scope->spec, body.exp->type, el_spells(el, "?"));
  Exp *exp = make_unary(scope, EXP_ITERATE, el->place, type, body.exp);
  exp->iteration = make_iteration(scope, el);
  return success(exp);
}

// Operators

typedef Reading InferBinary(Scope *scope, const El *el, ExpKind kind);

static Reading both(Scope *scope, const El *el, ExpKind kind, Type *type, Reading left,
                    Reading right) {
  if (!left.exp) return left;
  if (!right.exp) return right;
  return success(make_binary(scope, kind, el->place, type, left.exp, right.exp));
}

static Reading infer_cons(Scope *scope, const El *el, ExpKind kind) {
  Reading head = try_infer(scope, el->parts.at[0]);
  if (!head.exp) return head;
  Type *list = type_list(scope->spec, head.exp->type);
  return both(scope, el, kind, list, head, try_check(scope, el->parts.at[1], list));
}

static Reading infer_concatenation(Scope *scope, const El *el, ExpKind kind) {
  Reading left = try_infer(scope, el->parts.at[0]);
  if (!left.exp) return left;
  if (!element_type(scope, left) && kind_of(scope, left.exp) != TYPE_TEXT)
    return no_type(scope, el);
  Type *type = left.exp->type;
  return both(scope, el, kind, type, left, try_check(scope, el->parts.at[1], type));
}

static Reading infer_equation(Scope *scope, const El *el, ExpKind kind) {
  El *left = el->parts.at[0], *right = el->parts.at[1];
  Type *boolean = primitive(scope, TYPE_BOOL);
  Reading first = try_infer(scope, right);
  if (first.exp)
    first = both(scope, el, kind, boolean, try_check(scope, left, first.exp->type), first);
  if (first.exp) return first;
  Reading second = try_infer(scope, left);
  if (second.exp)
    second = both(scope, el, kind, boolean, second, try_check(scope, right, second.exp->type));
  Reading best = better_reading(first, second);
  if (!best.exp && best.mismatch->kind == MISMATCH_NO_TYPE)
    REFUSE(scope, el->place, "neither side of `%s` has a type of its own",
           el_text(scope->spec, el));
  return success(require_reading(scope, best));
}

static Reading infer_membership(Scope *scope, const El *el, ExpKind kind) {
  El *element = el->parts.at[0], *list = el->parts.at[1];
  Type *boolean = primitive(scope, TYPE_BOOL);
  Reading first = try_infer(scope, element);
  if (first.exp) {
    Reading checked = try_check(scope, list, type_list(scope->spec, first.exp->type));
    first = both(scope, el, kind, boolean, first, checked);
  }
  if (first.exp) return first;
  Reading second = try_infer(scope, list);
  Type *type = element_type(scope, second);
  if (type)
    second = both(scope, el, kind, boolean, try_check(scope, element, type), second);
  else if (second.exp)
    second = first;
  return success(require_reading(scope, better_reading(first, second)));
}

static Reading infer_connective(Scope *scope, const El *el, ExpKind kind) {
  Type *boolean = primitive(scope, TYPE_BOOL);
  Exp *left = check(scope, el->parts.at[0], boolean);
  Exp *right = check(scope, el->parts.at[1], boolean);
  return success(make_binary(scope, kind, el->place, boolean, left, right));
}

static Exp *infer_number(Scope *scope, El *el) {
  Exp *exp = infer(scope, el);
  TypeKind kind = kind_of(scope, exp);
  if (kind != TYPE_NAT && kind != TYPE_INT) refuse_type(scope, el, exp, "a number");
  return exp;
}

static Reading infer_arithmetic(Scope *scope, const El *el, ExpKind kind) {
  Exp *left = infer_number(scope, el->parts.at[0]);
  Exp *right = infer_number(scope, el->parts.at[1]);
  bool natural = kind_of(scope, left) == TYPE_NAT && kind_of(scope, right) == TYPE_NAT;
  Type *type = primitive(scope, natural && kind != EXP_SUBTRACT ? TYPE_NAT : TYPE_INT);
  return success(make_binary(scope, kind, el->place, type, left, right));
}

static Reading infer_comparison(Scope *scope, const El *el, ExpKind kind) {
  Reading reading = infer_arithmetic(scope, el, kind);
  reading.exp->type = primitive(scope, TYPE_BOOL);
  return reading;
}

static Reading infer_binary(Scope *scope, const El *el) {
  static const struct {
    const char *spelling;
    ExpKind kind;
    InferBinary *infer;
  } OPERATORS[] = {
      {"=", EXP_EQUAL, infer_equation},
      {"=/=", EXP_UNEQUAL, infer_equation},
      {"::", EXP_CONS, infer_cons},
      {"++", EXP_CONCAT, infer_concatenation},
      {"<-", EXP_MEMBER, infer_membership},
      {"/\\", EXP_AND, infer_connective},
      {"\\/", EXP_OR, infer_connective},
      {"=>", EXP_IMPLIES, infer_connective},
      {"<=>", EXP_EQUIVALENT, infer_connective},
      {"+", EXP_ADD, infer_arithmetic},
      {"-", EXP_SUBTRACT, infer_arithmetic},
      {"*", EXP_MULTIPLY, infer_arithmetic},
      {"/", EXP_DIVIDE, infer_arithmetic},
      {"\\", EXP_REMAINDER, infer_arithmetic},
      {"^", EXP_POWER, infer_arithmetic},
      {"<", EXP_LESS, infer_comparison},
      {"<=", EXP_LESS_EQUAL, infer_comparison},
      {">", EXP_GREATER, infer_comparison},
      {">=", EXP_GREATER_EQUAL, infer_comparison},
  };
  for (size_t i = 0; i < sizeof OPERATORS / sizeof *OPERATORS; i++)
    if (el_spells(el, OPERATORS[i].spelling))
      return OPERATORS[i].infer(scope, el, OPERATORS[i].kind);
  return no_type(scope, el);
}

static Exp *infer_unary(Scope *scope, const El *el) {
  if (el_spells(el, "~")) {
    Type *boolean = primitive(scope, TYPE_BOOL);
    return make_unary(scope, EXP_NOT, el->place, boolean, check(scope, el->parts.at[0], boolean));
  }
  Exp *operand = infer_number(scope, el->parts.at[0]);
  if (el_spells(el, "+")) return operand;
  return make_unary(scope, EXP_NEGATE, el->place, operand->type, operand);
}

static Exp *infer_subtype_test(Scope *scope, const El *el) {
  Spec *spec = scope->spec;
  Exp *operand = infer(scope, el->parts.at[0]);
  Type *tested = resolve_type(scope, el->parts.at[1]);
  if (!type_includes(spec, operand->type, tested) && !type_includes(spec, tested, operand->type))
    REFUSE(scope, el->place, "`%s` has type `%s`, which is neither above nor below `%s`",
           el_text(spec, el->parts.at[0]), type_text(spec, operand->type), type_text(spec, tested));
  Exp *exp = make_unary(scope, EXP_SUBTYPE, el->place, primitive(scope, TYPE_BOOL), operand);
  exp->tested = tested;
  return exp;
}

// Fields, indices, slices and updates

static void require_list_or_text(Scope *scope, const El *el, const Exp *exp) {
  TypeKind kind = kind_of(scope, exp);
  if (kind != TYPE_LIST && kind != TYPE_TEXT) refuse_type(scope, el, exp, "a list or a text");
}

static Exp *infer_length(Scope *scope, const El *el) {
  Exp *operand = infer(scope, el->parts.at[0]);
  require_list_or_text(scope, el->parts.at[0], operand);
  return make_unary(scope, EXP_LENGTH, el->place, primitive(scope, TYPE_NAT), operand);
}

static Exp *select_field(Scope *scope, const El *el, Exp *record) {
  const Fields *fields = type_fields(scope->spec, record->type);
  for (int i = 0; fields && i < fields->count; i++) {
    if (fields->at[i].name != el->text) continue;
    Exp *exp = make_unary(scope, EXP_FIELD, el->place, fields->at[i].type, record);
    exp->field = i;
    return exp;
  }
  REFUSE(scope, el->place, "type `%s` %s no field `%s`", type_text(scope->spec, record->type),
         fields ? "has" : "is not a record, so it has", el->text->text);
}

// Applies a field access, an index or a slice to its base.
static Exp *select_from(Scope *scope, const El *el, Exp *base) {
  if (el->kind == EL_DOT) return select_field(scope, el, base);
  require_list_or_text(scope, el->parts.at[0], base);
  Type *element = el->kind == EL_INDEX ? element_type(scope, success(base)) : NULL;
  ExpKind kind = el->kind == EL_INDEX ? EXP_INDEX : EXP_SLICE;
  Exp *exp = make_unary(scope, kind, el->place, element ? element : base->type, base);
  for (int i = 1; i < el->parts.count; i++)
    PUSH(scope->scratch, exp->parts, check(scope, el->parts.at[i], primitive(scope, TYPE_NAT)));
  return exp;
}

static Exp *follow_path(Scope *scope, const El *path, Type *root) {
  if (path->kind == EL_ROOT) return make_exp(scope, EXP_HERE, path->place, root);
  return select_from(scope, path, follow_path(scope, path->parts.at[0], root));
}

static Exp *infer_update(Scope *scope, const El *el) {
  Exp *base = infer(scope, el->parts.at[0]);
  Exp *path = follow_path(scope, el->parts.at[1], base->type);
  Exp *exp = make_binary(scope, EXP_UPDATE, el->place, base->type, base, path);
  PUSH(scope->scratch, exp->parts, check(scope, el->parts.at[2], path->type));
  return exp;
}

// Calls

static Exp *infer_function(Scope *scope, const El *name) {
  Type *parameter = table_get(&scope->locals, name->text);
  if (parameter) return make_variable(scope, name, parameter);
  Callable *callee = find_function(scope, name->text, name->place);
  Type *type =
      type_function(scope->spec, callee->type_parameters, callee->inputs, LAST(callee->outputs));
  Exp *exp = make_exp(scope, EXP_FUNCTION, name->place, type);
  exp->callee = callee;
  return exp;
}

static void require_count(Scope *scope, const El *call, const char *what, int wanted, int given) {
  if (wanted != given)
    REFUSE(scope, call->place, "`%s` takes %d %s%s, not %d", call->text->text, wanted, what,
           plural(wanted), given);
}

static void apply(Scope *scope, const El *el, Exp *call, Types type_parameters, Types inputs,
                  Type *result) {
  Spec *spec = scope->spec;
  Types arguments = call->type_arguments = resolve_types(scope, el->parts.at[0]->parts);
  require_count(scope, el, "type argument", type_parameters.count, arguments.count);
  require_count(scope, el, "argument", inputs.count, el->parts.count - 1);
  for (int i = 0; i < inputs.count; i++) {
    El *argument = el->parts.at[i + 1];
    Type *expected = type_substitute(spec, inputs.at[i], type_parameters, arguments);
    if ((expected->kind == TYPE_FUNCTION) != (argument->kind == EL_FUNCTION))
      REFUSE(scope, argument->place, "argument %d of `%s` must %sbe a function, as in `def $f`",
             i + 1, el->text->text, argument->kind == EL_FUNCTION ? "not " : "");
    PUSH(scope->scratch, call->parts, check(scope, argument, expected));
  }
  call->type = type_substitute(spec, result, type_parameters, arguments);
}

static Exp *infer_call(Scope *scope, const El *el) {
  Type *parameter = table_get(&scope->locals, el->text);
  if (parameter) {
    Exp *function = make_variable(scope, el, parameter);
    Exp *call = make_unary(scope, EXP_CALL_PARAMETER, el->place, NULL, function);
    Types inputs = {parameter->parts.at, parameter->parts.count - 1, 0};
    apply(scope, el, call, parameter->binders, inputs, LAST(parameter->parts));
    return call;
  }
  Exp *call = make_exp(scope, EXP_CALL, el->place, NULL);
  Callable *callee = call->callee = find_function(scope, el->text, el->place);
  apply(scope, el, call, callee->type_parameters, callee->inputs, LAST(callee->outputs));
  return call;
}

static Reading infer_afresh(Scope *scope, El *el) {
  switch (el->kind) {
  case EL_BOOLEAN:
  case EL_NUMBER:
  case EL_TEXT: return success(infer_literal(scope, el));
  case EL_VARIABLE:
    if (el_is_wildcard(el)) return no_type(scope, el);
    return success(make_variable(scope, el, type_of_variable(scope, el)));
  case EL_GROUP: return try_infer(scope, el->parts.at[0]);
  case EL_TUPLE: return infer_tuple(scope, el);
  case EL_LIST: return infer_list(scope, el);
  case EL_ITERATION: return infer_iteration(scope, el);
  case EL_BINARY: return infer_binary(scope, el);
  case EL_UNARY: return success(infer_unary(scope, el));
  case EL_SUBTYPE: return success(infer_subtype_test(scope, el));
  case EL_LENGTH: return success(infer_length(scope, el));
  case EL_DOT:
  case EL_INDEX:
  case EL_SLICE: return success(select_from(scope, el, infer(scope, el->parts.at[0])));
  case EL_UPDATE: return success(infer_update(scope, el));
  case EL_FUNCTION: return success(infer_function(scope, el));
  case EL_CALL: return success(infer_call(scope, el));
  case EL_HOLE:
  case EL_FUSE:
  case EL_UNWRAP:
  case EL_LATEX:
    REFUSE(scope, el->place, "`%s` can only stand in a hint", el_text(scope->spec, el));
  default: return no_type(scope, el);
  }
}

Reading try_infer(Scope *scope, El *el) {
  const Reading *known = recall_reading(el, NULL);
  return known ? *known : remember_reading(scope, el, NULL, infer_afresh(scope, el));
}
