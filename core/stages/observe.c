/* What the rest of the program may know of the solver's state. */
#include "kernels/thermodynamics.h"
#include "model/point.h"
#include "stages/diffusion/diffusion.h"
#include "stages/gravity/gravity.h"
#include "stages/scalars.h"
#include "stages/solid/solid.h"

const panta_progress *panta_solver_progress(const panta_solver *solver) {
  return &solver->progress;
}

panta_totals panta_solver_totals(panta_solver *solver) {
  const double *sum = solver->cells.sum;
  panta_totals totals = {.volume = sum[PANTA_SUM_VOLUME],
                         .mass = sum[PANTA_SUM_MASS],
                         .mechanical_energy = sum[PANTA_SUM_ENERGY]};
  totals.energy = solver->step.thermodynamics.e_ref * totals.volume +
                  (solver->vertices.sum[PANTA_SUM_ENERGY] + totals.mechanical_energy);
  for (int k = 0; k < 3; k++)
    totals.momentum[k] = sum[PANTA_SUM_VECTOR + k];
  if (solver->step.layout.has_waves) {
    const panta_recovery_job job = panta_recovery_job_of(solver);
    const panta_tally curl = panta_tally_elements(solver, solver->kernels->measure_curl, &job);
    totals.curl_A = sqrt(curl.sum[0]);
    totals.curl_J = sqrt(curl.sum[1]);
  }
  panta_scalars_total(solver, totals.scalars);
  if (solver->step.potential.exists)
    totals.potential_energy = panta_gravity_potential_energy(solver);
  if (solver->solid)
    panta_solid_total(solver->solid, &totals);
  return totals;
}

panta_outlook panta_solver_outlook(panta_solver *solver) {
  return panta_limit_step(solver);
}

void panta_solver_cell_state(const panta_solver *solver, panta_index cell,
                             double state[PANTA_STATE_WIDTH]) {
  const panta_step *step = &solver->step;
  double w[PANTA_MAX_VARIABLES];
  panta_cell_variables(solver, cell, w);
  panta_state_from_variables(&step->layout, w, state);
  state[PANTA_P] = panta_face_mean(step, solver->now.p, cell);

  panta_eos_values temperature;
  panta_eos_temperature(&step->thermodynamics, 1, &state[PANTA_RHO], &state[PANTA_P], &temperature);
  state[PANTA_T] = temperature.value[0];
  if (step->layout.rotation) {
    const double *q = &w[step->layout.rotation];
    panta_rotate_distortion(solver->mesh->dim == 3 ? q : (const double[4]){q[0], 0, 0, q[1]},
                            state);
  }
}

const double *panta_solver_cell_volumes(const panta_solver *solver) {
  return solver->step.after.cell_volume;
}

const double *panta_solver_vertex_pressures(const panta_solver *solver) {
  return solver->now.p;
}

void panta_solver_face_force(const panta_solver *solver, panta_index boundary_face,
                             double force[3]) {
  for (int k = 0; k < 3; k++)
    force[k] = k < solver->mesh->dim ? solver->force[k][boundary_face] : 0;
}

panta_outflow panta_solver_face_outflow(const panta_solver *solver, panta_index boundary_face) {
  return (panta_outflow){solver->mass_outflow[boundary_face], solver->heat_outflow[boundary_face]};
}

panta_derived panta_solver_derive(const panta_solver *solver,
                                  const double state[PANTA_STATE_WIDTH]) {
  const panta_thermodynamics *model = &solver->step.thermodynamics;
  const panta_material *material = &solver->step.material;
  const double rho = state[PANTA_RHO], p = state[PANTA_P];
  panta_eos_values energy, temperature;
  panta_eos_energy(model, 1, &rho, &p, &energy);
  panta_eos_temperature(model, 1, &rho, &p, &temperature);
  panta_derived derived = {
      .T = temperature.value[0],
      .sound_speed = sqrt(panta_eos_enthalpy(model, &energy, 0, rho, p) / (rho * energy.by_p[0])),
      .energy = energy.value[0] + panta_mechanical_energy(material, state)};
  if (solver->step.layout.has_waves) {
    panta_extra_stress(material, state, derived.stress);
    panta_heat_flux(material, state, derived.T, derived.heat_flux);
  }
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      derived.stress[i][k] = 0 - derived.stress[i][k] - (i == k ? p : 0);
  return derived;
}

panta_derived panta_solver_derive_at(const panta_solver *solver, panta_index cell,
                                     const double state[PANTA_STATE_WIDTH]) {
  panta_derived derived = panta_solver_derive(solver, state);
  if (solver->diffusion)
    panta_diffusion_add_fluxes(solver, cell, state, &derived);
  return derived;
}
