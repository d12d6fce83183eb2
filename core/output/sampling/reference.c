#include "output/sampling/reference.h"

#include "base/csv.h"
#include "base/log.h"
#include "base/names.h"

#include <stdlib.h>
#include <string.h>

const char *const panta_abscissa_names[PANTA_S + 1] = {"x", "y", "z", "r", "s"};

void panta_line_point(const panta_line *line, int n, double point[3]) {
  const int last = line->points - 1;
  /* Measured from the nearer end, so that both ends are exact and a symmetric line stays so. */
  const bool from_start = 2 * (int64_t)n <= last;
  const double share = last > 0 ? (double)(from_start ? n : n - last) / last : 0;
  for (int k = 0; k < 3; k++)
    point[k] = (from_start ? line->from : line->to)[k] + share * (line->to[k] - line->from[k]);
}

double panta_line_abscissa(const panta_line *line, int n, panta_abscissa abscissa) {
  double point[3], squares = 0;
  panta_line_point(line, n, point);
  if (abscissa <= PANTA_Z)
    return point[abscissa];
  for (int k = 0; k < 3; k++)
    squares += pow(point[k] - (abscissa == PANTA_S ? line->from[k] : 0), 2);
  return sqrt(squares);
}

static int find_name(const char *name, const char *const *names, int count) {
  for (int n = 0; n < count; n++)
    if (strcmp(name, names[n]) == 0)
      return n;
  return -1;
}

/* Gives a column the name that differs from its own only in case, if no column has it already. */
static void respell(panta_csv *table, int column, const char *const *names, int count) {
  for (int n = 0; n < count; n++)
    if (strcasecmp(table->names[column], names[n]) == 0 && !panta_csv_column(table, names[n]))
      table->names[column] = names[n];
}

/* `t` is more likely a time than a temperature, and `S` or `R` beside `x` no abscissa. */
static void respell_columns(panta_csv *table, const panta_quantities *quantities) {
  bool has_abscissa = false;
  for (int column = 0; column < table->columns; column++)
    has_abscissa |= find_name(table->names[column], panta_abscissa_names, PANTA_S + 1) >= 0;
  for (int column = 0; column < table->columns; column++) {
    if (find_name(table->names[column], quantities->names, quantities->count) >= 0 ||
        strcmp(table->names[column], "t") == 0)
      continue;
    respell(table, column, quantities->names, quantities->count);
    if (!has_abscissa)
      respell(table, column, panta_abscissa_names, PANTA_S + 1);
  }
}

/* A scalar may be called r or s, and then has that column. */
static panta_status choose_abscissa(const panta_line *line, const panta_csv *table,
                                    const panta_quantities *quantities, panta_abscissa *abscissa,
                                    panta_error *error) {
  for (int column = 0; column < table->columns; column++) {
    const int found = find_name(table->names[column], panta_abscissa_names, PANTA_S + 1);
    if (find_name(table->names[column], quantities->names, quantities->count) >= 0)
      continue;
    if (found > PANTA_Z || (found >= 0 && line->from[found] != line->to[found])) {
      *abscissa = found;
      return PANTA_OK;
    }
  }
  return PANTA_FAIL(error, PANTA_BAD_INPUT,
                    "%s has no column x, y, z, r or s that changes along the line (its first is "
                    "'%s'); r is the distance from the origin, and s that from "
                    "the line's start",
                    line->reference, table->names[0]);
}

/* Two rows at one place make a jump, so ties keep the order in which the table runs. */
static int by_abscissa(const void *a, const void *b, void *abscissae) {
  const panta_index i = *(const panta_index *)a, j = *(const panta_index *)b;
  const double *x = abscissae;
  return x[i] != x[j] ? (x[i] > x[j]) - (x[i] < x[j]) : (i > j) - (i < j);
}

static panta_status sort_rows(const char *path, const panta_csv *table, const double *abscissae,
                              panta_index *order, panta_error *error) {
  bool descends = true;
  for (panta_index n = 0; n < table->rows; n++) {
    PANTA_REQUIRE(!isnan(abscissae[n]), error, PANTA_BAD_INPUT,
                  "%s:%d: the row has no position; give it one, or remove it", path,
                  table->lines[n]);
    descends = descends && (n == 0 || abscissae[n] <= abscissae[n - 1]);
  }
  for (panta_index n = 0; n < table->rows; n++)
    order[n] = descends ? table->rows - 1 - n : n;
  if (!descends)
    qsort_r(order, (size_t)table->rows, sizeof *order, by_abscissa, (void *)abscissae);
  return PANTA_OK;
}

static void warn_of_unused_columns(const char *path, const panta_csv *table,
                                   const panta_quantities *quantities) {
  for (int column = 0; column < table->columns; column++) {
    const char *name = table->names[column];
    if (find_name(name, quantities->names, quantities->count) >= 0)
      continue;
    if (find_name(name, panta_sample_names, PANTA_SAMPLE_WIDTH) >= 0)
      panta_warning("%s: column '%s' is not compared, since the run does not carry it", path, name);
    else if (find_name(name, panta_abscissa_names, PANTA_S + 1) < 0)
      panta_warning("%s: column '%s' is not compared; the nearest quantity is '%s'", path, name,
                    panta_nearest_name(name, quantities->names, quantities->count));
  }
}

static bool overlaps(const panta_line *line, int width, const panta_reference *reference) {
  for (int n = 0; n < line->points; n++) {
    const double abscissa = panta_line_abscissa(line, n, reference->abscissa);
    for (int quantity = 0; quantity < width; quantity++)
      if (!isnan(panta_reference_value(reference, quantity, abscissa)))
        return true;
  }
  return false;
}

static panta_status take_table(const panta_line *line, const panta_csv *table,
                               const panta_quantities *quantities, panta_pool *pool,
                               panta_reference *reference, panta_error *error) {
  PANTA_TRY(choose_abscissa(line, table, quantities, &reference->abscissa, error));
  const char *abscissa_name = panta_abscissa_names[reference->abscissa];
  const double *abscissae = panta_csv_column(table, abscissa_name);
  panta_index *order = PANTA_ARRAY(pool, panta_index, table->rows);
  PANTA_TRY(panta_pool_check(pool, line->reference, error));
  PANTA_TRY(sort_rows(line->reference, table, abscissae, order, error));
  bool has_quantity = false;
  for (int quantity = 0; quantity < quantities->count; quantity++) {
    const double *values = panta_csv_column(table, quantities->names[quantity]);
    if (!values)
      continue;
    double(*points)[2] = panta_pool_array(pool, (size_t)table->rows, sizeof *points);
    PANTA_TRY(panta_pool_check(pool, line->reference, error));
    int rows = 0;
    for (panta_index n = 0; n < table->rows; n++) {
      points[rows][0] = abscissae[order[n]], points[rows][1] = values[order[n]];
      rows += !isnan(values[order[n]]);
    }
    reference->points[quantity] = points, reference->rows[quantity] = rows;
    has_quantity = true;
  }
  PANTA_REQUIRE(has_quantity, error, PANTA_BAD_INPUT,
                "%s has no column to compare; name them like a cut's: rho, u, v, w, p, T",
                line->reference);
  PANTA_REQUIRE(overlaps(line, quantities->count, reference), error, PANTA_BAD_INPUT,
                "%s covers %s from %g to %g, where the line has no point", line->reference,
                abscissa_name, abscissae[order[0]], abscissae[order[table->rows - 1]]);
  warn_of_unused_columns(line->reference, table, quantities);
  return PANTA_OK;
}

panta_status panta_reference_read(const panta_line *line, const panta_quantities *quantities,
                                  panta_pool *pool, panta_reference *reference,
                                  panta_error *error) {
  *reference = (panta_reference){0};
  panta_csv table;
  PANTA_TRY(panta_csv_read(line->reference, &table, error));
  respell_columns(&table, quantities);
  const panta_status status = take_table(line, &table, quantities, pool, reference, error);
  panta_csv_free(&table);
  return status;
}

double panta_reference_value(const panta_reference *reference, int quantity, double abscissa) {
  double(*points)[2] = reference->points[quantity];
  int low = 0, high = reference->rows[quantity] - 1;
  if (high < 0)
    return NAN;
  const double slack = 1e-9 * (points[high][0] - points[0][0]);
  if (abscissa < points[0][0] - slack || abscissa > points[high][0] + slack)
    return NAN;
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    if (points[middle][0] <= abscissa)
      low = middle;
    else
      high = middle;
  }
  const double gap = points[high][0] - points[low][0];
  const double share = gap > 0 ? (abscissa - points[low][0]) / gap : 0;
  return points[low][1] + share * (points[high][1] - points[low][1]);
}

double panta_reference_range(const panta_reference *reference, int quantity) {
  double low = INFINITY, high = -INFINITY;
  for (int n = 0; n < reference->rows[quantity]; n++) {
    low = fmin(low, reference->points[quantity][n][1]);
    high = fmax(high, reference->points[quantity][n][1]);
  }
  return high - low;
}
