/* When the search for a steady flow begins and ends. */
#include "base/log.h"
#include "stages/control/control.h"
#include "stages/diffusion/diffusion.h"
#include "stages/scalars.h"
#include "stages/steady/steady.h"

#include <inttypes.h>
#include <string.h>

static double range_of(const double *values, panta_index owned) {
  double ends[2] = {-INFINITY, -INFINITY};
  for (panta_index c = 0; c < owned; c++) {
    ends[0] = panta_max(ends[0], -values[c]);
    ends[1] = panta_max(ends[1], values[c]);
  }
  panta_ranks_max(ends, 2);
  return ends[0] + ends[1];
}

static const char *field_name(const panta_solver *solver, int field) {
  static const char *const names[] = {"velocity", "p", "rho", "A", "J"};
  return field < PANTA_JUDGED_SCALARS ? names[field]
                                      : solver->problem->scalars[field - PANTA_JUDGED_SCALARS].name;
}

static bool is_driven(const panta_solver *solver) {
  return solver->search->rest_time > 0 && solver->progress.time <= solver->search->rest_time;
}

/* The residual has not halved in the greater part of the search. */
static bool has_stalled(const panta_solver *solver) {
  const panta_search_memory *memory = &solver->search->memory;
  const double steps = memory->span_start - memory->first_step;
  return steps > PANTA_STALL_FACTOR *
                     panta_max(memory->least_at - memory->first_step,
                               PANTA_CROSSING_STEPS *
                                   pow((double)solver->mesh->whole.cells, 1.0 / solver->mesh->dim));
}

/* Two spans in a row must pass: a slow decay may lie hidden under a fast one. */
static void publish(panta_solver *solver) {
  panta_search *search = solver->search;
  panta_search_memory *memory = &search->memory;
  panta_progress *progress = &solver->progress;
  memory->steps = (double)progress->steps;
  memcpy(search->record, memory, sizeof *memory);
  progress->residual = memory->residual;
  progress->is_steady =
      !is_driven(solver) && panta_max(memory->bound, memory->last_bound) <= solver->problem->steady;
  progress->restless_field = field_name(solver, (int)memory->worst_field);
  progress->unrest = is_driven(solver)     ? PANTA_STILL_DRIVEN
                     : has_stalled(solver) ? PANTA_STALLED
                                           : PANTA_SETTLING;
}

panta_status panta_search_create(panta_solver *solver, panta_error *error) {
  PANTA_REQUIRE(!solver->step.moves, error, PANTA_BAD_INPUT,
                "time.steady needs a fixed mesh in a fluid; leave out motion, or time.steady");
  panta_search *search = solver->search = PANTA_ARRAY(&solver->pool, panta_search, 1);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the steady search", error));
  PANTA_DECLARE(solver, "steady_search", RUN, STORED, &search->record,
                .length = sizeof search->memory / sizeof(double), .is_optional = true);
  panta_residual_declare(solver);
  if (!solver->step.layout.has_waves) {
    panta_local_steps_declare(solver);
    panta_extrapolation_declare(solver);
  }
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the steady search", error));
  search->rest_time = panta_drives_rest_time(solver, solver->problem->steady);
  search->initial_rho_range = range_of(solver->now.cell[0], solver->mesh->owned.cells);
  const double c = solver->cells.max[PANTA_MAX_SOUND_SPEED];
  search->starts_uniform =
      search->initial_rho_range <=
      2 * range_of(solver->now.p, solver->mesh->owned.vertices) / (c * c) +
          PANTA_ROUNDING * solver->cells.sum[PANTA_SUM_MASS] / solver->cells.sum[PANTA_SUM_VOLUME];
  panta_residual_begin(solver);
  publish(solver);
  return PANTA_OK;
}

static void hand_over_leeway(panta_solver *solver) {
  const panta_search_memory *memory = &solver->search->memory;
  double *leeway = solver->step.scheme.leeway;
  leeway[0] = memory->rho_leeway;
  for (int k = 0; k < solver->mesh->dim; k++)
    leeway[1 + k] = memory->speed_leeway;
}

/* A limiter may switch on and off for ever at a smooth extremum. Like Venkatakrishnan's, it is then
 * made smooth, but no further than that cycle is uncertain anyway. */
bool panta_search_calm_limiter(panta_solver *solver, double chatter) {
  panta_search_memory *memory = &solver->search->memory;
  const panta_scheme *scheme = &solver->problem->scheme;
  if (scheme->order == 1 || strcmp(scheme->limiter.is->plugin.name, "none") == 0 ||
      memory->leeway == PANTA_MOST_LEEWAY || chatter > PANTA_MOST_LEEWAY ||
      chatter < PANTA_HARMLESS_CHATTER * solver->problem->steady)
    return false;
  const double rho = solver->cells.sum[PANTA_SUM_MASS] / solver->cells.sum[PANTA_SUM_VOLUME];
  memory->leeway =
      panta_min(PANTA_MOST_LEEWAY, PANTA_LEEWAY_GROWTH * panta_max(chatter, memory->leeway));
  memory->rho_leeway = memory->leeway * memory->trend[PANTA_JUDGED_RHO].range;
  memory->speed_leeway = memory->leeway * memory->trend[PANTA_JUDGED_VELOCITY].range *
                         (scheme->limits_conserved ? rho : 1);
  hand_over_leeway(solver);
  panta_notice("at step %" PRId64
               " the flow chatters by %.1g of its range, so the limiter now spares "
               "cuts below %.1g of that range",
               solver->progress.steps, chatter, memory->leeway);
  return true;
}

/* The checkpoint may be of a run that sought no steady state. One that was steady must show it
 * again, since the case may have changed. */
void panta_search_resume(panta_solver *solver) {
  panta_search *search = solver->search;
  memcpy(&search->memory, search->record, sizeof search->memory);
  if (search->memory.steps != (double)solver->progress.steps || is_driven(solver) ||
      (search->memory.local_start > 0 && panta_scheme_needs_time(solver)))
    panta_residual_begin(solver);
  if (panta_max(search->memory.bound, search->memory.last_bound) <= solver->problem->steady)
    panta_residual_note_leap(solver, search->memory.residual);
  if (search->memory.local_start > 0) {
    hand_over_leeway(solver);
    panta_local_steps_derive(solver);
  }
  publish(solver);
}

static void note_residual(panta_solver *solver) {
  panta_search *search = solver->search;
  panta_search_memory *memory = &search->memory;
  if (memory->residual < 0.5 * memory->least_residual) {
    memory->least_residual = memory->residual;
    memory->least_at = (double)solver->progress.steps;
  }
  if (search->has_told_of_stall || !has_stalled(solver))
    return;
  search->has_told_of_stall = true;
  panta_notice("the residual has not fallen since step %.0f; if the flow does not settle, the run "
               "goes on to time.stop",
               memory->least_at);
}

bool panta_search_takes_local_steps(const panta_solver *solver) {
  return solver->search->memory.local_start > 0;
}

/* The first steps are true ones: they set the flow going, and show what the boundaries do. They
 * stay so while diffusion lets them grow. */
static void choose_steps(panta_solver *solver) {
  panta_search_memory *memory = &solver->search->memory;
  const double diffusive =
      panta_min(panta_diffusion_longest_step(solver, solver->problem->limits.stop),
                panta_scalars_longest_step(solver));
  if ((double)solver->progress.steps < memory->first_step + PANTA_FIRST_TRUE_STEPS ||
      !(panta_signal_step(solver, &solver->cells) < PANTA_LOCAL_RISE * diffusive))
    return;
  const char *reason = panta_find_need_of_time(solver);
  if (reason) {
    panta_notice("the search for the steady state takes true time steps, since %s", reason);
    memory->needs_time = true;
    return;
  }
  memory->local_start = (double)solver->progress.steps;
  panta_extrapolation_begin(solver);
  panta_local_steps_plan(solver);
}

void panta_search_note_step(panta_solver *solver) {
  const panta_search_memory *memory = &solver->search->memory;
  solver->search->exchange = panta_survey_exchange(solver);
  if (is_driven(solver))
    panta_residual_begin(solver);
  else if (panta_residual_note_step(solver))
    note_residual(solver);
  const double leap = memory->local_start > 0 ? panta_extrapolation_note_step(solver) : 0;
  if (leap > 0) {
    panta_residual_note_leap(solver, leap);
    note_residual(solver);
  }
  if (memory->local_start == 0 && memory->needs_time == 0)
    choose_steps(solver);
  publish(solver);
}
