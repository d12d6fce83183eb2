/* Reduced rank extrapolation (Eddy; Mesina). A cycle keeps the states x_0 ... x_m, a window of
 * steps apart. Of all combinations sum c_i x_i with sum c_i = 1, one changes least in a window, as
 * far as the steps are linear. The search leaps to it, which removes the slowest modes. Totals that
 * the states share stay as they are. */
#include "stages/scalars.h"
#include "stages/steady/steady.h"

#include <string.h>

enum { M = PANTA_KEPT_STATES };

static int judged_as(const panta_solver *solver, double *const *values) {
  if (values == &solver->now.p)
    return PANTA_JUDGED_P;
  for (int v = 0; v < solver->step.layout.energy; v++)
    if (values == &solver->now.cell[v])
      return v == 0 ? PANTA_JUDGED_RHO : PANTA_JUDGED_VELOCITY;
  for (int k = 0; k < solver->problem->scalar_count; k++)
    if (values == &solver->scalars->now[k])
      return PANTA_JUDGED_SCALARS + k;
  return -1;
}

void panta_extrapolation_declare(panta_solver *solver) {
  panta_search *search = solver->search;
  const int declared = solver->fields.count;
  search->kept = PANTA_ARRAY(&solver->pool, panta_kept_states, declared);
  for (int n = 0; search->kept && n < declared; n++) {
    const panta_declaration field = solver->fields.field[n];
    if (field.role != PANTA_EVOLVED || field.values == &solver->now.wake_speed ||
        (field.location != PANTA_AT_CELLS && field.location != PANTA_AT_VERTICES))
      continue;
    panta_kept_states *kept = &search->kept[search->kept_count++];
    const bool is_at_cells = field.location == PANTA_AT_CELLS;
    *kept = (panta_kept_states){
        .now = field.values,
        .field = judged_as(solver, field.values),
        .owned = is_at_cells ? solver->mesh->owned.cells : solver->mesh->owned.vertices,
        .count = is_at_cells ? solver->mesh->near.cells : solver->mesh->vertices};
    for (int i = 0; i < M; i++)
      panta_declare(
          &solver->fields,
          (panta_declaration){.name = panta_pool_format(&solver->pool, "kept%d_%s", i, field.name),
                              .location = field.location,
                              .role = PANTA_STORED,
                              .values = &kept->state[i],
                              .is_optional = true});
  }
}

/* The last is the present one. */
static double *state_of(const panta_kept_states *kept, int i) {
  return i < M ? kept->state[i] : *kept->now;
}

/* 1 / the range by which an array is judged; 0 if it is not. */
static double weight_of(const panta_solver *solver, const panta_kept_states *kept) {
  const double rho = solver->cells.sum[PANTA_SUM_MASS] / solver->cells.sum[PANTA_SUM_VOLUME];
  return kept->field < 0 ? 0
                         : solver->search->memory.trend[kept->field].weight /
                               (kept->field == PANTA_JUDGED_VELOCITY ? rho : 1);
}

/* The products of the windows' changes. */
static void multiply_changes(const panta_solver *solver, double gram[M][M]) {
  const panta_search *search = solver->search;
  memset(gram, 0, sizeof(double[M][M]));
  for (const panta_kept_states *kept = search->kept; kept < search->kept + search->kept_count;
       kept++) {
    const double weight = weight_of(solver, kept);
    for (panta_index n = 0; weight > 0 && n < kept->owned; n++) {
      double change[M];
      for (int i = 0; i < M; i++)
        change[i] = weight * (state_of(kept, i + 1)[n] - kept->state[i][n]);
      for (int i = 0; i < M; i++)
        for (int j = 0; j < M; j++)
          gram[i][j] += change[i] * change[j];
    }
  }
  panta_ranks_sum(*gram, M * M);
}

/* Solves gram c = 1 by elimination, and scales c to the sum 1. Returns the squared change that the
 * combination is left with. */
static double find_combination(double gram[M][M], double c[M]) {
  for (int i = 0; i < M; i++) {
    gram[i][i] *= 1 + PANTA_LEAP_DAMPING;
    c[i] = 1;
  }
  for (int i = 0; i < M; i++)
    for (int row = 0; row < M; row++) {
      const double factor = row == i ? 0 : gram[row][i] / gram[i][i];
      for (int j = i; j < M; j++)
        gram[row][j] -= factor * gram[i][j];
      c[row] -= factor * c[i];
    }
  double sum = 0;
  for (int i = 0; i < M; i++)
    sum += c[i] /= gram[i][i];
  for (int i = 0; i < M; i++)
    c[i] /= sum;
  return 1 / sum;
}

/* Puts the leap, sum c_i (x_i+1 - x_m), in the place of x_0. Returns its largest share of a range.
 */
static double find_leap(const panta_solver *solver, const double c[M]) {
  const panta_search *search = solver->search;
  double size = 0;
  for (const panta_kept_states *kept = search->kept; kept < search->kept + search->kept_count;
       kept++) {
    const double weight = weight_of(solver, kept), *now = *kept->now;
    for (panta_index n = 0; n < kept->count; n++) {
      double leap = 0;
      for (int i = 1; i < M; i++)
        leap += c[i - 1] * (kept->state[i][n] - now[n]);
      kept->state[0][n] = leap;
      if (n < kept->owned)
        size = panta_max(size, weight * fabs(leap));
    }
  }
  panta_ranks_max(&size, 1);
  return size;
}

/* A scalar stays within its bounds. The old values take the place of x_1. */
static void move(const panta_kept_states *kept, double share) {
  double *now = *kept->now, ends[2] = {INFINITY, INFINITY}; /* down and up */
  if (kept->field >= PANTA_JUDGED_SCALARS) {
    ends[0] = ends[1] = -INFINITY;
    for (panta_index n = 0; n < kept->owned; n++) {
      ends[0] = panta_max(ends[0], -now[n]);
      ends[1] = panta_max(ends[1], now[n]);
    }
    panta_ranks_max(ends, 2);
  }
  memcpy(kept->state[1], now, kept->count * sizeof *now);
  for (panta_index n = 0; n < kept->count; n++)
    now[n] = panta_max(-ends[0], panta_min(ends[1], now[n] + share * kept->state[0][n]));
}

/* Returns whether the new state is physical; otherwise all is as it was. */
static bool take_leap(panta_solver *solver, double share) {
  const panta_search *search = solver->search;
  for (int n = 0; n < search->kept_count; n++)
    move(&search->kept[n], share);
  panta_error ignored;
  if (panta_recover_anew(solver, &ignored) == PANTA_OK)
    return true;
  for (int n = 0; n < search->kept_count; n++)
    memcpy(*search->kept[n].now, search->kept[n].state[1], search->kept[n].count * sizeof(double));
  solver->is_past_retry = false;
  panta_recover_anew(solver, &ignored);
  return false;
}

/* The state goes to and fro, and neither slows down nor speeds up. */
static bool is_chatter(double gram[M][M]) {
  double net = 0, halves[2] = {0};
  for (int i = 0; i < M; i++) {
    halves[2 * i / M] += gram[i][i];
    for (int j = 0; j < M; j++)
      net += gram[i][j];
  }
  return net < halves[0] + halves[1] && halves[1] > PANTA_LASTING_CHATTER * halves[0] &&
         halves[0] > PANTA_LASTING_CHATTER * halves[1];
}

/* The largest change of a window, as a share of a range. */
static double measure_chatter(const panta_solver *solver) {
  const panta_search *search = solver->search;
  double most = 0;
  for (const panta_kept_states *kept = search->kept; kept < search->kept + search->kept_count;
       kept++) {
    const double weight = weight_of(solver, kept);
    for (int i = 0; i < M; i++)
      for (panta_index n = 0; n < kept->owned; n++)
        most = panta_max(most, weight * fabs(state_of(kept, i + 1)[n] - kept->state[i][n]));
  }
  panta_ranks_max(&most, 1);
  return most;
}

/* A leap could reach a steady state that is unstable, so once the change has grown, there is none
 * until plain steps have undone that. One within the tolerance is not taken: plain steps must
 * confirm the end. */
static double end_cycle(panta_solver *solver) {
  panta_search_memory *memory = &solver->search->memory;
  double gram[M][M], c[M];
  multiply_changes(solver, gram);
  const bool has_calmed =
      is_chatter(gram) && panta_search_calm_limiter(solver, measure_chatter(solver));
  const double first = gram[0][0], last = gram[M - 1][M - 1];
  const double speed = sqrt(last) / memory->window, left = find_combination(gram, c);
  if (last > first)
    memory->calm_speed = panta_min(memory->calm_speed, sqrt(first) / memory->window);
  else if (speed < memory->calm_speed)
    memory->calm_speed = INFINITY;
  const bool is_promising =
      isinf(memory->calm_speed) && last < first && left < PANTA_LEAP_GAIN * PANTA_LEAP_GAIN * last;
  const double size = is_promising ? find_leap(solver, c) : 0;
  if (has_calmed)
    return memory->leeway;
  if (!(speed < PANTA_CYCLE_GAIN * memory->cycle_speed))
    memory->window = ceil(PANTA_WINDOW_GROWTH * memory->window);
  memory->cycle_speed = speed;
  return size > PANTA_LEAST_LEAP * solver->problem->steady &&
                 take_leap(solver, panta_min(1, PANTA_LONGEST_LEAP / size))
             ? size
             : 0;
}

void panta_extrapolation_begin(panta_solver *solver) {
  panta_search_memory *memory = &solver->search->memory;
  memory->window = PANTA_FIRST_WINDOW;
  memory->cycle_speed = 0;
  memory->calm_speed = INFINITY;
  memory->cycle_start = (double)solver->progress.steps + memory->window;
}

/* A cycle starts a window after the last one, when the leap's own disturbance has faded. */
double panta_extrapolation_note_step(panta_solver *solver) {
  panta_search *search = solver->search;
  panta_search_memory *memory = &search->memory;
  const double windows = ((double)solver->progress.steps - memory->cycle_start) / memory->window;
  if (windows < 0 || windows != floor(windows))
    return 0;
  if (windows == M) {
    const double size = end_cycle(solver);
    memory->cycle_start = (double)solver->progress.steps + memory->window;
    return size;
  }
  for (int n = 0; n < search->kept_count; n++)
    memcpy(search->kept[n].state[(int)windows], *search->kept[n].now,
           search->kept[n].count * sizeof(double));
  return 0;
}
