// Only the outermost shape in each column counts; the slots of a case are not looked into.
#include "validate/table.h"

#include <string.h>

#include "lang/print.h"
#include "validate/variables.h"

static const Exp *cell_of(const Rule *row, int column) {
  const Exp *cell = row->inputs.at[column];
  return cell->kind == EXP_UPCAST ? cell->parts.at[0] : cell;
}

static bool admits(Spec *spec, const Rule *row, int column, const Shape *shape) {
  const Exp *cell = cell_of(row, column);
  if (cell->kind == EXP_CASE) return cell->constructor->shape == shape;
  return type_case(spec, cell->type, shape) != NULL;
}

static void require_row_form(Spec *spec, const Rule *row) {
  if (row->premises.count)
    raise_error(&spec->errors, row->premises.at[0]->place,
                "a variable cannot occur twice in a row of a table");
  for (int column = 0; column < row->inputs.count; column++) {
    const Exp *cell = cell_of(row, column);
    if (cell->kind != EXP_BIND && cell->kind != EXP_CASE)
      raise_error(&spec->errors, cell->place,
                  "a row of a table matches a wildcard, a variable or a case, not `%s`",
                  exp_text(spec, cell));
  }
}

static bool is_closer(const Rule *row) {
  FOR_EACH (cell, row->inputs)
    if ((*cell)->kind != EXP_BIND || !is_wildcard((*cell)->var)) return false;
  return true;
}

// Names one case for each column.
static const char *combination_text(Spec *spec, const Case **cases, int count) {
  Buffer text = {.arena = &spec->heap.scratch};
  for (int i = 0; i < count; i++) {
    if (i) buffer_add(&text, ", ");
    print_case_pattern(&text, cases[i]);
  }
  return buffer_string(&text);
}

// Overlap

static const Case *shared_constant(Spec *spec, const Rule *left, const Rule *right, int column) {
  const Exp *cell = cell_of(left, column);
  const Cases *cases = type_cases(spec, cell->type);
  const Case *first = cell->kind == EXP_CASE ? cell->constructor : cases->at;
  const Case *end = first + (cell->kind == EXP_CASE ? 1 : cases->count);
  for (const Case *each = first; each < end; each++)
    if (!each->slots.count && admits(spec, right, column, each->shape)) return each;
  return NULL;
}

static void refuse_overlap(Spec *spec, const Rule *earlier, const Rule *later,
                           const Case **shared) {
  for (int column = 0; column < later->inputs.count; column++) {
    shared[column] = shared_constant(spec, earlier, later, column);
    if (!shared[column]) return;
  }
  raise_conflict(&spec->errors, later->place, earlier->place,
                 "this row overlaps an earlier one: both match `%s`",
                 combination_text(spec, shared, later->inputs.count));
}

// Coverage

static bool takes_all_from(Spec *spec, const Callable *table, const Rule *row, int column) {
  for (; column < table->inputs.count; column++) {
    const Exp *cell = cell_of(row, column);
    if (cell->kind == EXP_CASE || !type_includes(spec, cell->type, table->inputs.at[column]))
      return false;
  }
  return true;
}

static Rules rows_admitting(Spec *spec, Rules rows, int column, const Shape *shape) {
  Rules admitting = {0};
  FOR_EACH (row, rows)
    if (admits(spec, *row, column, shape)) PUSH(&spec->heap.scratch, admitting, *row);
  return admitting;
}

static bool same_rows(Rules left, Rules right) {
  return left.count && left.count == right.count &&
         memcmp(left.at, right.at, sizeof(Rule *) * (size_t)left.count) == 0;
}

// Whether the rows cover the columns from this one on. If not, `missing` has a counterexample.
static bool covers(Spec *spec, const Callable *table, Rules rows, int column,
                   const Case **missing) {
  FOR_EACH (row, rows)
    if (takes_all_from(spec, table, *row, column)) return true;
  if (column == table->inputs.count) return false;
  const Cases *cases = type_cases(spec, table->inputs.at[column]);
  Rules previous = {0};
  FOR_EACH (each, *cases) {
    Rules admitting = rows_admitting(spec, rows, column, each->shape);
    missing[column] = each;
    if (!same_rows(admitting, previous) && !covers(spec, table, admitting, column + 1, missing))
      return false;
    previous = admitting;
  }
  return true;
}

void validate_table(Spec *spec, const Callable *table, Place place) {
  Rules rows = table->rules;
  const Case **cases = NEW_ARRAY(&spec->heap.scratch, const Case *, table->inputs.count);
  FOR_EACH (row, rows) require_row_form(spec, *row);
  for (int later = 0; later < rows.count - is_closer(LAST(rows)); later++)
    for (int earlier = 0; earlier < later; earlier++)
      refuse_overlap(spec, rows.at[earlier], rows.at[later], cases);
  if (!covers(spec, table, rows, 0, cases))
    raise_error(&spec->errors, place,
                "no row of `%s` matches `%s`: add one, or end the table with a row of wildcards",
                table->name->text, combination_text(spec, cases, table->inputs.count));
}
