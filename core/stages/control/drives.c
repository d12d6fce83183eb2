/* The step resolves the case's functions of time: those of boundaries, mesh motion and sources.
 * A scan up to the next output time gives their ranges, and finds a drive that is late and brief.
 * Each step then looks along its own length. */
#include "mesh/geometry.h"
#include "stages/control/control.h"

#include <string.h>

enum { PIECES = 3, MOST_CUTS = 60 };
enum { BEFORE, AFTER, LOWEST, HIGHEST };

/* Spreads whole numbers evenly over [0, 1), by the golden ratio. */
static double scatter(uint64_t n) {
  return (double)((n * 0x9e3779b97f4a7c15U) >> 11) * 0x1p-53;
}

/* The owned cells of a boundary, or with NULL of the mesh. */
static panta_index count_cells(const panta_mesh *mesh, const panta_boundary *boundary) {
  panta_index count = boundary ? 0 : mesh->owned.cells;
  while (boundary && count < boundary->count && boundary->faces[count] < mesh->owned.boundary_faces)
    count++;
  return count;
}

/* The choice follows from the whole mesh's numbers, so any division among ranks makes the same. */
static void choose_points(const panta_mesh *mesh, const panta_boundary *boundary, double share,
                          panta_drive *drive) {
  const panta_index count = count_cells(mesh, boundary);
  drive->count = 0;
  for (panta_index n = 0; n < count; n++) {
    const panta_index cell = boundary ? mesh->boundary_cell[boundary->faces[n]] : n;
    const panta_index slot = mesh->cell_slot[0][cell];
    const uint64_t number =
        (uint64_t)mesh->element_source[panta_slot_element(slot)] * PANTA_MAX_CORNERS +
        panta_slot_face(slot);
    if (scatter(number * number) >= share)
      continue;
    double node[3];
    panta_cell_node(mesh, cell, node);
    for (int k = 0; k < 3 && drive->position[k]; k++)
      drive->position[k][drive->count] = node[k];
    drive->count++;
  }
}

static void add_drive(panta_solver *solver, const panta_field *field,
                      const panta_boundary *boundary) {
  panta_step_control *control = solver->control;
  if (!field->function)
    return;
  if (!control->drives) {
    control->drive_count++;
    return;
  }
  panta_drive *drive = &control->drives[control->drive_count++];
  double cells = count_cells(solver->mesh, boundary);
  panta_ranks_sum(&cells, 1);
  const double share = (boundary ? PANTA_WATCHED_FACES : PANTA_WATCHED_CELLS) / panta_max(1, cells);
  drive->field = field;
  choose_points(solver->mesh, boundary, share, drive);
  for (int k = 0; k < solver->mesh->dim; k++)
    drive->position[k] = PANTA_ARRAY(&solver->pool, double, drive->count);
  for (int n = BEFORE; n <= HIGHEST; n++)
    drive->values[n] = PANTA_ARRAY(&solver->pool, double, (size_t)drive->count * field->width);
  if (!solver->pool.exhausted)
    choose_points(solver->mesh, boundary, share, drive);
}

static void add_parameters(panta_solver *solver, const panta_instance *plugin,
                           const panta_boundary *boundary) {
  for (int n = 0; plugin->is && n < plugin->param_count; n++)
    add_drive(solver, &plugin->fields[n], boundary);
}

/* Only counts them, until there is room. */
static void add_drives(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  solver->control->drive_count = 0;
  for (int n = 0; n < problem->boundary_count; n++) {
    const panta_boundary *boundary = &problem->boundaries[n];
    add_parameters(solver, &boundary->condition, boundary);
    add_drive(solver, &boundary->mesh_velocity, boundary);
    add_drive(solver, &boundary->scalars, boundary);
  }
  add_parameters(solver, &problem->motion, NULL);
  for (int n = 0; n < problem->source_count; n++)
    add_parameters(solver, &problem->sources[n].plugin, NULL);
}

void panta_drives_create(panta_solver *solver) {
  panta_step_control *control = solver->control;
  add_drives(solver);
  if (control->drive_count == 0)
    return;
  control->drives = PANTA_ARRAY(&solver->pool, panta_drive, control->drive_count);
  control->changes =
      PANTA_ARRAY(&solver->pool, double, (size_t)PANTA_SCAN_INTERVALS *PANTA_MAX_FIELD_WIDTH);
  if (!panta_ranks_any(solver->pool.exhausted))
    add_drives(solver);
}

/* Moves the drive's values on to `time`, and gives each component's largest change. A function that
 * fails stands still here: the step that gets there reports it. */
static void advance(panta_drive *drive, double time, double *change) {
  const int width = drive->field->width;
  double *rows[PANTA_MAX_FIELD_WIDTH] = {0};
  PANTA_SWAP(double *, drive->values[BEFORE], drive->values[AFTER]);
  double *after = drive->values[AFTER];
  const double *before = drive->values[BEFORE];
  for (int k = 0; k < width; k++)
    rows[k] = &after[(size_t)k * drive->count];
  panta_error ignored;
  if (drive->count > 0 &&
      panta_field_evaluate(drive->field, drive->count, (const double *const *)drive->position, time,
                           rows, &ignored) != PANTA_OK)
    memcpy(after, before, (size_t)width * drive->count * sizeof *after);
  for (int k = 0; k < width; k++) {
    change[k] = 0;
    for (panta_index i = k * drive->count; i < (k + 1) * drive->count; i++)
      change[k] = panta_max(change[k], fabs(after[i] - before[i]));
  }
}

static double relative_change(const panta_drive *drive, const double *change) {
  double largest = 0;
  for (int k = 0; k < drive->field->width; k++)
    largest = panta_max(largest, change[k] * drive->inverse_range[k]);
  return largest;
}

/* The n-th of these times is off the even grid, which a period could divide. */
static double scan_time(double from, double to, int intervals, int n) {
  return n >= intervals ? to : from + (to - from) * (n + 0.5 * scatter((uint64_t)n)) / intervals;
}

static void widen_range(panta_drive *drive, bool is_first) {
  for (panta_index i = 0; i < drive->count * drive->field->width; i++) {
    const double value = drive->values[AFTER][i];
    drive->values[LOWEST][i] = is_first ? value : panta_min(drive->values[LOWEST][i], value);
    drive->values[HIGHEST][i] = is_first ? value : panta_max(drive->values[HIGHEST][i], value);
  }
}

/* No step can resolve rounding, or what differs from call to call. */
static void measure_range(panta_drive *drive, double time) {
  const int width = drive->field->width;
  double most[3][PANTA_MAX_FIELD_WIDTH] = {{0}}, *range = most[0], *size = most[1],
         *noise = most[2];
  advance(drive, time, noise);
  for (int k = 0; k < width; k++)
    for (panta_index i = k * drive->count; i < (k + 1) * drive->count; i++) {
      range[k] = panta_max(range[k], drive->values[HIGHEST][i] - drive->values[LOWEST][i]);
      size[k] = panta_max(size[k], fabs(drive->values[HIGHEST][i]));
    }
  panta_ranks_max((double *)most, 3 * PANTA_MAX_FIELD_WIDTH);
  for (int k = 0; k < width; k++) {
    const double least =
        panta_max(noise[k], PANTA_ROUNDING * size[k]) * PIECES / PANTA_DRIVE_CHANGE;
    drive->inverse_range[k] = range[k] > 1e-300 ? 1 / panta_max(range[k], least) : 0;
  }
}

static void scan_drive(panta_step_control *control, panta_drive *drive, double from, double to) {
  const size_t width = drive->field->width;
  const int earlier = from > 0 ? PANTA_LEAST_SCAN_INTERVALS : 0;
  for (int n = 0; n <= earlier; n++) {
    advance(drive, scan_time(0, from, earlier, n), control->changes);
    widen_range(drive, n == 0);
  }
  for (int n = 0; n < control->intervals; n++) {
    advance(drive, scan_time(from, to, control->intervals, n + 1), &control->changes[n * width]);
    widen_range(drive, false);
  }
  measure_range(drive, to);
  double total = 0;
  for (int n = 0; n < control->intervals; n++) {
    const double change = relative_change(drive, &control->changes[n * width]);
    control->variation[n] = panta_max(control->variation[n], change);
    total += change;
  }
  drive->varies = panta_ranks_any(total > 0);
}

static void scan(panta_step_control *control, double time, double target) {
  double *memory = control->memory;
  if (memory[PANTA_SCAN_TO] != target)
    memory[PANTA_SCAN_FROM] = time;
  else if (control->intervals > 0)
    return;
  memory[PANTA_SCAN_TO] = target;
  const double from = memory[PANTA_SCAN_FROM];
  control->intervals =
      (int)panta_max(PANTA_LEAST_SCAN_INTERVALS, PANTA_SCAN_INTERVALS * (1 - from / target));
  memset(control->variation, 0, sizeof control->variation);
  for (int n = 0; n < control->drive_count; n++)
    scan_drive(control, &control->drives[n], from, target);
  panta_ranks_max(control->variation, control->intervals);
}

/* As far as the scan has seen little change, and at least one of its intervals. */
static double scanned_step(const panta_step_control *control, double time) {
  const double from = control->memory[PANTA_SCAN_FROM], to = control->memory[PANTA_SCAN_TO];
  const double interval = (to - from) / control->intervals;
  double change = 0;
  for (int n = (int)panta_max(0, (time - from) / interval - 1); n < control->intervals; n++) {
    if (scan_time(from, to, control->intervals, n + 1) > time)
      change += control->variation[n];
    if (change > PANTA_DRIVE_CHANGE)
      return panta_max(interval, scan_time(from, to, control->intervals, n) - time);
  }
  return INFINITY;
}

/* The changes in the pieces of a step, which are uneven too. Returns their sum. */
static double look_along(panta_step_control *control, double time, double end,
                         double pieces[PIECES]) {
  double change[PANTA_MAX_FIELD_WIDTH], sum = 0;
  memset(pieces, 0, PIECES * sizeof *pieces);
  for (panta_drive *drive = control->drives; drive < control->drives + control->drive_count;
       drive++)
    for (int n = 0; drive->varies && n <= PIECES; n++) {
      advance(drive, scan_time(time, end, PIECES, n), change);
      if (n > 0)
        pieces[n - 1] = panta_max(pieces[n - 1], relative_change(drive, change));
    }
  panta_ranks_max(pieces, PIECES);
  for (int n = 0; n < PIECES; n++)
    sum += pieces[n];
  return sum;
}

double panta_drive_step(panta_solver *solver, double dt, double target) {
  panta_step_control *control = solver->control;
  const double time = solver->progress.time, shortest = panta_sound_step(solver);
  if (control->drive_count == 0)
    return dt;
  scan(control, time, target);
  double step = panta_min(dt, scanned_step(control, time));
  for (int cuts = 0; step > shortest && cuts < MOST_CUTS; cuts++) {
    double pieces[PIECES];
    const double end = panta_min(time + step, target),
                 change = look_along(control, time, end, pieces);
    const bool is_jump =
        panta_max(pieces[0], panta_max(pieces[1], pieces[2])) > change - PANTA_DRIVE_CHANGE;
    if (change <= PANTA_DRIVE_CHANGE || (is_jump && step <= PANTA_JUMP_TIMING * target))
      break;
    step = (end - time) * panta_max(1.0 / PIECES, 0.9 * PANTA_DRIVE_CHANGE / change);
  }
  return panta_min(dt, panta_max(step, shortest));
}

/* A generous stop leaves the whole drive in the scan's first intervals, which are scanned again. */
double panta_drives_rest_time(panta_solver *solver, double share) {
  panta_step_control *control = solver->control;
  double rest = control->drive_count > 0 ? solver->problem->limits.stop : 0;
  for (int cuts = 0; rest > 0 && cuts < MOST_CUTS; cuts++) {
    scan(control, 0, rest);
    int n = control->intervals;
    for (double change = 0; n > 0 && (change += control->variation[n - 1]) <= share;)
      n--;
    rest = n > 0 ? scan_time(0, rest, control->intervals, n) : 0;
    if (n > PANTA_LEAST_SCAN_INTERVALS || rest < panta_sound_step(solver))
      break;
  }
  control->memory[PANTA_SCAN_TO] = control->intervals = 0;
  return rest;
}
