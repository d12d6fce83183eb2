/* Stages 3 to 5: from the cells to the vertices, the pressure equation, and back. */
#include "stages/boundary.h"
#include "stages/motion.h"

#include <string.h>

static void share_slope(const panta_solver *solver) {
  if (!solver->flow.thermodynamics.is_linear)
    panta_share_vertices(solver, &solver->flow.slope, 1);
}

static void start_passes(panta_solver *solver) {
  panta_flow *flow = &solver->flow;
  flow->push = flow->push_base;
  if (flow->vertex_rho)
    panta_project_to_vertices(solver, flow->next.cell[0], flow->vertex_rho);
  memset(flow->dp, 0, (size_t)solver->mesh->vertices * sizeof *flow->dp);
  panta_boundary_start_pressure(solver);
  share_slope(solver);

  for (int k = 0; k < 3; k++)
    flow->enthalpy_flux[k] = flow->theta != 1 ? solver->spare_vector[k] : flow->velocity[k];
  flow->specific_enthalpy = flow->gradient[0];
  flow->diffusion = flow->gradient[1];
}

void panta_stage_interpolate(panta_solver *solver, int pass) {
  panta_flow *flow = &solver->flow;
  flow->is_first_pass = pass == 0;
  if (pass == 0)
    start_passes(solver);
  panta_over_cells(solver, solver->kernels->interpolate);
}

static double energy_of_increment(const panta_solver *solver) {
  return panta_tally_vertices(solver, solver->kernels->weigh_increment).sum[PANTA_SUM_GAIN];
}

/* M (dE1/dp) dp + (theta dt)^2 (h grad dp, grad z) = dt (H u*, grad z) - dt <H u.n, z>
 *   + (Em* - Em, z) + M e - M' base */
panta_status panta_stage_solve_pressure(panta_solver *solver, int pass, double *reference,
                                        panta_error *error) {
  panta_flow *flow = &solver->flow;
  const panta_kernels *kernels = solver->kernels;

  const double released =
      panta_tally_elements(solver, kernels->assemble_pressure).sum[PANTA_SUM_GAIN];
  panta_p1_sum_corners(&solver->p1, flow->corner_terms, flow->rhs);
  if (pass == 0)
    panta_p1_sum_edges(&solver->p1, flow->edge_terms, solver->weights);
  panta_tally sums = panta_tally_vertices(solver, kernels->linearise_energy);
  share_slope(solver);
  panta_boundary_add_energy_flux(solver, &sums);

  /* With no pressure given, the constant mode is nearly singular at low Mach. It leaves the solve,
   * and follows from the energy balance, whatever the solver's tolerance. */
  const double capacity = sums.sum[PANTA_SUM_CAPACITY];
  if (!solver->has_fixed_pressure) {
    flow->mean_shift =
        (sums.sum[PANTA_SUM_RHS] - (pass ? energy_of_increment(solver) : 0)) / capacity;
    panta_over_owned_vertices(solver, kernels->remove_mean);
  }
  /* An earlier pass only sets the coefficients of the next. */
  const bool is_last = pass + 1 == solver->problem->scheme.picard;
  const double tolerance = pow(solver->problem->scheme.tolerance, is_last ? 1 : 2.0 / 3);
  const panta_status status = panta_linear_solve(&solver->pressure, tolerance, reference, error);
  solver->progress.iterations += solver->pressure.iterations;
  solver->progress.linear_method = panta_linear_method_name(solver->pressure.used);
  PANTA_TRY(status);
  flow->mean_shift =
      solver->has_fixed_pressure
          ? 0
          : (released + sums.sum[PANTA_SUM_GAIN] - energy_of_increment(solver)) / capacity;
  panta_over_ranges(solver->mesh->vertices, kernels->advance_pressure, flow);
  flow->roughness = is_last ? flow->shock : NULL;
  panta_differentiate(solver, flow->latest_push);
  return PANTA_OK;
}

/* m = m* - dt grad(theta dp), with the gradient averaged over the cell's two elements. */
void panta_stage_correct(panta_solver *solver) {
  panta_over_cells(solver, solver->kernels->correct_momentum);
  panta_boundary_radiate(solver);
  panta_boundary_add_pressure_force(solver, solver->flow.latest_push);
  if (solver->surface_stress)
    panta_motion_measure_surface_flux(solver);
}
