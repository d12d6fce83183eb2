/* The viscous stress and the heat flux of `now`, for output. */
#include "mesh/geometry.h"
#include "model/point.h"
#include "stages/diffusion/diffusion.h"

typedef struct gradients {
  double strain_rate[3][3]; /* dev D */
  double T[3], volume;
} gradients;

static gradients differentiate(const panta_solver *solver, panta_index e) {
  const panta_mesh *mesh = solver->mesh;
  const panta_conduction *conduction = solver->diffusion->conduction;
  const panta_simplex s = panta_element_simplex(mesh, e);
  gradients of = {.volume = s.volume};
  double first[PANTA_STATE_WIDTH] = {0};
  for (int a = 0; a <= mesh->dim; a++) {
    const panta_index c = mesh->element_cell[a][e];
    double state[PANTA_STATE_WIDTH];
    panta_solver_cell_state(solver, c, state);
    if (conduction && conduction->background_T)
      state[PANTA_T] -= conduction->background_T[c];
    for (int n = 0; n < PANTA_STATE_WIDTH; n++) {
      first[n] = a == 0 ? state[n] : first[n];
      state[n] = (state[n] - first[n]) / s.volume;
    }
    const double *u = &state[PANTA_VELOCITY], *n = s.normal[a];
    for (int i = 0; i < 3; i++) {
      of.T[i] += state[PANTA_T] * n[i];
      of.strain_rate[i][i] -= panta_dot(u, n) / 3;
      for (int k = 0; k < 3; k++)
        of.strain_rate[i][k] += 0.5 * (u[i] * n[k] + u[k] * n[i]);
    }
  }
  return of;
}

/* Where the steps resolve a relaxation, the flux is that of the passive A or J. */
static bool shows_memory(const panta_solver *solver, double relaxation_time) {
  return relaxation_time > solver->progress.dt;
}

static void add_memory(const panta_solver *solver, const double *state, panta_derived *to) {
  const panta_problem *problem = solver->problem;
  panta_material material = problem->material;
  double stress[3][3];
  if (shows_memory(solver, problem->heat_flux_time))
    panta_heat_flux(&material, state, to->T, to->heat_flux);
  if (!shows_memory(solver, problem->stress_time))
    return;
  material.ch = 0;
  panta_extra_stress(&material, state, stress);
  for (int i = 0; i < 3; i++)
    for (int k = 0; k < 3; k++)
      to->stress[i][k] -= stress[i][k];
}

void panta_diffusion_add_fluxes(const panta_solver *solver, panta_index cell, const double *state,
                                panta_derived *to) {
  add_memory(solver, state, to);
  const panta_problem *problem = solver->problem;
  panta_index element[2];
  gradients of[2];
  for (int side = 0; side < 2; side++) {
    element[side] = panta_slot_element(solver->mesh->cell_slot[side][cell]);
    of[side] = differentiate(solver, element[side]);
  }
  for (int side = 0; side < 2; side++) {
    /* The smaller element's centre is the nearer. */
    const double share = of[1 - side].volume / (of[0].volume + of[1].volume);
    double squares = 0;
    for (int i = 0; i < 3; i++)
      squares += panta_dot(of[side].strain_rate[i], of[side].strain_rate[i]);
    panta_coefficients at = panta_coefficients_in(solver, element[side], sqrt(2 * squares));
    at.mu *= !shows_memory(solver, problem->stress_time);
    at.kappa *= !shows_memory(solver, problem->heat_flux_time);
    for (int i = 0; i < 3; i++) {
      to->heat_flux[i] -= share * at.kappa * of[side].T[i];
      for (int k = 0; k < 3; k++)
        to->stress[i][k] += share * 2 * at.mu * of[side].strain_rate[i][k];
    }
  }
}
