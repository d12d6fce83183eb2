/* The low-Mach debt. Transport moves mass with a predicted velocity, whose divergence the pressure
 * equation has not seen. Each vertex keeps account of the difference from the velocity that it has
 * seen, and the next steps' equations repay it. So the density does not drift. */
#include "stages/boundary/boundary.h"

/* The pressure that repays a debt grows as 1 / dt^2, so a step that is cut short repays less. */
double panta_repaid_share(const panta_solver *solver) {
  const double ratio =
      solver->progress.steps ? panta_min(1, solver->step.dt / solver->progress.dt) : 1;
  return PANTA_REPAID_DEBT * ratio * ratio;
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
