#include "output/sampling/cut.h"

#include "base/log.h"
#include "base/ranks.h"
#include "output/files/series.h"

#include <string.h>

static panta_abscissa natural_abscissa(const panta_line *line) {
  panta_abscissa abscissa = PANTA_S;
  int changing = 0;
  for (int k = 0; k < 3; k++)
    if (line->from[k] != line->to[k])
      abscissa = k, changing++;
  return changing == 1 ? abscissa : PANTA_S;
}

static void locate_points(panta_cut *cut, panta_locator *locator) {
  for (int n = 0; n < cut->line->points; n++) {
    double point[3];
    panta_line_point(cut->line, n, point);
    cut->locations[n] =
        panta_locate(locator, point, n > 0 ? cut->locations[n - 1].element : PANTA_NOWHERE);
  }
  panta_locations_assign(locator->mesh, cut->line->points, cut->locations);
}

static panta_status check_line(panta_cut *cut, panta_locator *locator, panta_error *error) {
  const panta_line *line = cut->line;
  locate_points(cut, locator);
  int outside = 0;
  for (int n = 0; n < line->points; n++)
    outside += cut->locations[n].element == PANTA_NOWHERE;
  PANTA_REQUIRE(outside < line->points, error, PANTA_BAD_INPUT,
                "every point of the line lies outside the mesh; check its `from` and `to`");
  if (outside > 0)
    panta_notice("%d of the %d points of line '%s' lie outside the mesh, and will read nan",
                 outside, line->points, line->name);
  return PANTA_OK;
}

panta_status panta_cut_prepare(const panta_case *setup, const panta_line *line,
                               panta_locator *locator, panta_pool *pool, panta_cut *cut,
                               panta_error *error) {
  *cut = (panta_cut){.line = line,
                     .quantities = panta_quantities_of(&setup->problem),
                     .reference.abscissa = natural_abscissa(line)};
  cut->width = cut->quantities.count;
  snprintf(cut->file.text, sizeof cut->file.text, "%s.csv", line->name);
  cut->rows = PANTA_ARRAY(pool, double, (size_t)line->points *(3 + cut->width));
  cut->profile = PANTA_ARRAY(pool, double, (size_t)line->points *(1 + cut->width));
  cut->locations = PANTA_ARRAY(pool, panta_location, line->points);
  panta_status status = panta_ranks_check_pool(pool, "its points", error);
  if (status == PANTA_OK)
    status = check_line(cut, locator, error);
  else
    panta_error_set(error, "out of memory for its %d points; lower `points`", line->points);
  if (status == PANTA_OK && line->reference)
    status = panta_ranks_agree(
        panta_reference_read(line, &cut->quantities, pool, &cut->reference, error), error);
  if (status != PANTA_OK)
    panta_error_prefix(error, "%s: output.lines.%s: ", setup->path, line->name);
  return status;
}

/* The rows are the radial direction, the one around the z axis, and the third. */
static void find_radial_frame(const double direction[3], double frame[3][3]) {
  const double planar = hypot(direction[0], direction[1]), length = hypot(planar, direction[2]);
  const double c = planar > 0 ? direction[0] / planar : 1,
               s = planar > 0 ? direction[1] / planar : 0;
  const double out = length > 0 ? planar / length : 1, up = length > 0 ? direction[2] / length : 0;
  const double rows[3][3] = {{c * out, s * out, up}, {-s, c, 0}, {-c * up, -s * up, out}};
  memcpy(frame, rows, sizeof rows);
}

static void turn_vector(double frame[3][3], double *vector, size_t stride) {
  const double old[3] = {vector[0], vector[stride], vector[2 * stride]};
  for (size_t i = 0; i < 3; i++)
    vector[i * stride] = frame[i][0] * old[0] + frame[i][1] * old[1] + frame[i][2] * old[2];
}

static void turn_stress(double frame[3][3], double *stress) {
  static const int place[9] = {0, 3, 4, 3, 1, 5, 4, 5, 2};
  double whole[9];
  for (int n = 0; n < 9; n++)
    whole[n] = stress[place[n]];
  for (size_t i = 0; i < 3; i++)
    turn_vector(frame, whole + 3 * i, 1);
  for (size_t j = 0; j < 3; j++)
    turn_vector(frame, whole + j, 3);
  for (int n = 0; n < 9; n++)
    stress[place[n]] = whole[n];
}

static void turn_radial(const panta_cut *cut, const double point[3], double *values) {
  const bool at_origin = point[0] == 0 && point[1] == 0 && point[2] == 0;
  double direction[3], frame[3][3];
  for (int k = 0; k < 3; k++)
    direction[k] = at_origin ? cut->line->to[k] - cut->line->from[k] : point[k];
  find_radial_frame(direction, frame);
  turn_vector(frame, values + PANTA_SAMPLE_VELOCITY, 1);
  if (cut->quantities.displacement)
    turn_vector(frame, values + cut->quantities.displacement, 1);
  if (cut->quantities.stress)
    turn_stress(frame, values + cut->quantities.stress);
  if (cut->quantities.first_scalar < PANTA_SAMPLE_WIDTH)
    return;
  turn_vector(frame, values + PANTA_SAMPLE_J, 1);
  for (size_t i = 0; i < 3; i++)
    turn_vector(frame, values + PANTA_SAMPLE_A + 3 * i, 1);
  for (size_t j = 0; j < 3; j++)
    turn_vector(frame, values + PANTA_SAMPLE_A + j, 3);
}

static void measure_quantity(panta_cut *cut, int quantity) {
  double sum = 0;
  int count = 0;
  for (int n = 0; n < cut->line->points; n++) {
    const double *row = cut->profile + (size_t)n * (1 + cut->width);
    const double difference =
        row[1 + quantity] - panta_reference_value(&cut->reference, quantity, row[0]);
    if (!isnan(difference))
      sum += fabs(difference), count++;
  }
  const double range = panta_reference_range(&cut->reference, quantity);
  cut->mean_error[quantity] = count > 0 ? sum / count : NAN;
  cut->error_share[quantity] = range > 0 ? cut->mean_error[quantity] / range : NAN;
  cut->compared_points = count > cut->compared_points ? count : cut->compared_points;
}

void panta_cut_sample_rows(panta_cut *cut, const panta_solution *solution, panta_locator *locator) {
  const size_t columns = 3 + (size_t)cut->width;
  locate_points(cut, locator);
  for (int n = 0; n < cut->line->points; n++)
    panta_sample(solution, &cut->locations[n], cut->rows + n * columns + 3);
  panta_ranks_sum(cut->rows, cut->line->points * (int)columns);
}

void panta_cut_sample(panta_cut *cut, const panta_solution *solution, panta_locator *locator) {
  const size_t columns = 3 + (size_t)cut->width;
  panta_cut_sample_rows(cut, solution, locator);
  for (int n = 0; n < cut->line->points; n++) {
    double *row = cut->rows + n * columns;
    double *profile = cut->profile + (size_t)n * (1 + cut->width);
    panta_line_point(cut->line, n, row);
    profile[0] = panta_line_abscissa(cut->line, n, cut->reference.abscissa);
    memcpy(profile + 1, row + 3, (size_t)cut->width * sizeof *row);
    if (cut->reference.abscissa == PANTA_R)
      turn_radial(cut, row, profile + 1);
  }
  cut->compared_points = 0;
  for (int quantity = 0; quantity < cut->width; quantity++)
    measure_quantity(cut, quantity);
}

panta_status panta_cut_write(const panta_cut *cut, panta_folder *folder, panta_error *error) {
  panta_draft draft;
  PANTA_TRY(panta_draft_begin(folder, cut->file.text, &draft, error));
  fputs("x,y,z", draft.stream);
  for (int quantity = 0; quantity < cut->width; quantity++)
    fprintf(draft.stream, ",%s", cut->quantities.names[quantity]);
  fputc('\n', draft.stream);
  const size_t columns = 3 + (size_t)cut->width;
  for (int n = 0; n < cut->line->points; n++)
    panta_csv_put_row(draft.stream, columns, cut->rows + n * columns);
  return panta_draft_commit(&draft, error);
}
