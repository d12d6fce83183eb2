/* Stages 3 to 5: from the cells to the vertices, the pressure equation, and back. */
#include "stages/boundary/boundary.h"
#include "stages/components.h"
#include "stages/motion/motion.h"

static void share_energy_by_p(const panta_solver *solver) {
  if (!solver->step.thermodynamics.is_linear)
    panta_share_vertices(solver, &solver->vertex.energy_by_p, 1);
}

static bool is_last(const panta_solver *solver, int pass) {
  return pass + 1 == solver->problem->scheme.picard;
}

static const double *remainder_of(const panta_solver *solver, const double *p) {
  return p == solver->next.p                 ? solver->next.p_remainder
         : p == solver->equation.p_predicted ? solver->equation.predicted_remainder
                                             : NULL;
}

void panta_keep_remainder(const panta_solver *solver, const double *change, const double *sum,
                          double *remainder) {
  const double *p = solver->equation.p_predicted, *old = solver->equation.predicted_remainder;
  for (panta_index v = 0; old && v < solver->mesh->vertices;
       v++) /* unless p has stopped at its least */
    remainder[v] = sum[v] == p[v] + change[v] ? old[v] + ((p[v] - sum[v]) + change[v]) : 0;
}

void panta_differentiate(panta_solver *solver, const double *p, bool at_mid_step) {
  const panta_differentiation_job job = {
      .step = &solver->step,
      .in = {.p = p, .remainder = remainder_of(solver, p), .at_mid_step = at_mid_step},
      .out = {.element_gradient = solver->element_gradient}};
  panta_over_elements(solver, solver->kernels->differentiate_pressure, &job);
}

static panta_gradient_job gradient_job(panta_solver *solver) {
  return (panta_gradient_job){
      .step = &solver->step,
      .in = {.element_gradient = solver->element_gradient, .body_force = solver->body_force},
      .out = {.gradient = solver->pressure_gradient,
              .momentum = &solver->next.cell[1],
              .boundary = solver->boundary}};
}

void panta_find_pressure_gradient(panta_solver *solver, const double *p, bool at_mid_step) {
  const panta_gradient_job job = gradient_job(solver);
  panta_differentiate(solver, p, at_mid_step);
  panta_over_cells(solver, solver->kernels->average_gradient, &job);
}

static void start_passes(panta_solver *solver) {
  solver->latest_p = solver->equation.p_explicit;
  if (!solver->step.thermodynamics.is_linear)
    panta_project_to_vertices(solver, solver->next.cell[0], solver->vertex.rho);
  panta_clear(solver->equation.dp, solver->mesh->vertices);
  panta_boundary_start_pressure(solver);
  share_energy_by_p(solver);
  panta_share_vertices(solver, &solver->least_p, 1);
}

/* Reads `star`, `primitive` and the latest pressure. Writes the elements' terms of `equation`, and
 * in the last pass the next Em. */
double panta_stage_interpolate(panta_solver *solver, int pass) {
  const panta_step *step = &solver->step;
  panta_begin_phase(&solver->fields, PANTA_IN_INTERPOLATE);
  if (pass == 0) {
    start_passes(solver);
  } else {
    solver->latest_p = solver->equation.p_theta;
    panta_differentiate(solver, solver->latest_p, step->moves);
  }
  const panta_assembly_job job = {
      .step = step,
      .in = {.star = &solver->star,
             .primitive = &solver->primitive,
             .body_force = solver->body_force,
             .pressure_gradient = solver->pressure_gradient,
             .p = solver->latest_p,
             .element_gradient = solver->element_gradient,
             .energy_by_p = solver->vertex.energy_by_p,
             .consistent_mass = solver->consistent_mass,
             .face_velocity_share = solver->has_slow_cells ? panta_face_velocity_share(step) : 0,
             .is_first_pass = pass == 0,
             .keeps_energy = is_last(solver, pass) || solver->components.count > 1},
      .out = {.equation = &solver->equation,
              .mechanical_energy = solver->next.cell[step->layout.energy],
              .boundary = solver->boundary}};
  const double released =
      panta_over_blocks(solver, solver->kernels->assemble_pressure, &job).sum[PANTA_SUM_GAIN];
  panta_p1_add_spills(&solver->p1, &solver->equation.rhs_sums);
  if (pass == 0)
    panta_p1_add_spills(&solver->p1, &solver->equation.weight_sums);
  return released;
}

/* M (dE1/dp) dp + (theta dt)^2 (h grad dp, grad z) = dt (H u*, grad z) - dt <H u.n, z>
 *   + (Em* - Em, z) + M e - M' base
 * Completes and solves `equation`. In the last pass, writes the next p and e. */
panta_status panta_stage_solve_pressure(panta_solver *solver, int pass, double released,
                                        double *reference, panta_error *error) {
  const panta_kernels *kernels = solver->kernels;
  panta_vertex_job job = {
      .step = &solver->step,
      .in = {.e = solver->now.e,
             .rho = solver->vertex.rho,
             .least_p = solver->least_p,
             .volume_debt = solver->now.volume_debt,
             .work = solver->redistribution.work,
             .has_work = solver->has_slow_cells && solver->step.potential.exists,
             .is_last_pass = is_last(solver, pass)},
      .out = {.equation = &solver->equation,
              .energy_by_p = solver->vertex.energy_by_p,
              .next = &solver->next}};
  panta_begin_phase(&solver->fields, PANTA_IN_PRESSURE);
  panta_components_begin_pass(solver);
  panta_ranks_sum(&released, 1);
  panta_tally sums = panta_tally_vertices(solver, kernels->linearise_energy, &job);
  share_energy_by_p(solver);
  panta_boundary_add_energy_flux(solver, &sums);
  sums.sum[PANTA_SUM_GAIN] += released;
  panta_components_remove_means(solver, &sums, &job);
  const double tolerance =
      pow(solver->problem->scheme.tolerance, job.in.is_last_pass ? 1 : PANTA_EARLY_PASS_POWER);
  const panta_status status = panta_linear_solve(&solver->pressure, tolerance, reference, error);
  solver->progress.iterations += solver->pressure.iterations;
  solver->progress.linear_method = panta_linear_method_name(solver->pressure.used);
  PANTA_TRY(status);
  panta_components_add_means(solver, &job);
  panta_over_ranges(solver->mesh->vertices, kernels->advance_pressure, &job);
  solver->pressure.system.starts_at_zero = false;
  return PANTA_OK;
}

/* (rho u)' = (rho u)* - dt grad(theta dp), with the gradient averaged over the cell's two elements.
 * Writes the next momentum, and on a fixed mesh the next state's `pressure_gradient`. */
void panta_stage_correct(panta_solver *solver) {
  const bool moves = solver->step.moves;
  const panta_gradient_job job = gradient_job(solver);
  panta_begin_phase(&solver->fields, PANTA_IN_CORRECT);
  solver->latest_p = solver->equation.p_theta;
  panta_keep_remainder(solver, solver->equation.dp, solver->next.p, solver->next.p_remainder);
  panta_differentiate(solver, moves ? solver->latest_p : solver->next.p, moves);
  panta_over_cells(solver, solver->kernels->correct_momentum, &job);
  panta_openings_finish_step(solver);
  panta_update_debt(solver);
  panta_boundary_add_pressure_force(solver, solver->latest_p);
  if (solver->has_free_surface)
    panta_surface_measure_flux(solver);
  for (panta_index v = 0; solver->pressure_change && v < solver->mesh->vertices; v++)
    solver->next_pressure_change[v] =
        panta_max(solver->equation.dp[v], solver->least_p[v] - solver->equation.p_predicted[v]);
}

double panta_extrapolated_steps(const panta_solver *solver) {
  return solver->progress.steps
             ? panta_min(solver->step.dt / solver->progress.dt, PANTA_FARTHEST_EXTRAPOLATION)
             : 0;
}
