/* Recovery: the primitive variables of `now`, its totals and the speeds that limit the step. Names
 * the place where it is not physical. */
#include "kernels/thermodynamics.h"
#include "model/point.h"
#include "stages/boundary/boundary.h"
#include "stages/diffusion/diffusion.h"
#include "stages/gravity/gravity.h"
#include "stages/place.h"
#include "stages/sources/sources.h"

#include <string.h>

static bool is_state_of_material(const panta_thermodynamics *model, double rho, double p) {
  panta_eos_values energy;
  panta_eos_energy(model, 1, &rho, &p, &energy);
  return energy.by_p[0] > 0 && panta_eos_enthalpy(model, &energy, 0, rho, p) > 0;
}

static bool is_finite(const double *values, int count) {
  return count == 0 || (isfinite(values[0]) && is_finite(values + 1, count - 1));
}

static panta_status check_state(const panta_step *step, const double *state, const double x[3],
                                panta_error *error) {
  static const char VACUUM[] = "The material may be torn apart here; check the boundaries and "
                               "sources nearby, or try scheme.limiter = \"minmod\"";
  const char *cause = NULL, *cure = VACUUM;
  if (!isfinite(state[PANTA_RHO] + state[PANTA_P]) || !is_finite(&state[PANTA_VELOCITY], 3) ||
      !is_finite(&state[PANTA_A], 9) || !is_finite(&state[PANTA_J], 3) ||
      !isfinite(panta_mechanical_energy(&step->material, state))) {
    cause = "the state is not finite";
    cure = "A value has overflowed; see in history.csv what grew, and check the case's units and "
           "its plugins";
  } else if (!(state[PANTA_RHO] > 0)) {
    cause = "the density rho is not positive";
  } else if (!is_state_of_material(&step->thermodynamics, state[PANTA_RHO], state[PANTA_P])) {
    cause = "the pressure p is not positive, or is no state of this material";
    cure = "Check that material.eos and material.p_ref suit this state; a liquid under such "
           "tension would cavitate";
  } else if (step->material.cs > 0 && !(panta_distortion_determinant(state) > 0)) {
    cause = "det A is not positive";
    cure = "The strain is too large for the mesh; refine it here, or raise material.cs";
  } else if (step->layout.has_waves &&
             !(state[PANTA_T] > 0 || (step->material.ch == 0 && state[PANTA_T] <= 0))) {
    cause = "the temperature is not positive";
    cure = "Check the constants of material.eos that set T, and what cools the material here";
  }
  PANTA_REQUIRE(!cause, error, PANTA_FAILED, "%s at %s: rho = %.6g, p = %.6g with p_ref = %.6g. %s",
                cause, panta_place_point(step->mesh->dim, x).text, state[PANTA_RHO], state[PANTA_P],
                step->material.p_ref, cure);
  return PANTA_OK;
}

static panta_status find_fault(const panta_solver *solver, panta_error *error) {
  const panta_step *step = &solver->step;
  double state[PANTA_STATE_WIDTH], x[3];
  for (panta_index cell = 0; cell < solver->mesh->near.cells; cell++) {
    panta_solver_cell_state(solver, cell, state);
    panta_cell_node(solver->mesh, cell, x);
    PANTA_TRY(check_state(step, state, x, error));
    for (int j = 0; j < solver->mesh->dim; j++) {
      const panta_index v = step->cell_vertex[j][cell];
      if (v >= solver->mesh->owned.vertices)
        continue;
      state[PANTA_P] = solver->now.p[v];
      if (!step->thermodynamics.is_linear)
        state[PANTA_RHO] = solver->vertex.rho[v];
      panta_point_position(solver->mesh, v, x);
      PANTA_TRY(check_state(step, state, x, error));
    }
  }
  return PANTA_OK;
}

static panta_status name_fault(const panta_solver *solver, panta_error *error) {
  PANTA_TRY(panta_ranks_agree(find_fault(solver, error), error));
  return PANTA_FAIL(error, PANTA_FAILED, "the state is not finite");
}

panta_recovery_job panta_recovery_job_of(const panta_solver *solver) {
  return (panta_recovery_job){
      .step = &solver->step,
      .in = {.now = &solver->now,
             .pressure_gradient = solver->pressure_gradient,
             .vertex_rho = solver->vertex.rho,
             .squared_buoyancy_speed = solver->stratification.squared_speed},
      .out = {.primitive = &solver->primitive,
              .energy_by_p = solver->vertex.energy_by_p,
              .least_p = solver->least_p}};
}

/* A cell whose whole velocity is imposed may never stir, yet its dual faces pass volume. It takes
 * the low-Mach weight of its element. */
static void weigh_imposed_cells(panta_solver *solver) {
  const panta_mesh *mesh = solver->mesh;
  double *low_mach = solver->primitive.low_mach;
  for (panta_index f = 0; f < mesh->boundary_faces; f++) {
    const panta_index cell = mesh->boundary_cell[f],
                      e = panta_slot_element(mesh->cell_slot[0][cell]);
    if (solver->boundary[f].rule.velocity != PANTA_BC_WHOLE_VELOCITY)
      continue;
    for (int a = 0; a <= mesh->dim; a++)
      low_mach[cell] = panta_max(low_mach[cell], low_mach[mesh->element_cell[a][e]]);
  }
}

static void find_body_force(panta_solver *solver) {
  if (solver->step.has_gravity)
    panta_gravity_weigh(solver);
  if (panta_is_viscous(solver))
    panta_viscosity_find_body_force(solver);
  else
    memcpy(solver->body_force, solver->weight, sizeof solver->weight);
}

static panta_status recover(panta_solver *solver, double time, bool knows_gradient,
                            panta_error *error) {
  panta_recovery_job job = panta_recovery_job_of(solver);
  job.in.is_start = time == 0 || panta_conducts(solver);
  panta_begin_phase(&solver->fields, PANTA_IN_RECOVERY);
  solver->equation.p_predicted = solver->equation.p_explicit = solver->now.p;
  solver->equation.predicted_remainder = solver->now.p_remainder;
  if (solver->step.has_body_force)
    find_body_force(solver);
  if (!knows_gradient || solver->step.has_body_force)
    panta_find_pressure_gradient(solver, solver->now.p, false);
  if (!solver->step.thermodynamics.is_linear)
    panta_project_to_vertices(solver, solver->now.cell[0], solver->vertex.rho);
  if (solver->step.forcing.has_sources)
    PANTA_TRY(panta_sources_start(solver, time, error));
  if (panta_is_viscous(solver))
    panta_viscosity_absorb_imbalance(solver);
  solver->cells = panta_tally_cells(solver, solver->kernels->recover_cells, &job);
  solver->vertices = panta_tally_vertices(solver, solver->kernels->recover_vertices, &job);
  weigh_imposed_cells(solver);
  solver->has_slow_cells = solver->cells.max[PANTA_MAX_LOW_MACH] > 0;
  const double faults =
      solver->cells.sum[PANTA_SUM_FAULTS] + solver->vertices.sum[PANTA_SUM_FAULTS];
  if (faults != 0)
    return name_fault(solver, error);
  /* A debt is an error in the mechanical energy or in the flux of e, so it cannot outgrow them. */
  const double most_debt = fabs(solver->cells.sum[PANTA_SUM_ENERGY]) +
                           PANTA_MOST_DEBT * fabs(solver->vertices.sum[PANTA_SUM_ENERGY]);
  PANTA_REQUIRE(solver->vertices.sum[PANTA_SUM_DEBT] <= most_debt, error, PANTA_FAILED,
                "the pressure p is not positive: more energy has left than the material held; "
                "check what the boundaries and the sources take out");
  if (panta_conducts(solver) && solver->has_slow_cells)
    panta_conduction_find_bypass(solver);
  if (panta_is_viscous(solver))
    panta_viscosity_find_trace(solver, solver->primitive.velocity);
  return solver->diffusion ? panta_diffusion_find_coefficients(solver, time, error) : PANTA_OK;
}

panta_status panta_recover(panta_solver *solver, panta_error *error) {
  return recover(solver, solver->end_time, !solver->step.moves, error);
}

panta_status panta_recover_anew(panta_solver *solver, panta_error *error) {
  return recover(solver, solver->progress.time, false, error);
}
