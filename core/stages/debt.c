/* The low-Mach debt. Transport moves mass with a predicted velocity, whose divergence the pressure
 * equation has not seen. Each vertex keeps account of the difference from the velocity that it has
 * seen, and the next steps' equations repay it. So the density does not drift. */
#include "stages/boundary/boundary.h"

/* The pressure that repays a debt grows as 1 / dt^2, so a step that is cut short repays less.
 * The mass should move with the mean of the old and the new velocity. But no pressure equation has
 * seen the initial one, and half a step of its divergence would stay in the density for good. */
void panta_plan_debt(panta_solver *solver) {
  panta_step *step = &solver->step;
  const bool is_first = solver->progress.steps == 0;
  const double ratio = is_first ? 1 : panta_min(1, step->dt / solver->progress.dt);
  step->repaid_share = PANTA_REPAID_DEBT * ratio * ratio;
  step->old_velocity_share = is_first ? 0 : 0.5;
}

/* Reads `star` and the next momentum. Writes the next debt. */
void panta_update_debt(panta_solver *solver) {
  panta_debt_job job = {.step = &solver->step,
                        .in = {.star = &solver->star,
                               .next = solver->next.cell,
                               .counted_enthalpy = solver->equation.counted_enthalpy,
                               .debt = solver->now.volume_debt},
                        .out = {.debt_sums = solver->equation.rhs_sums}};
  job.out.debt_sums.sum = solver->next.volume_debt;
  if (solver->has_slow_cells && panta_face_velocity_share(&solver->step) > 0) {
    panta_over_blocks(solver, solver->kernels->assemble_debt, &job);
    panta_p1_add_spills(&solver->p1, &job.out.debt_sums);
    panta_openings_add_debt(solver);
  } else {
    panta_clear(solver->next.volume_debt, solver->mesh->vertices);
  }
  panta_over_owned_vertices(solver, solver->kernels->carry_debt, &job);
}
