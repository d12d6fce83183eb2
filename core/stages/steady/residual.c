/* The residual: an estimate of the change that remains, as a share of each field's range.
 *
 * The steps are cut into spans that grow with the run. A field that moves by D in a span of L
 * steps, at a speed that decays by the factor exp(-k) a step, has D / (exp(k L) - 1) left to go. A
 * drift has k = 0, and never passes. A cycle's D stays while L grows, so it counts as some times
 * its amplitude. */
#include "stages/scalars.h"
#include "stages/steady/steady.h"

#include <float.h>
#include <string.h>

static void watch(panta_solver *solver, int field, const char *name, double *const *values) {
  panta_search *search = solver->search;
  panta_watched *watched = &search->watched[search->watched_count++];
  *watched = (panta_watched){field, values, NULL};
  panta_declare(
      &solver->fields,
      (panta_declaration){.name = panta_pool_format(&solver->pool, "anchor_%s", name),
                          .location = field == PANTA_JUDGED_P ? PANTA_AT_VERTICES : PANTA_AT_CELLS,
                          .role = PANTA_STORED,
                          .values = &watched->anchor,
                          .is_optional = true});
}

void panta_residual_declare(panta_solver *solver) {
  const panta_layout *layout = &solver->step.layout;
  const panta_material *material = &solver->step.material;
  watch(solver, PANTA_JUDGED_P, "p", &solver->now.p);
  for (int v = 0; v < layout->count; v++) {
    const char *name = layout->variable[v].name;
    const int component = layout->variable[v].component;
    if (v == 0)
      watch(solver, PANTA_JUDGED_RHO, name, &solver->now.cell[v]);
    else if (v < layout->energy)
      watch(solver, PANTA_JUDGED_VELOCITY, name, &solver->primitive.velocity[v - 1]);
    else if (material->cs > 0 && component >= PANTA_A && component < PANTA_J)
      watch(solver, PANTA_JUDGED_A, name, &solver->now.cell[v]);
    else if (material->ch > 0 && component >= PANTA_J && component < PANTA_T)
      watch(solver, PANTA_JUDGED_J, name, &solver->now.cell[v]);
  }
  for (int k = 0; k < solver->problem->scalar_count; k++)
    watch(solver, PANTA_JUDGED_SCALARS + k,
          panta_pool_format(&solver->pool, "scalar_%s", solver->problem->scalars[k].name),
          &solver->scalars->now[k]);
}

static panta_index owned_count(const panta_solver *solver, const panta_watched *watched) {
  return watched->field == PANTA_JUDGED_P ? solver->mesh->owned.vertices
                                          : solver->mesh->owned.cells;
}

/* The mean pressure. */
static double pressure_level(const panta_solver *solver) {
  double sum = 0;
  for (panta_index v = 0; v < solver->mesh->owned.vertices; v++)
    sum += solver->step.after.vertex_mass[v] * solver->now.p[v];
  panta_ranks_sum(&sum, 1);
  return sum / solver->cells.sum[PANTA_SUM_VOLUME];
}

typedef struct extent {
  double change, range, size;
} extent;

/* The pressure's change counts from `rise`. */
static void measure_fields(const panta_solver *solver, double rise, extent of[PANTA_MOST_JUDGED]) {
  const panta_search *search = solver->search;
  double most[PANTA_MOST_WATCHED][3];
  for (int n = 0; n < search->watched_count; n++) {
    const panta_watched *watched = &search->watched[n];
    const double *values = *watched->values, *anchor = watched->anchor;
    const double shift = watched->field == PANTA_JUDGED_P ? rise : 0;
    const panta_index count = owned_count(solver, watched);
    double change = 0, high = -DBL_MAX, low = DBL_MAX;
#pragma omp simd reduction(max : change, high) reduction(min : low)
    for (panta_index i = 0; i < count; i++) {
      change = panta_max(change, fabs(values[i] - anchor[i] - shift));
      high = panta_max(high, values[i]);
      low = panta_min(low, values[i]);
    }
    memcpy(most[n], (double[3]){change, high, -low}, sizeof most[n]);
  }
  panta_ranks_max(*most, 3 * search->watched_count);
  memset(of, 0, PANTA_MOST_JUDGED * sizeof *of);
  for (int n = 0; n < search->watched_count; n++) {
    extent *field = &of[search->watched[n].field];
    field->change = panta_max(field->change, most[n][0]);
    field->range = panta_max(field->range, most[n][1] + most[n][2]);
    field->size = panta_max(field->size, panta_max(most[n][1], most[n][2]));
  }
}

/* Pressure and velocity feel each other's rounding, and that of the density. */
static void share_rounding(const panta_solver *solver, extent of[PANTA_MOST_JUDGED]) {
  const double rho = of[PANTA_JUDGED_RHO].size;
  const double speed = of[PANTA_JUDGED_VELOCITY].size + sqrt(of[PANTA_JUDGED_P].size / rho) +
                       solver->step.material.cs +
                       DBL_EPSILON / PANTA_ROUNDING * solver->cells.max[PANTA_MAX_SOUND_SPEED];
  of[PANTA_JUDGED_VELOCITY].size = speed;
  of[PANTA_JUDGED_P].size = rho * speed * speed;
}

static void begin_span(panta_solver *solver) {
  panta_search *search = solver->search;
  panta_search_memory *memory = &search->memory;
  for (int n = 0; n < search->watched_count; n++)
    memcpy(search->watched[n].anchor, *search->watched[n].values,
           owned_count(solver, &search->watched[n]) * sizeof(double));
  for (int field = 0; field < PANTA_MOST_JUDGED; field++)
    memory->trend[field].change = 0;
  memory->mean_p = pressure_level(solver);
  memory->span_start = (double)solver->progress.steps;
  memory->last_span = memory->span;
  const double wanted = PANTA_SPAN_SHARE * (memory->span_start - memory->first_step);
  memory->span = PANTA_LOOKS_IN_SPAN * panta_max(1, floor(wanted / PANTA_LOOKS_IN_SPAN));
}

void panta_residual_note_leap(panta_solver *solver, double size) {
  panta_search_memory *memory = &solver->search->memory;
  memory->residual = panta_min(1, size);
  memory->bound = memory->last_bound = 1;
  for (int field = 0; field < PANTA_MOST_JUDGED; field++)
    memory->trend[field].speed = 0;
  begin_span(solver);
}

void panta_residual_begin(panta_solver *solver) {
  panta_search_memory *memory = &solver->search->memory;
  memory->first_step = memory->least_at = (double)solver->progress.steps;
  memory->least_residual = 1;
  panta_totals_note(solver);
  memory->local_start = memory->needs_time = 0;
  panta_residual_note_leap(solver, 1);
}

/* Of the two last decays, the slower counts. */
static double remaining_change(const panta_search_memory *memory, panta_trend *trend, double size) {
  const double speed = trend->change / memory->span;
  const double decay = speed > 0 && trend->speed > 0
                           ? 2 * log(trend->speed / speed) / (memory->span + memory->last_span)
                           : 0;
  const double slower = panta_min(decay, trend->decay);
  trend->decay = trend->speed > 0 ? decay : INFINITY;
  trend->speed = speed;
  if (trend->change <= PANTA_ROUNDING * size)
    return 0;
  return slower > 0
             ? trend->change * panta_max(1, PANTA_DECAY_MARGIN / expm1(slower * memory->span))
             : INFINITY;
}

/* A field that dies away never settles against its own range. What is left of it then counts,
 * against the widest that it was. */
static double judge_field(panta_search_memory *memory, panta_trend *trend, extent now) {
  const double remaining = remaining_change(memory, trend, now.size);
  trend->range = now.range;
  trend->widest = panta_max(trend->widest, now.range);
  if (remaining == 0)
    return 0;
  const double left = panta_max(now.range, isinf(remaining) ? trend->change : remaining);
  return panta_min(1, panta_min(remaining / now.range, left / trend->widest));
}

/* Without conduction, the heat of friction gathers along closed streamlines for ever. A density
 * that shows little else is uniform. */
static bool is_density_idle(const panta_solver *solver, const extent of[PANTA_MOST_JUDGED]) {
  const panta_exchange *exchange = &solver->search->exchange;
  const double c = solver->cells.max[PANTA_MAX_SOUND_SPEED];
  const double explained =
      2 * of[PANTA_JUDGED_P].range / (c * c) + PANTA_ROUNDING * of[PANTA_JUDGED_RHO].size;
  return !exchange->conducts_heat && !exchange->has_heat_sources &&
         of[PANTA_JUDGED_RHO].range < PANTA_IDLE_DENSITY * of[PANTA_JUDGED_RHO].size &&
         panta_max(exchange->rho_range, solver->search->initial_rho_range) <= explained;
}

/* Where a field shows no decay, the residual stays, or rises with what has changed; and it stays
 * above the tolerance. */
static void end_span(panta_solver *solver, extent of[PANTA_MOST_JUDGED]) {
  panta_search_memory *memory = &solver->search->memory;
  const bool skips_density = is_density_idle(solver, of);
  const double last_residual = panta_max(memory->residual, 2 * solver->problem->steady);
  share_rounding(solver, of);
  memory->last_bound = memory->bound;
  memory->bound = memory->residual = 0;
  for (int field = 0; field < PANTA_JUDGED_SCALARS + solver->problem->scalar_count; field++) {
    panta_trend *trend = &memory->trend[field];
    const double bound = judge_field(memory, trend, of[field]);
    trend->weight = 0;
    if (bound == 0 || (field == PANTA_JUDGED_RHO && skips_density))
      continue;
    trend->weight = 1 / panta_max(panta_max(of[field].range, trend->change),
                                  solver->problem->steady * trend->widest);
    const double residual = panta_min(
        bound, panta_max(last_residual, trend->change * trend->weight / PANTA_SPAN_SHARE));
    if (residual > memory->residual) {
      memory->residual = residual;
      memory->worst_field = field;
    }
    memory->bound = panta_max(memory->bound, bound);
  }
  begin_span(solver);
}

bool panta_residual_note_step(panta_solver *solver) {
  panta_search_memory *memory = &solver->search->memory;
  const double taken = (double)solver->progress.steps - memory->span_start;
  if (fmod(taken, memory->span / PANTA_LOOKS_IN_SPAN) != 0)
    return false;
  const double rise =
      panta_only_friction_heats(solver) ? pressure_level(solver) - memory->mean_p : 0;
  extent of[PANTA_MOST_JUDGED];
  measure_fields(solver, rise, of);
  for (int field = 0; field < PANTA_MOST_JUDGED; field++)
    memory->trend[field].change = panta_max(memory->trend[field].change, of[field].change);
  if (taken < memory->span)
    return false;
  end_span(solver, of);
  return true;
}
