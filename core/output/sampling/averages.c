#include "output/sampling/averages.h"

#include "base/log.h"
#include "base/ranges.h"
#include "output/files/frames.h"
#include "output/files/series.h"
#include "output/sampling/fields.h"
#include "output/together.h"

#include <string.h>

/* A and J hold the material's rotation, so their means say nothing. */
static bool is_averaged(const panta_case *setup, int field) {
  return setup->output.fields[field] && field != PANTA_FIELD_A && field != PANTA_FIELD_J;
}

static panta_average create_average(panta_averages *self, const char *name,
                                    panta_record_location location, size_t count,
                                    panta_pool *pool) {
  const panta_average average = {count, PANTA_ARRAY(pool, double, count),
                                 PANTA_ARRAY(pool, double, count),
                                 PANTA_ARRAY(pool, double, count)};
  panta_kept_records *kept = &self->kept;
  kept->records[kept->count++] = (panta_record){panta_pool_format(pool, "mean of %s", name),
                                                location, count, average.mean, false};
  kept->records[kept->count++] = (panta_record){panta_pool_format(pool, "squares of %s", name),
                                                location, count, average.squares, false};
  return average;
}

static void prepare_field(panta_averages *self, int field, panta_pool *pool) {
  const panta_mesh *mesh = &self->setup->mesh;
  const char *name = panta_output_field_name(&self->setup->problem, field);
  const bool at_vertices = panta_is_vertex_field(field);
  self->of_field[field] = PANTA_ARRAY(pool, panta_average, PANTA_WIDEST_FIELD);
  for (int k = 0; !pool->exhausted && k < panta_output_field_width(field); k++) {
    panta_name component;
    snprintf(component.text, sizeof component.text, "%s %d", name, k + 1);
    self->of_field[field][k] =
        create_average(self, component.text, at_vertices ? PANTA_AT_VERTICES : PANTA_AT_ELEMENTS,
                       (size_t)(at_vertices ? mesh->vertices : mesh->elements), pool);
  }
  self->kept.subject = panta_pool_format(pool, "%s, %s", self->kept.subject, name);
}

static void prepare_cut(panta_averages *self, int n, panta_pool *pool) {
  const panta_cut *cut = &self->cuts[n];
  const double *from = cut->line->from, *to = cut->line->to;
  self->of_cut[n] = create_average(self, cut->line->name, PANTA_AT_RUN,
                                   (size_t)cut->line->points * cut->width, pool);
  self->kept.subject = panta_pool_format(
      pool, "%s, %s (%d columns to %s, at %d points from %.17g %.17g %.17g to %.17g %.17g %.17g)",
      self->kept.subject, cut->line->name, cut->width, cut->quantities.names[cut->width - 1],
      cut->line->points, from[0], from[1], from[2], to[0], to[1], to[2]);
}

panta_status panta_averages_prepare(const panta_case *setup, panta_cut *cuts, panta_pool *pool,
                                    panta_averages *averages, panta_error *error) {
  const panta_output_plan *plan = &setup->output;
  *averages = (panta_averages){.setup = setup, .cuts = cuts};
  if (isinf(plan->average_from))
    return PANTA_OK;
  panta_kept_records *kept = &averages->kept;
  kept->subject = panta_pool_format(pool, "from %.17g", plan->average_from);
  kept->records = PANTA_ARRAY(pool, panta_record,
                              1 + 2 * (PANTA_MOST_FIELDS * PANTA_WIDEST_FIELD + plan->line_count));
  averages->of_cut = PANTA_ARRAY(pool, panta_average, plan->line_count);
  PANTA_TRY(panta_ranks_check_pool(pool, "output.average_from", error));
  kept->records[kept->count++] =
      (panta_record){"averaged_span", PANTA_AT_RUN, 2, averages->span, false};
  for (int field = 0; !pool->exhausted && field < PANTA_MOST_FIELDS; field++)
    if (is_averaged(setup, field))
      prepare_field(averages, field, pool);
  for (int n = 0; !pool->exhausted && n < plan->line_count; n++)
    prepare_cut(averages, n, pool);
  return panta_ranks_check_pool(pool, "output.average_from", error);
}

typedef struct step {
  const panta_averages *averages;
  const panta_solution *solution;
  double length, share; /* of the averaged time, with this step */
  int field;
} step;

/* Welford's update, for a value that runs linearly through the step. */
static void add_value(const step *over, const panta_average *average, size_t i, double value) {
  const double before = over->averages->has_last ? average->last[i] : value;
  average->last[i] = value;
  if (over->length == 0)
    return;
  const double change = 0.5 * (before + value) - average->mean[i];
  average->mean[i] += over->share * change;
  average->squares[i] += over->length * ((1 - over->share) * change * change +
                                         (value - before) * (value - before) / 12);
}

static void add_elements(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  enum { BATCH = 128 };
  const step *over = context;
  const int width = panta_output_field_width(over->field);
  (void)tally;
  for (panta_index first = begin; first < end; first += BATCH) {
    const panta_index count = end - first < BATCH ? end - first : BATCH;
    double values[BATCH * PANTA_WIDEST_FIELD];
    panta_elements_field(over->solution, first, count, over->field, values);
    for (int k = 0; k < width; k++)
      for (panta_index i = 0; i < count; i++)
        add_value(over, &over->averages->of_field[over->field][k], first + i,
                  values[i * width + k]);
  }
}

static void add_vertices(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const step *over = context;
  (void)tally;
  for (panta_index v = begin; v < end; v++) {
    double value[3] = {over->solution->p[v]};
    if (over->field == PANTA_FIELD_DISPLACEMENT)
      panta_solver_displacement(over->solution->solver, v, value);
    for (int k = 0; k < panta_output_field_width(over->field); k++)
      add_value(over, &over->averages->of_field[over->field][k], v, value[k]);
  }
}

static void add_step(panta_averages *self, const panta_solution *solution, panta_locator *locator) {
  const double time = panta_solver_progress(solution->solver)->time;
  step over = {self, solution, time - self->span[1], 0, 0};
  over.share = over.length > 0 ? over.length / (time - self->span[0]) : 0;
  for (; over.field < PANTA_MOST_FIELDS; over.field++)
    if (self->of_field[over.field] && panta_is_vertex_field(over.field))
      panta_over_ranges(solution->mesh->vertices, add_vertices, &over);
    else if (self->of_field[over.field])
      panta_over_ranges(solution->mesh->owned.elements, add_elements, &over);
  for (int n = 0; n < self->setup->output.line_count; n++) {
    panta_cut *cut = &self->cuts[n];
    panta_cut_sample_rows(cut, solution, locator);
    for (size_t i = 0; i < self->of_cut[n].count; i++)
      add_value(&over, &self->of_cut[n], i, cut->rows[i + 3 * (i / cut->width + 1)]);
  }
  self->span[1] = time;
  self->has_last = true;
}

void panta_averages_begin(panta_averages *averages, const panta_solution *solution,
                          panta_locator *locator) {
  const double time = panta_solver_progress(solution->solver)->time;
  const double from = averages->setup->output.average_from;
  if (isinf(from))
    return;
  if (!averages->kept.is_restored) {
    for (int n = 0; n < averages->kept.count; n++) /* a damaged checkpoint may have been read */
      memset(averages->kept.records[n].values, 0, averages->kept.records[n].count * sizeof(double));
    averages->span[0] = averages->span[1] = fmax(from, time);
  }
  if (averages->span[0] > from)
    panta_warning("the averages begin at t = %g and not at output.average_from = %g, since a "
                  "restart there changed it, output.fields or output.lines",
                  averages->span[0], from);
  panta_averages_record(averages, solution, locator);
}

void panta_averages_record(panta_averages *averages, const panta_solution *solution,
                           panta_locator *locator) {
  if (panta_solver_progress(solution->solver)->time >= averages->setup->output.average_from)
    add_step(averages, solution, locator);
}

panta_name panta_average_cut_name(const panta_cut *cut) {
  panta_name name;
  snprintf(name.text, sizeof name.text, "%s.average.csv", cut->line->name);
  return name;
}

/* In the place of the last values. */
static const double *find_rms(const panta_averages *self, const panta_average *average) {
  for (size_t i = 0; i < average->count; i++)
    average->last[i] = sqrt(average->squares[i] / (self->span[1] - self->span[0]));
  return average->last;
}

static panta_status write_cut(const panta_averages *self, int n, panta_folder *folder,
                              panta_error *error) {
  const panta_cut *cut = &self->cuts[n];
  const double *const halves[] = {self->of_cut[n].mean, find_rms(self, &self->of_cut[n])};
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, panta_average_cut_name(cut).text, &draft, error));
  fputs("x,y,z", draft.stream);
  for (int k = 0; k < 2 * cut->width; k++)
    panta_csv_put_column(draft.stream, cut->quantities.names[k % cut->width],
                         k < cut->width ? "mean" : "rms");
  fputc('\n', draft.stream);
  for (int point = 0; point < cut->line->points; point++) {
    double row[3 + 2 * PANTA_MOST_QUANTITIES];
    panta_line_point(cut->line, point, row);
    for (int k = 0; k < 2 * cut->width; k++)
      row[3 + k] = halves[k / cut->width][(size_t)point * cut->width + k % cut->width];
    panta_csv_put_row(draft.stream, 3 + 2 * (size_t)cut->width, row);
  }
  return panta_draft_commit(&draft, error);
}

panta_status panta_averages_write(panta_averages *averages, const panta_solution *solution,
                                  panta_folder *folder, panta_vtu_writer *writer,
                                  panta_error *error) {
  if (!panta_averages_exist(averages))
    return PANTA_OK;
  for (int n = 0; n < averages->setup->output.line_count; n++)
    PANTA_TRY(PANTA_ON_ROOT(write_cut(averages, n, folder, error), error));
  panta_vtu_array arrays[2 * PANTA_MOST_FIELDS];
  int count = 0;
  for (int field = 0; field < PANTA_MOST_FIELDS; field++)
    for (int is_rms = 0; averages->of_field[field] && is_rms < 2; is_rms++) {
      arrays[count] = (panta_vtu_array){.field = field, .suffix = is_rms ? "_rms" : "_mean"};
      for (int k = 0; k < panta_output_field_width(field); k++) {
        const panta_average *average = &averages->of_field[field][k];
        arrays[count].values[k] = is_rms ? find_rms(averages, average) : average->mean;
      }
      count++;
    }
  return count == 0 ? PANTA_OK
                    : panta_grid_write(folder, writer, PANTA_AVERAGES, solution,
                                       (panta_vtu_content){count, arrays}, error);
}
