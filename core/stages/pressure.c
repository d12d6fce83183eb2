/* Stages 3 to 5: from the cells to the vertices, the pressure equation, and back. */
#include "stages/boundary/boundary.h"
#include "stages/motion/motion.h"

static void share_slope(const panta_solver *solver) {
  if (!solver->flow.thermodynamics.is_linear)
    panta_share_vertices(solver, &solver->flow.slope, 1);
}

static void start_passes(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  flow->push = flow->push_base;
  if (flow->vertex_rho)
    panta_project_to_vertices(solver, flow->next.cell[0], flow->vertex_rho);
  panta_clear(flow->dp, solver->mesh->vertices);
  panta_boundary_start_pressure(solver);
  share_slope(solver);
}

double panta_stage_interpolate(panta_solver *solver, int pass) {
  panta_flow *flow = &solver->flow;
  flow->is_first_pass = pass == 0;
  flow->is_last_pass = pass + 1 == solver->problem->scheme.picard;
  if (flow->is_first_pass)
    start_passes(solver);
  else
    panta_differentiate(solver, flow->latest_push);
  const double released =
      panta_over_blocks(solver, solver->kernels->assemble_pressure).sum[PANTA_SUM_GAIN];
  panta_p1_add_spills(&solver->p1, &flow->rhs_sums);
  if (flow->is_first_pass)
    panta_p1_add_spills(&solver->p1, &flow->weight_sums);
  return released;
}

static double energy_of_increment(const panta_solver *solver) {
  return panta_tally_vertices(solver, solver->kernels->weigh_increment).sum[PANTA_SUM_GAIN];
}

/* M (dE1/dp) dp + (theta dt)^2 (h grad dp, grad z) = dt (H u*, grad z) - dt <H u.n, z>
 *   + (Em* - Em, z) + M e - M' base */
panta_status panta_stage_solve_pressure(panta_solver *solver, double released, double *reference,
                                        panta_error *error) {
  panta_flow *flow = &solver->flow;
  const panta_kernels *kernels = solver->kernels;

  panta_ranks_sum(&released, 1);
  panta_tally sums = panta_tally_vertices(solver, kernels->linearise_energy);
  share_slope(solver);
  panta_boundary_add_energy_flux(solver, &sums);

  /* With no pressure given, the constant mode is nearly singular at low Mach. It leaves the solve,
   * and follows from the energy balance, whatever the solver's tolerance. */
  const double capacity = sums.sum[PANTA_SUM_CAPACITY];
  if (!solver->has_fixed_pressure) {
    flow->mean_shift =
        (sums.sum[PANTA_SUM_RHS] - (flow->is_first_pass ? 0 : energy_of_increment(solver))) /
        capacity;
    panta_over_owned_vertices(solver, kernels->remove_mean);
  }
  /* An earlier pass only sets the coefficients of the next. */

  const double tolerance = pow(solver->problem->scheme.tolerance, flow->is_last_pass ? 1 : 2.0 / 3);
  const panta_status status = panta_linear_solve(&solver->pressure, tolerance, reference, error);
  solver->progress.iterations += solver->pressure.iterations;
  solver->progress.linear_method = panta_linear_method_name(solver->pressure.used);
  PANTA_TRY(status);
  flow->mean_shift =
      solver->has_fixed_pressure
          ? 0
          : (released + sums.sum[PANTA_SUM_GAIN] - energy_of_increment(solver)) / capacity;
  panta_over_ranges(solver->mesh->vertices, kernels->advance_pressure, flow);
  solver->pressure.system.starts_at_zero = false;
  return PANTA_OK;
}

/* m = m* - dt grad(theta dp), with the gradient averaged over the cell's two elements. */
void panta_stage_correct(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  panta_differentiate(solver, flow->moves ? flow->latest_push : flow->next.p);
  flow->push = flow->latest_push;
  flow->roughness = flow->moves ? NULL : flow->shock;
  panta_over_cells(solver, solver->kernels->correct_momentum);
  PANTA_SWAP(double *, flow->next.cell[flow->layout.energy], flow->kept_energy);
  panta_boundary_radiate(solver);
  panta_boundary_add_pressure_force(solver, solver->flow.latest_push);
  if (solver->surface_stress)
    panta_motion_measure_surface_flux(solver);
}
