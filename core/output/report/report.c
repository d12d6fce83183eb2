#include "output/report/report.h"

#include "base/log.h"
#include "output/report/picture.h"
#include "output/report/plot.h"
#include "output/together.h"

enum { MOST_ROWS = 4000, MOST_CUTS = 12, MOST_SETTINGS = 400 };

static void write_overview(const panta_outcome *outcome, FILE *page) {
  const panta_mesh *mesh = &outcome->setup->mesh;
  const panta_progress *progress = &outcome->progress;
  const panta_range *range = &outcome->range;
  if (outcome->status != PANTA_OK)
    panta_html_element(page, "mark", outcome->cause.message);
  for (const panta_kept_warning *warning = panta_log_warnings(); warning; warning = warning->next) {
    fputs("<mark>Warning: ", page);
    panta_html_text(page, warning->text);
    fputs("</mark>\n", page);
  }
  fprintf(page, "<table>\n<tr><th>status<td>%s at t = %.10g%s\n", panta_outcome_status(outcome),
          progress->time, progress->time < outcome->setup->stop ? ", before time.stop" : "");
  if (panta_seeks_steady_flow(&outcome->setup->problem))
    fprintf(page, "<tr><th>steady<td>%s: the residual is %.2g, and time.steady = %g\n",
            progress->is_steady ? "yes" : "no", progress->residual, outcome->setup->problem.steady);
  fprintf(page, "<tr><th>steps<td>%lld, and %lld rejected\n", (long long)progress->steps,
          (long long)progress->rejected_steps);
  fprintf(page, "<tr><th>mesh<td>%lld %s, %lld cells, %lld vertices\n",
          (long long)mesh->whole.elements, mesh->dim == 2 ? "triangles" : "tetrahedra",
          (long long)mesh->whole.cells, (long long)mesh->whole.vertices);
  fprintf(page, "<tr><th>density<td>%.8g to %.8g\n<tr><th>pressure<td>%.8g to %.8g\n",
          range->rho[0], range->rho[1], range->p[0], range->p[1]);
  for (int k = 0; k < outcome->setup->problem.scalar_count; k++)
    fprintf(page, "<tr><th>%s<td>%.8g to %.8g; its mass went from %.15g to %.15g\n",
            outcome->setup->problem.scalars[k].name, range->scalars[k][0], range->scalars[k][1],
            outcome->initial.scalars[k], outcome->final.scalars[k]);
  if (outcome->cost.steps > 0)
    fprintf(page, "<tr><th>cost<td>%.0f ns an element-step, with --threads %d\n",
            1e9 * panta_outcome_element_step_seconds(outcome), outcome->cost.threads);
  if (panta_rank_count() > 1)
    fprintf(page, "<tr><th>ranks<td>%d\n", panta_rank_count());
  fputs("<tr><th>program<td>" PACKAGE_STRING "\n</table>\n", page);
}

static void write_norms(const panta_problem *problem, const panta_norms *norms, FILE *page) {
  fputs("<h2>Errors against the exact solution</h2>\n<table>\n<tr><th>", page);
  for (int norm = 0; norm < PANTA_NORMS; norm++)
    fprintf(page, "<th>%s", panta_norm_names[norm]);
  for (int n = 0; n < PANTA_ERRORS + problem->scalar_count; n++) {
    fprintf(page, "\n<tr><th>%s", panta_error_name(problem, n));
    for (int norm = 0; norm < PANTA_NORMS; norm++)
      fprintf(page, "<td>%.4e", norms->of[n][norm]);
  }
  fputs("\n</table>\n", page);
}

/* Constant entries of A and J, or w in 2D, would only fill the page. */
static bool is_worth_showing(const panta_plot *plot) {
  for (const panta_curve *curve = plot->curves; curve < plot->curves + plot->curve_count; curve++) {
    double low = INFINITY, high = -INFINITY;
    for (int n = 0; n < curve->count; n++) {
      low = fmin(low, curve->y[(size_t)n * curve->stride]);
      high = fmax(high, curve->y[(size_t)n * curve->stride]);
    }
    if (high > low || (low == high && low != 0 && low != 1))
      return true;
  }
  return false;
}

static void write_cut_quantity(const panta_cut *cut, int quantity, FILE *page) {
  const panta_reference *reference = &cut->reference;
  const int rows = reference->rows[quantity];
  char title[128];
  const char *name = cut->quantities.names[quantity];
  if (isfinite(cut->error_share[quantity]))
    snprintf(title, sizeof title, "%s: mean error %.3g, %.3g%% of the range", name,
             cut->mean_error[quantity], 100 * cut->error_share[quantity]);
  else if (rows > 0)
    snprintf(title, sizeof title, "%s: mean error %.3g", name, cut->mean_error[quantity]);
  panta_plot plot = {.title = rows > 0 ? title : name,
                     .x_label = panta_abscissa_names[reference->abscissa]};
  panta_plot_add(&plot, (panta_curve){rows > 0 ? "panta" : NULL, cut->line->points, 1 + cut->width,
                                      cut->profile, cut->profile + 1 + quantity, false});
  if (rows > 0) {
    const double *points = reference->points[quantity][0];
    panta_plot_add(&plot, (panta_curve){"reference", rows, 2, points, points + 1, true});
  }
  if (rows > 0 || quantity == PANTA_SAMPLE_RHO || is_worth_showing(&plot))
    panta_plot_write(&plot, page);
}

static void write_heading(FILE *page, const char *title, int count, int most) {
  panta_html_element(page, "h2", title);
  if (count > most)
    fprintf(page, "<p>The first %d of %d.</p>\n", most, count);
}

static void write_cuts(const panta_outcome *outcome, FILE *page) {
  write_heading(page, "Cuts", outcome->cut_count, MOST_CUTS);
  for (int n = 0; n < outcome->cut_count && n < MOST_CUTS; n++) {
    const panta_cut *cut = &outcome->cuts[n];
    const double *from = cut->line->from, *to = cut->line->to;
    panta_html_element(page, "h3", cut->line->name);
    fprintf(page, "<p>From (%g, %g, %g) to (%g, %g, %g)%s", from[0], from[1], from[2], to[0], to[1],
            to[2], cut->line->reference ? ", against " : "");
    panta_html_text(page, cut->line->reference ? cut->line->reference : "");
    fputs(".</p>\n", page);
    for (int quantity = 0; quantity < cut->width; quantity++)
      write_cut_quantity(cut, quantity, page);
  }
}

/* The rows come from the file, so that they reach back past a restart. */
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

static void write_monitor(const panta_monitor *monitor, const char *title, int64_t steps,
                          panta_pool *pool, FILE *page) {
  const int count = monitor->count < PANTA_MOST_CURVES ? monitor->count : PANTA_MOST_CURVES;
  const table read = read_table(&monitor->series, steps, 1 + count * monitor->width, pool);
  if (read.rows == 0)
    return;
  write_heading(page, title, monitor->count, count);
  for (int k = 0; k < monitor->width; k++) {
    panta_plot plot = {.title = monitor->quantities[k], .x_label = "t"};
    for (int n = 0; n < count; n++)
      panta_plot_add(&plot, curve_of(&read, 1 + n * monitor->width + k, monitor->owners[n]));
    if (k == 0 || is_worth_showing(&plot))
      panta_plot_write(&plot, page);
  }
}

static void write_column(const table *history, int column, const char *title, FILE *page) {
  panta_plot plot = {.title = title, .x_label = "t"};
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

static void write_settings(const panta_case *setup, FILE *page) {
  write_heading(page, "Settings", setup->setting_count, MOST_SETTINGS);
  fputs("<table>\n", page);
  for (int n = 0; n < setup->setting_count && n < MOST_SETTINGS; n++) {
    fputs("<tr>", page);
    panta_html_element(page, "th", setup->settings[n].key);
    panta_html_element(page, "td", setup->settings[n].value);
  }
  fputs("</table>\n", page);
}

static void write_tables(const panta_outcome *outcome, const panta_monitors *monitors, FILE *page) {
  const int64_t steps = outcome->progress.steps;
  panta_pool pool = {0};
  write_residual(&monitors->of[PANTA_RESIDUAL].series, steps, &pool, page);
  write_monitor(&monitors->of[PANTA_PROBES], "Probes", steps, &pool, page);
  write_monitor(&monitors->of[PANTA_TRACERS], "Tracers", steps, &pool, page);
  write_monitor(&monitors->of[PANTA_FORCES], "Forces", steps, &pool, page);
  const table history =
      read_table(&monitors->of[PANTA_HISTORY].series, steps, PANTA_HISTORY_COLUMNS, &pool);
  if (history.rows > 0)
    write_histories(outcome, &history, page);
  panta_pool_free(&pool);
}

static panta_status begin_page(const panta_outcome *outcome, panta_folder *folder,
                               panta_draft *draft, panta_error *error) {
  PANTA_TRY(panta_draft_begin(folder, PANTA_REPORT, draft, error));
  FILE *page = draft->stream;
  panta_html_begin(page, outcome->setup->name);
  write_overview(outcome, page);
  if (outcome->has_norms)
    write_norms(&outcome->setup->problem, &outcome->norms, page);
  panta_html_element(page, "h2", "Fields");
  return PANTA_OK;
}

static panta_status end_page(const panta_outcome *outcome, const panta_monitors *monitors,
                             panta_draft *draft, panta_error *error) {
  FILE *page = draft->stream;
  if (outcome->cut_count > 0)
    write_cuts(outcome, page);
  write_tables(outcome, monitors, page);
  write_settings(outcome->setup, page);
  panta_html_end(page);
  return panta_draft_commit(draft, error);
}

panta_status panta_report_write(const panta_outcome *outcome, const panta_solution *solution,
                                const panta_monitors *monitors, panta_folder *folder,
                                panta_error *error) {
  panta_draft draft = {0};
  PANTA_TRY(PANTA_ON_ROOT(begin_page(outcome, folder, &draft, error), error));
  const panta_view view = panta_view_of(solution->mesh);
  panta_fields_draw(outcome->setup, solution, &view, draft.stream);
  panta_mesh_draw(solution->mesh, view, draft.stream);
  return PANTA_ON_ROOT(end_page(outcome, monitors, &draft, error), error);
}
