/* Derives all that follows from the state, and names the place where it is not physical. */
#include "kernels/thermodynamics.h"
#include "model/point.h"
#include "stages/boundary/boundary.h"
#include "stages/place.h"

#define SLOW_MACH 0.2
#define FAST_MACH 0.4

void panta_differentiate(panta_solver *solver, const double *push) {
  solver->flow.push = push;
  panta_over_elements(solver, solver->kernels->differentiate_pressure);
}

static bool is_state_of_material(const panta_thermodynamics *model, double rho, double p) {
  panta_eos_values energy;
  panta_eos_energy(model, 1, &rho, &p, &energy);
  return energy.by_p[0] > 0 && panta_eos_enthalpy(model, &energy, 0, rho, p) > 0;
}

static bool is_finite(const double *values, int count) {
  return count == 0 || (isfinite(values[0]) && is_finite(values + 1, count - 1));
}

panta_status panta_check_state(const panta_flow *flow, const double *state, const double x[3],
                               panta_error *error) {
  const char *cause = NULL;
  if (!(state[PANTA_RHO] > 0))
    cause = "the density rho is not positive";
  else if (!is_state_of_material(&flow->thermodynamics, state[PANTA_RHO], state[PANTA_P]))
    cause = "the pressure p is not positive, or is no state of this material";
  else if (!is_finite(&state[PANTA_VELOCITY], 3) || !is_finite(&state[PANTA_A], 9) ||
           !is_finite(&state[PANTA_J], 3) ||
           !isfinite(panta_mechanical_energy(&flow->material, state)))
    cause = "the velocity, A or J is not finite";
  else if (flow->material.cs > 0 && !(panta_distortion_determinant(state) > 0))
    cause = "det A is not positive";
  else if (flow->layout.A &&
           !(state[PANTA_T] > 0 || (flow->material.ch == 0 && state[PANTA_T] <= 0)))
    cause = "the temperature is not positive";
  PANTA_REQUIRE(!cause, error, PANTA_FAILED, "%s at %s: rho = %.6g, p = %.6g with p_ref = %.6g",
                cause, panta_place_point(flow->mesh->dim, x).text, state[PANTA_RHO], state[PANTA_P],
                flow->material.p_ref);
  return PANTA_OK;
}

static panta_status find_fault(const panta_solver *solver, panta_error *error) {
  const panta_flow *flow = &solver->flow;
  double state[PANTA_STATE_WIDTH], x[3];
  for (panta_index cell = 0; cell < solver->mesh->near.cells; cell++) {
    panta_solver_cell_state(solver, cell, state);
    panta_cell_node(solver->mesh, cell, x);
    PANTA_TRY(panta_check_state(flow, state, x, error));
    for (int j = 0; j < solver->mesh->dim; j++) {
      const panta_index v = flow->cell_vertex[j][cell];
      if (v >= solver->mesh->owned.vertices)
        continue;
      state[PANTA_P] = flow->now.p[v];
      if (flow->vertex_rho)
        state[PANTA_RHO] = flow->vertex_rho[v];
      panta_point_position(solver->mesh, v, x);
      PANTA_TRY(panta_check_state(flow, state, x, error));
    }
  }
  return PANTA_OK;
}

panta_status panta_name_fault(const panta_solver *solver, panta_error *error) {
  PANTA_TRY(panta_ranks_agree(find_fault(solver, error), error));
  return PANTA_FAIL(error, PANTA_FAILED, "the state is not finite");
}

bool panta_settle(panta_solver *solver, bool knows_gradient) {
  panta_flow *flow = &solver->flow;
  flow->pushes_at_mid_step = false;
  flow->predicted = flow->push_base = flow->now.p;
  flow->roughness = flow->shock;
  if (!knows_gradient) {
    panta_differentiate(solver, flow->now.p);
    panta_over_cells(solver, solver->kernels->average_gradient);
  }
  if (flow->vertex_rho)
    panta_project_to_vertices(solver, flow->now.cell[0], flow->vertex_rho);
  solver->cells = panta_tally_cells(solver, solver->kernels->settle_cells);
  solver->vertices = panta_tally_vertices(solver, solver->kernels->settle_vertices);
  flow->speed_floor = solver->cells.max[PANTA_MAX_FLOOR];
  const double mach = solver->cells.max[PANTA_MAX_COMPRESSION];
  flow->low_mach = panta_max(0, panta_min(1, (FAST_MACH - mach) / (FAST_MACH - SLOW_MACH)));
  return solver->cells.sum[PANTA_SUM_FAULTS] + solver->vertices.sum[PANTA_SUM_FAULTS] == 0;
}
