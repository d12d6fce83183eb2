#include "output/report/tables.h"

#include "output/report/html.h"
#include "output/report/plot.h"
#include "output/sampling/statistics.h"

enum { MOST_ROWS = 4000, MOST_OWNERS = 2 * PANTA_MOST_CURVES };

static const char *const titles[PANTA_MONITORS] = {[PANTA_FORCES] = "Forces",
                                                   [PANTA_FLUXES] = "Fluxes",
                                                   [PANTA_PROBES] = "Probes",
                                                   [PANTA_TRACERS] = "Tracers"};

typedef struct table {
  int rows, columns;
  double *values;
} table;

static table read_table(const panta_series *series, int64_t steps, int columns, panta_pool *pool) {
  table read = {.columns = columns};
  read.rows = panta_series_read(series, steps + 1, MOST_ROWS, columns, pool, &read.values);
  return read;
}

static panta_curve curve_of(const table *from, int column, const char *label) {
  return (panta_curve){label, from->rows, from->columns, from->values, from->values + column,
                       false};
}

static int shown_owners(const panta_monitor *monitor) {
  return monitor->count < MOST_OWNERS ? monitor->count : MOST_OWNERS;
}

static bool is_left_out(const panta_monitors *monitors, int m, int column) {
  return m == PANTA_PROBES && panta_is_internal_quantity(monitors->setup, column);
}

/* Over the case's own window; or else the second half of the run, or all of it if only that shows
 * an oscillation, cut to whole periods of the slowest one. */
static panta_statistics *find_figures(const panta_outcome *outcome, int m, double *from,
                                      panta_pool *pool) {
  const panta_progress *end = &outcome->progress;
  const panta_monitor *monitor = &outcome->monitors->of[m];
  const int owners = shown_owners(monitor);
  if (!isnan(*from = outcome->average_from))
    return panta_statistics_find(outcome->monitors, m, owners, *from, end, pool);
  *from = 0.5 * end->time;
  panta_statistics *half = panta_statistics_find(outcome->monitors, m, owners, *from, end, pool);
  for (int halves = 1; half && halves <= 2; halves++) {
    const panta_statistics *of =
        halves == 1 ? half : panta_statistics_find(outcome->monitors, m, owners, 0, end, pool);
    double slowest = NAN;
    for (int k = 0; of && k < owners * monitor->width; k++)
      /* One that has died down belongs to the start. */
      if (half[k].rms > 0.5 * of[k].rms && !is_left_out(outcome->monitors, m, k % monitor->width))
        slowest = fmin(slowest, of[k].frequency);
    if (isnan(slowest))
      continue;
    *from = end->time - floor(0.5 * halves * end->time * slowest) / slowest;
    panta_statistics *whole = panta_statistics_find(outcome->monitors, m, owners, *from, end, pool);
    for (int k = 0; of && whole && k < owners * monitor->width; k++)
      whole[k].frequency = of[k].frequency;
    return whole;
  }
  return half;
}

static void write_figures(const panta_outcome *outcome, int m, panta_pool *pool, FILE *page) {
  const panta_monitor *monitor = &outcome->monitors->of[m];
  const bool follows_time = outcome->setup->problem.steady == 0;
  double from = 0;
  const panta_statistics *of = monitor->count > 0 ? find_figures(outcome, m, &from, pool) : NULL;
  if (!of)
    return;
  fprintf(page, "<tr><th>%s<th>final", titles[m]);
  if (follows_time)
    fprintf(page, "<th>mean from t = %.4g<th>RMS about it<th>least<th>most<th>frequency", from);
  for (int n = 0; n < shown_owners(monitor); n++)
    for (int k = 0; k < monitor->width; k++, of++) {
      /* A 2D run has nothing across its plane. */
      if (is_left_out(outcome->monitors, m, k) ||
          (of->min == 0 && of->max == 0 && m != PANTA_FLUXES))
        continue;
      fputs("\n<tr><td>", page);
      panta_html_text(page, monitor->owners[n]);
      const int digits =
          of->rms > 0 ? (int)fmax(6, fmin(10, 3 + log10(fabs(of->mean) / of->rms))) : 6;
      fprintf(page, ".%s<td>%.*g", monitor->quantities[n][k], digits, of->final);
      if (!follows_time)
        continue;
      fprintf(page, "<td>%.*g<td>%.3g<td>%.*g<td>%.*g<td>", digits, of->mean, of->rms, digits,
              of->min, digits, of->max);
      if (!isnan(of->frequency))
        fprintf(page, "%.4g", of->frequency);
    }
  fputc('\n', page);
}

/* One plot for each quantity, with the owners from `first` on that have the same quantities.
 * Returns the owner after them. */
static int plot_owners(const panta_monitors *monitors, int m, const table *read, int first,
                       FILE *page) {
  const panta_monitor *monitor = &monitors->of[m];
  int end = first;
  while (end < shown_owners(monitor) && end - first < PANTA_MOST_CURVES &&
         monitor->quantities[end] == monitor->quantities[first])
    end++;
  for (int k = 0; k < monitor->width; k++) {
    panta_plot plot = {.title = monitor->quantities[first][k], .x_label = "t", .skips_start = true};
    for (int n = first; n < end; n++)
      panta_plot_add(&plot, curve_of(read, 1 + n * monitor->width + k, monitor->owners[n]));
    if (!is_left_out(monitors, m, k) && panta_plot_is_worth_showing(&plot))
      panta_plot_write(&plot, page);
  }
  return end;
}

static void plot_monitor(const panta_outcome *outcome, int m, panta_pool *pool, FILE *page) {
  const panta_monitor *monitor = &outcome->monitors->of[m];
  const int count = shown_owners(monitor);
  const table read =
      read_table(&monitor->series, outcome->progress.steps, 1 + count * monitor->width, pool);
  if (read.rows < 2)
    return;
  panta_html_heading(page, titles[m], monitor->count, count);
  for (int first = 0; first < count;)
    first = plot_owners(outcome->monitors, m, &read, first, page);
}

static void write_column(const table *history, int column, const char *title, FILE *page) {
  panta_plot plot = {.title = title, .x_label = "t", .skips_start = true};
  panta_plot_add(&plot, curve_of(history, column, NULL));
  panta_plot_write(&plot, page);
}

static void write_drift(const table *history, int column, double initial, const char *name,
                        FILE *page) {
  for (size_t row = 0; row < (size_t)history->rows; row++) {
    double *value = history->values + row * history->columns + column;
    *value = (*value - initial) / (initial != 0 ? fabs(initial) : 1);
  }
  char title[64];
  snprintf(title, sizeof title, "%s: %schange", name, initial != 0 ? "relative " : "");
  write_column(history, column, title, page);
}

static void write_histories(const panta_outcome *outcome, const table *history, FILE *page) {
  const panta_problem *problem = &outcome->setup->problem;
  panta_html_element(page, "h2", "Conservation");
  write_drift(history, PANTA_HISTORY_MASS, outcome->initial.mass, "mass", page);
  write_drift(history, PANTA_HISTORY_ENERGY, outcome->initial.energy, "total energy", page);
  if (problem->motion.is)
    write_drift(history, PANTA_HISTORY_VOLUME, outcome->initial.volume, "volume", page);
  panta_plot momentum = {.title = "momentum", .x_label = "t"};
  for (int k = 0; k < outcome->setup->mesh.dim; k++)
    panta_plot_add(&momentum,
                   curve_of(history, PANTA_HISTORY_MOMENTUM + k, panta_abscissa_names[k]));
  panta_plot_write(&momentum, page);
  write_column(history, PANTA_HISTORY_MECHANICAL_ENERGY, "mechanical energy", page);
  if (problem->carries_A_and_J) {
    write_column(history, PANTA_HISTORY_CURL_A, "curl of A", page);
    write_column(history, PANTA_HISTORY_CURL_J, "curl of J", page);
  }
  panta_html_element(page, "h2", "Steps");
  write_column(history, PANTA_HISTORY_DT, "time step", page);
  write_column(history, PANTA_HISTORY_ITERATIONS, "pressure iterations", page);
}

static void write_residual(const panta_series *series, int64_t steps, panta_pool *pool,
                           FILE *page) {
  const table read = read_table(series, steps, PANTA_RESIDUAL_COLUMNS, pool);
  if (read.rows == 0)
    return;
  panta_plot plot = {.title = "residual", .x_label = "step", .log_y = true};
  panta_curve curve = curve_of(&read, PANTA_RESIDUAL_VALUE, NULL);
  curve.x = read.values + PANTA_RESIDUAL_STEP;
  panta_plot_add(&plot, curve);
  panta_html_element(page, "h2", "The search for a steady state");
  panta_plot_write(&plot, page);
}

void panta_tables_write_asked(const panta_outcome *outcome, FILE *page) {
  static const int order[] = {PANTA_FORCES, PANTA_FLUXES, PANTA_PROBES, PANTA_TRACERS};
  enum { COUNT = sizeof order / sizeof *order };
  panta_pool pool = {0};
  fputs("<table class=\"figures\">\n", page);
  for (int n = 0; n < COUNT; n++)
    write_figures(outcome, order[n], &pool, page);
  fputs("</table>\n", page);
  for (int n = 0; n < COUNT; n++)
    plot_monitor(outcome, order[n], &pool, page);
  write_residual(&outcome->monitors->of[PANTA_RESIDUAL].series, outcome->progress.steps, &pool,
                 page);
  panta_pool_free(&pool);
}

void panta_tables_write_history(const panta_outcome *outcome, FILE *page) {
  panta_pool pool = {0};
  const table history = read_table(&outcome->monitors->of[PANTA_HISTORY].series,
                                   outcome->progress.steps, PANTA_HISTORY_COLUMNS, &pool);
  if (history.rows > 0)
    write_histories(outcome, &history, page);
  panta_pool_free(&pool);
}
