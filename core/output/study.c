#include "output/study.h"

#include "output/files/series.h"
#include "output/report/html.h"
#include "output/report/plot.h"

#include <stdlib.h>
#include <string.h>

#define TABLE_FILE "converge.csv"
#define PAGE_FILE "converge.html"

static void add_error(panta_study *study, const char *group, const char *name, const char *quantity,
                      double error) {
  panta_measure *measure = study->measures, *end = measure + study->measure_count;
  while (measure < end && strcmp(measure->name.text, name) != 0)
    measure++;
  if (measure == study->measures + PANTA_MOST_MEASURES)
    return;
  if (measure == end) {
    study->measure_count++;
    snprintf(measure->group.text, sizeof measure->group.text, "%s", group);
    snprintf(measure->name.text, sizeof measure->name.text, "%s", name);
    snprintf(measure->quantity.text, sizeof measure->quantity.text, "%s", quantity);
    for (int run = 0; run < PANTA_MOST_RUNS; run++)
      measure->error[run] = NAN;
  }
  measure->error[study->runs] = error;
}

void panta_study_add(panta_study *study, const panta_outcome *outcome) {
  const panta_mesh *mesh = &outcome->setup->mesh;
  const panta_problem *problem = &outcome->setup->problem;
  panta_name group, name;
  for (int norm = 0; outcome->has_norms && norm < PANTA_NORMS; norm++)
    for (int n = 0; n < PANTA_ERRORS + problem->scalar_count; n++) {
      const char *quantity = panta_error_name(problem, n);
      snprintf(group.text, sizeof group.text, "%s errors", panta_norm_names[norm]);
      snprintf(name.text, sizeof name.text, "%s%s.%s", n < PANTA_ERRORS ? "" : "scalars.", quantity,
               panta_norm_names[norm]);
      add_error(study, group.text, name.text, quantity, outcome->norms.of[n][norm]);
    }
  for (const panta_cut *cut = outcome->cuts; cut < outcome->cuts + outcome->cut_count; cut++)
    for (int k = 0; k < cut->width; k++) {
      snprintf(group.text, sizeof group.text, "mean errors along %s", cut->line->name);
      snprintf(name.text, sizeof name.text, "%s.%s.mean", cut->line->name,
               cut->quantities.names[k]);
      if (cut->reference.rows[k] > 0)
        add_error(study, group.text, name.text, cut->quantities.names[k], cut->mean_error[k]);
    }
  snprintf(study->case_name.text, sizeof study->case_name.text, "%s", outcome->setup->name);
  study->elements[study->runs] = (double)mesh->whole.elements;
  study->h[study->runs++] =
      pow(outcome->initial.volume / (double)mesh->whole.elements, 1.0 / mesh->dim);
}

static bool refines_mesh(const panta_study *study) {
  for (int run = 1; run < study->runs; run++)
    if (study->elements[run] != study->elements[0])
      return true;
  return false;
}

/* On one mesh, the parameter itself stands for the step size: it may be a time step. */
static const double *step_sizes(const panta_study *study) {
  return refines_mesh(study) ? study->h : study->value;
}

static double order_at(const panta_study *study, const panta_measure *measure, int run) {
  const double *size = step_sizes(study), *error = measure->error;
  const double order =
      run > 0 ? log(error[run - 1] / error[run]) / log(size[run - 1] / size[run]) : NAN;
  return isfinite(order) ? order : NAN;
}

static int end_of_group(const panta_study *study, int first) {
  int end = first;
  while (end < study->measure_count &&
         strcmp(study->measures[end].group.text, study->measures[first].group.text) == 0)
    end++;
  return end;
}

static void print_group(const panta_study *study, int first, int end, FILE *stream) {
  fprintf(stream, "%s\n%8s %10s %10s", study->measures[first].group.text, study->parameter,
          "elements", "h");
  for (int n = first; n < end; n++)
    fprintf(stream, " %11s %6s", study->measures[n].quantity.text, "order");
  for (int run = 0; run < study->runs; run++) {
    fprintf(stream, "\n%8g %10.0f %10.3e", study->value[run], study->elements[run], study->h[run]);
    for (int n = first; n < end; n++) {
      const double order = order_at(study, &study->measures[n], run);
      fprintf(stream, " %11.4e", study->measures[n].error[run]);
      if (isnan(order))
        fprintf(stream, " %6s", "-");
      else
        fprintf(stream, " %6.2f", order);
    }
  }
  fputs("\n\n", stream);
}

void panta_study_print(const panta_study *study, FILE *stream) {
  for (int first = 0; first < study->measure_count; first = end_of_group(study, first))
    print_group(study, first, end_of_group(study, first), stream);
}

static void write_table(const panta_study *study, FILE *stream) {
  fputs("value,elements,h", stream);
  for (int n = 0; n < study->measure_count; n++) {
    panta_csv_put_column(stream, study->measures[n].name.text, "error");
    panta_csv_put_column(stream, study->measures[n].name.text, "order");
  }
  fputc('\n', stream);
  for (int run = 0; run < study->runs; run++) {
    double row[3 + 2 * PANTA_MOST_MEASURES] = {study->value[run], study->elements[run],
                                               study->h[run]};
    for (int n = 0; n < study->measure_count; n++) {
      row[3 + 2 * n] = study->measures[n].error[run];
      row[4 + 2 * n] = order_at(study, &study->measures[n], run);
    }
    panta_csv_put_row(stream, 3 + 2 * (size_t)study->measure_count, row);
  }
}

static void plot_measures(const panta_study *study, int first, int end, FILE *page) {
  const double *size = step_sizes(study);
  panta_plot plot = {.title = study->measures[first].group.text,
                     .x_label = refines_mesh(study) ? "h" : study->parameter,
                     .log_x = true,
                     .log_y = true};
  double largest = 0, slope[PANTA_MOST_RUNS];
  for (const panta_measure *one = study->measures + first; one < study->measures + end; one++) {
    panta_plot_add(&plot,
                   (panta_curve){one->quantity.text, study->runs, 1, size, one->error, false});
    largest = fmax(largest, one->error[0]);
  }
  for (int run = 0; run < study->runs; run++)
    slope[run] = 2 * largest * pow(size[run] / size[0], 2);
  panta_plot_add(&plot, (panta_curve){"order 2", study->runs, 1, size, slope, true});
  panta_plot_write(&plot, page);
}

static void write_page(const panta_study *study, FILE *page) {
  enum { ROOM = PANTA_MOST_CURVES - 1 };
  panta_html_begin(page, study->case_name.text);
  for (int first = 0; first < study->measure_count; first = end_of_group(study, first))
    for (int part = first, end = end_of_group(study, first); part < end; part += ROOM)
      plot_measures(study, part, part + ROOM < end ? part + ROOM : end, page);
  char *text = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&text, &size);
  if (stream)
    panta_study_print(study, stream);
  if (stream && fclose(stream) == 0)
    panta_html_element(page, "pre", text);
  free(text);
  panta_html_end(page);
}

panta_status panta_study_begin(panta_folder *folder, panta_error *error) {
  PANTA_TRY(panta_folder_check(folder, TABLE_FILE, error));
  PANTA_TRY(panta_folder_check(folder, PAGE_FILE, error));
  panta_folder_remove(folder, TABLE_FILE);
  panta_folder_remove(folder, PAGE_FILE);
  return PANTA_OK;
}

panta_status panta_study_write(const panta_study *study, panta_folder *folder, panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, TABLE_FILE, &draft, error));
  write_table(study, draft.stream);
  PANTA_TRY(panta_draft_commit(&draft, error));
  PANTA_TRY(panta_draft_begin(folder, PAGE_FILE, &draft, error));
  write_page(study, draft.stream);
  return panta_draft_commit(&draft, error);
}
