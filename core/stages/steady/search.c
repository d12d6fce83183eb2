/* When the search for a steady flow begins and ends. */
#include "base/log.h"
#include "stages/control/control.h"
#include "stages/steady/steady.h"

#include <string.h>

static double density_range(const panta_solver *solver) {
  double ends[2] = {-INFINITY, -INFINITY};
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++) {
    ends[0] = panta_max(ends[0], -solver->now.cell[0][c]);
    ends[1] = panta_max(ends[1], solver->now.cell[0][c]);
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
  return steps >
         PANTA_STALL_FACTOR * panta_max(memory->least_at - memory->first_step,
                                        solver->control->extent * solver->initial_inverse_size);
}

/* Two spans in a row must pass: a slow decay may lie hidden under a fast one. */
static void publish(panta_solver *solver) {
  panta_search *search = solver->search;
  panta_search_memory *memory = &search->memory;
  panta_progress *progress = &solver->progress;
  memory->steps = (double)progress->steps;
  memcpy(search->record, memory, sizeof *memory);
  progress->residual = memory->residual;
  progress->is_steady = !is_driven(solver) && panta_max(memory->residual, memory->last_residual) <=
                                                  solver->problem->steady;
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
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the steady search", error));
  search->rest_time = panta_drives_rest_time(solver, solver->problem->steady);
  search->initial_rho_range = density_range(solver);
  panta_residual_begin(solver);
  publish(solver);
  return PANTA_OK;
}

/* The checkpoint may be of a run that sought no steady state. */
void panta_search_resume(panta_solver *solver) {
  panta_search *search = solver->search;
  memcpy(&search->memory, search->record, sizeof search->memory);
  if (search->memory.steps != (double)solver->progress.steps)
    panta_residual_begin(solver);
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

void panta_search_note_step(panta_solver *solver) {
  if (is_driven(solver))
    panta_residual_begin(solver);
  else if (panta_residual_note_step(solver))
    note_residual(solver);
  publish(solver);
}
