/* The background. It is sampled as an initial state is, and the scheme's own kernels measure its
 * pressure gradient; so a state that equals it has no force and no flux, to the bit.
 */
#include "stages/diffusion/diffusion.h"
#include "stages/gravity/gravity.h"

#include <string.h>

static panta_background *declare(panta_solver *solver) {
  panta_background *background = PANTA_ARRAY(&solver->pool, panta_background, 1);
  if (!background)
    return NULL;
  PANTA_DECLARE(solver, "background_rho", CELLS, DERIVED, &background->rho);
  PANTA_DECLARE(solver, "background_gradient", CELLS, DERIVED, background->pressure_gradient,
                .is_vector = true);
  PANTA_DECLARE(solver, "background_contrast", ELEMENTS, DERIVED, &background->contrast);
  PANTA_DECLARE(solver, "departure", CELLS, DERIVED, &background->departure);
  PANTA_DECLARE(solver, "departure_gradient", CELLS, DERIVED, background->departure_gradient,
                .is_vector = true);
  PANTA_DECLARE(solver, "element_departure_gradient", ELEMENTS, SCRATCH,
                background->element_gradient, .phases = PANTA_IN_RECOVERY, .is_vector = true);
  return background;
}

/* Into `now`. A wind in it is a departure like any other. */
static panta_status sample_at_rest(panta_solver *solver, panta_error *error) {
  const panta_problem *problem = solver->problem;
  panta_problem at_rest = *problem;
  at_rest.initial = problem->background;
  solver->problem = &at_rest;
  const panta_status status = panta_sample_initial_state(solver, error);
  solver->problem = problem;
  for (int k = 0; k < solver->mesh->dim; k++)
    panta_clear(solver->now.cell[1 + k], solver->mesh->cells);
  return status;
}

static void measure_balance(panta_solver *solver, const panta_background *background) {
  const panta_gradient_job job = {
      .step = &solver->step,
      .in = {.element_gradient = solver->element_gradient, .is_plain = true},
      .out = {.gradient = background->pressure_gradient}};
  panta_begin_phase(&solver->fields, PANTA_IN_RECOVERY);
  panta_differentiate(solver, solver->now.p, false);
  panta_over_cells(solver, solver->kernels->average_gradient, &job);
  panta_gravity_weigh(solver);
  memcpy(background->rho, solver->now.cell[0], solver->mesh->near.cells * sizeof(double));
  memcpy(background->contrast, solver->stratification.contrast,
         solver->mesh->near.elements * sizeof(double));
}

panta_status panta_background_create(panta_solver *solver, panta_error *error) {
  const char *origin = solver->problem->background.origin;
  PANTA_REQUIRE(!solver->step.moves, error, PANTA_BAD_INPUT,
                "%s cannot be kept on a moving mesh; remove `background`, or `motion`", origin);
  PANTA_REQUIRE(solver->step.potential.exists, error, PANTA_BAD_INPUT,
                "%s: gravity runs along a periodic axis, where no pressure can balance it; remove "
                "`background`",
                origin);
  panta_background *background = declare(solver);
  PANTA_TRY(panta_ranks_check_pool(&solver->pool, "the background", error));
  PANTA_TRY(sample_at_rest(solver, error));
  PANTA_TRY(panta_background_check_balance(solver, error));
  measure_balance(solver, background);
  if (panta_conducts(solver))
    panta_conduction_note_background(solver);
  solver->background = background;
  solver->step.has_background = true;
  return PANTA_OK;
}

void panta_background_measure_departure(const panta_solver *solver) {
  const panta_departure_job job = {.step = &solver->step,
                                   .in = {.rho = solver->now.cell[0]},
                                   .out = {.background = solver->background}};
  panta_over_cells(solver, solver->kernels->measure_departure, &job);
  panta_over_ranges(solver->mesh->near.elements, solver->kernels->differentiate_departure, &job);
  panta_over_owned_cells(solver, solver->kernels->average_departure_gradient, &job);
  panta_halo_exchange(solver->mesh->halo.near_cells, solver->background->departure_gradient,
                      solver->mesh->dim);
}
