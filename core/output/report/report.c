#include "output/report/report.h"

#include "base/log.h"
#include "output/report/picture.h"
#include "output/report/plot.h"
#include "output/report/tables.h"
#include "output/together.h"

enum { MOST_CUTS = 12, MOST_DOTS = 2000, MOST_SETTINGS = 400 };

static void write_status(const panta_outcome *outcome, FILE *page) {
  const panta_progress *progress = &outcome->progress;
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
  fputs("</table>\n", page);
}

static void write_overview(const panta_outcome *outcome, FILE *page) {
  const panta_mesh *mesh = &outcome->setup->mesh;
  const panta_progress *progress = &outcome->progress;
  const panta_range *range = &outcome->range;
  fprintf(page, "<h2>The run</h2>\n<table>\n<tr><th>steps<td>%lld, and %lld rejected\n",
          (long long)progress->steps, (long long)progress->rejected_steps);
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
  if (rows > 0 || quantity == PANTA_SAMPLE_RHO || panta_plot_is_worth_showing(&plot))
    panta_plot_write(&plot, page);
}

static void write_cuts(const panta_outcome *outcome, FILE *page) {
  panta_html_heading(page, "Cuts", outcome->cut_count, MOST_CUTS);
  for (int n = 0; n < outcome->cut_count && n < MOST_CUTS; n++) {
    const panta_cut *cut = &outcome->cuts[n];
    const double *from = cut->line->from, *to = cut->line->to;
    panta_html_element(page, "h3", cut->line->name);
    fprintf(page, "<p>From (%g, %g, %g) to (%g, %g, %g)%s", from[0], from[1], from[2], to[0], to[1],
            to[2], cut->line->reference ? ", against " : "");
    panta_html_text(page, cut->line->reference ? cut->line->reference : "");
    fputs(".</p>\n", page);
    for (int quantity = 0; quantity < cut->width; quantity++)
      if (cut->reference.rows[quantity] > 0 ||
          !panta_is_internal_quantity(outcome->setup, quantity))
        write_cut_quantity(cut, quantity, page);
  }
}

/* In 2D the faces follow their curve, and a gap parts one curve from the next. */
static void write_surface(const panta_surface *surface, const panta_case *setup, FILE *page) {
  enum { X, Y, P, SHEAR, HEAT_FLUX, T, COLUMNS };
  static const char *const titles[] = {[P] = "p", "shear traction", "heat flux", "T"};
  panta_pool pool = {0};
  double(*rows)[COLUMNS] = panta_pool_array(&pool, 2 * surface->count, sizeof *rows);
  int count = 0;
  double reach[2] = {0};
  for (size_t n = 0; rows && n < surface->count; n++, count++) {
    const double *value = surface->faces[n].value;
    const double *t = value + PANTA_SURFACE_TRACTION, *normal = value + PANTA_SURFACE_NORMAL;
    const double normal_part = t[0] * normal[0] + t[1] * normal[1] + t[2] * normal[2];
    if (n > 0 && setup->mesh.dim == 2 &&
        surface->faces[n].point[0] != surface->faces[n - 1].point[1]) {
      rows[count][X] = rows[count][Y] = NAN;
      count++;
    }
    for (int k = 0; k < 2; k++) {
      rows[count][k] = value[PANTA_SURFACE_X + k];
      reach[k] = fmax(reach[k], fabs(rows[count][k] - rows[0][k]));
    }
    rows[count][P] = value[PANTA_SURFACE_P];
    rows[count][SHEAR] =
        hypot(hypot(t[0] - normal_part * normal[0], t[1] - normal_part * normal[1]),
              t[2] - normal_part * normal[2]);
    rows[count][HEAT_FLUX] = value[PANTA_SURFACE_HEAT_FLUX];
    rows[count][T] = value[PANTA_SURFACE_T];
  }
  const bool conducts = setup->problem.material.ch > 0 || setup->kappa > 0;
  const bool is_shown[COLUMNS] = {
      [P] = true, setup->problem.material.cs > 0 || setup->mu > 0, conducts, conducts};
  const int along = reach[X] < 0.5 * reach[Y] ? Y : X;
  panta_html_element(page, "h3", surface->set->name);
  for (int column = P; rows && column < COLUMNS; column++) {
    panta_plot plot = {.title = titles[column],
                       .x_label = along == X ? "x" : "y",
                       .is_scatter = setup->mesh.dim == 3};
    const int every = plot.is_scatter ? count / MOST_DOTS + 1 : 1;
    panta_plot_add(&plot, (panta_curve){NULL, count / every, COLUMNS * every, *rows + along,
                                        *rows + column, false});
    if (is_shown[column])
      panta_plot_write(&plot, page);
  }
  panta_pool_free(&pool);
}

static void write_settings(const panta_case *setup, FILE *page) {
  panta_html_heading(page, "Settings", setup->setting_count, MOST_SETTINGS);
  fputs("<table>\n", page);
  for (int n = 0; n < setup->setting_count && n < MOST_SETTINGS; n++) {
    fputs("<tr>", page);
    panta_html_element(page, "th", setup->settings[n].key);
    panta_html_element(page, "td", setup->settings[n].value);
  }
  fputs("</table>\n", page);
}

static panta_status begin_page(const panta_outcome *outcome, panta_folder *folder,
                               panta_draft *draft, panta_error *error) {
  PANTA_TRY(panta_draft_begin(folder, PANTA_REPORT, draft, error));
  FILE *page = draft->stream;
  panta_html_begin(page, outcome->setup->name);
  write_status(outcome, page);
  panta_tables_write_asked(outcome, page);
  if (outcome->has_norms)
    write_norms(&outcome->setup->problem, &outcome->norms, page);
  if (outcome->surface_count > 0)
    panta_html_heading(page, "Surfaces", outcome->surface_count, MOST_CUTS);
  for (int n = 0; n < outcome->surface_count && n < MOST_CUTS; n++)
    write_surface(&outcome->surfaces[n], outcome->setup, page);
  if (outcome->cut_count > 0)
    write_cuts(outcome, page);
  return PANTA_OK;
}

static panta_status end_page(const panta_outcome *outcome, panta_draft *draft, panta_error *error) {
  FILE *page = draft->stream;
  write_overview(outcome, page);
  panta_tables_write_history(outcome, page);
  write_settings(outcome->setup, page);
  panta_html_end(page);
  return panta_draft_commit(draft, error);
}

panta_status panta_report_write(const panta_outcome *outcome, const panta_solution *solution,
                                panta_folder *folder, panta_error *error) {
  panta_draft draft = {0};
  PANTA_TRY(PANTA_ON_ROOT(begin_page(outcome, folder, &draft, error), error));
  panta_fields_draw(outcome, solution, folder, draft.stream);
  return PANTA_ON_ROOT(end_page(outcome, &draft, error), error);
}
