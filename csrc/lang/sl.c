#include "lang/sl.h"

#include "lang/print.h"

typedef struct Printer {
  Buffer *buffer;
  Spec *spec;
} Printer;

static void print_exps(Printer printer, Exps exps) {
  for (int i = 0; i < exps.count; i++) {
    if (i) buffer_add(printer.buffer, ", ");
    print_exp(printer.buffer, printer.spec, exps.at[i]);
  }
}

static void print_length(Buffer *buffer, Guard guard) {
  if (guard.length)
    buffer_format(buffer, " has length %d", guard.length);
  else
    buffer_add(buffer, guard.negated ? " is not empty" : " is empty");
}

static void print_guard(Printer printer, Guard guard) {
  Buffer *buffer = printer.buffer;
  bool negated = guard.negated;
  switch (guard.kind) {
  case GUARD_TRUE: buffer_add(buffer, negated ? " is false" : ""); break;
  case GUARD_EQUAL: buffer_add(buffer, negated ? " =/= " : " = "); break;
  case GUARD_MEMBER: buffer_add(buffer, negated ? " is not in " : " is in "); break;
  case GUARD_PRESENT: buffer_add(buffer, negated ? " is absent" : " is present"); break;
  case GUARD_LENGTH: print_length(buffer, guard); break;
  case GUARD_SUBTYPE:
    buffer_add(buffer, negated ? " does not have type " : " has type ");
    print_type(buffer, guard.type);
    break;
  case GUARD_SHAPE:
    buffer_add(buffer, negated ? " does not match " : " matches ");
    print_case_pattern(buffer, guard.constructor);
    break;
  }
  if (guard.operand) print_exp(buffer, printer.spec, guard.operand);
}

static void print_condition(Printer printer, const Step *step, Guard guard) {
  if (step->kind == STEP_CASE) {
    print_exp(printer.buffer, printer.spec, step->subject);
    print_guard(printer, guard);
  } else {
    print_premise(printer.buffer, printer.spec, step->premise);
    buffer_add(printer.buffer, guard.negated ? " does not hold" : " holds");
  }
}

static void start_line(Printer printer, int depth, const char *words) {
  buffer_format(printer.buffer, "\n%*s%s", 2 * depth, "", words);
}

static void print_block(Printer printer, Block block, int depth);

static void print_arms(Printer printer, const Step *step, int depth) {
  for (int i = 0; i < step->arms.count; i++) {
    bool is_rest = i && step->total && i == step->arms.count - 1;
    start_line(printer, depth, !i ? "if " : is_rest ? "else  ;; " : "else if ");
    print_condition(printer, step, step->arms.at[i].guard);
    print_block(printer, step->arms.at[i].block, depth + 1);
  }
}

static void print_step(Printer printer, const Step *step, int depth) {
  switch (step->kind) {
  case STEP_CASE:
  case STEP_HOLD: print_arms(printer, step, depth); break;
  case STEP_DO:
    start_line(printer, depth, "");
    print_premise(printer.buffer, printer.spec, step->premise);
    print_block(printer, step->block, depth);
    break;
  case STEP_RESULT:
    start_line(printer, depth, step->outputs.count ? "result " : "holds");
    print_exps(printer, step->outputs);
    if (step->rule->group) buffer_format(printer.buffer, "  ;; %s", step->rule->name->text);
    break;
  }
}

static void print_block(Printer printer, Block block, int depth) {
  for (int i = 0; i < block.count; i++) {
    if (block.count > 1) start_line(printer, depth, i ? "or" : "either");
    print_step(printer, block.at[i], depth + (block.count > 1));
  }
}

void print_algorithm(Buffer *buffer, Spec *spec, const Symbol *title, const Algorithm *algorithm) {
  Printer printer = {buffer, spec};
  buffer_format(buffer, "%s(", title->text);
  print_exps(printer, algorithm->inputs);
  buffer_add(buffer, "):");
  print_block(printer, algorithm->body, 1);
  if (algorithm->otherwise.count) start_line(printer, 1, "otherwise");
  print_block(printer, algorithm->otherwise, 2);
  buffer_add_char(buffer, '\n');
}
