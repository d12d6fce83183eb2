/* The diffusion of a scalar where explicit substeps would be many: a two-stage, stiffly accurate,
 * diagonally implicit Runge-Kutta step. Its small overshoots are clipped, and their mass goes to
 * the cells that have room. */
#include "stages/scalars.h"
#include "stages/diffusion/system.h"

#include <string.h>

struct panta_scalar_diffusion {
  panta_diffusion_work work;
  panta_diffusion_system of[PANTA_MAX_SCALARS]; /* they differ in `kept` alone */
};

void panta_declare_scalar_diffusion(panta_solver *solver) {
  const panta_problem *problem = solver->problem;
  panta_scalar_diffusion *self = NULL;
  const panta_diffusion_system *first = NULL;
  for (int k = 0; k < problem->scalar_count; k++) {
    if (problem->scalars[k].diffusivity == 0)
      continue;
    const char *name = panta_pool_format(&solver->pool, "matrix_%s", problem->scalars[k].name);
    if (first) {
      self->of[k] = *first;
      panta_kept_declare(solver, name, true, 1, &self->of[k].kept);
    } else if ((self = PANTA_ARRAY(&solver->pool, panta_scalar_diffusion, 1))) {
      panta_diffusion_declare_work(solver, 1, &self->work);
      panta_system_declare(solver, name, 1, &self->work, &self->of[k]);
      first = &self->of[k];
    }
  }
  solver->scalars->diffusion = self;
}

void panta_scalar_diffusion_free(panta_scalar_diffusion *diffusion) {
  for (int k = 0; diffusion && k < PANTA_MAX_SCALARS; k++)
    panta_kept_free(&diffusion->of[k].kept);
}

static void set_up(const panta_solver *solver, int k, const double *rho, double duration,
                   panta_diffusion_system *system) {
  const panta_mesh *mesh = solver->mesh;
  for (panta_index e = 0; e < mesh->near.elements; e++) {
    double volumes = 0;
    for (int a = 0; a <= mesh->dim; a++)
      volumes += 1 / rho[mesh->element_cell[a][e]];
    system->coefficient[e] = solver->problem->scalars[k].diffusivity * (mesh->dim + 1) / volumes;
  }
  for (panta_index c = 0; c < mesh->owned.cells; c++) {
    system->mass[c] = rho[c] * solver->step.after.cell_volume[c] / duration;
    system->load[0][c] = 0;
  }
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    system->held[f] = panta_scalars_is_imposed(solver, k, f);
  panta_system_weigh(solver, system);
  panta_system_measure(solver, system);
}

/* Moves the held cells the share `part` of the way to their targets. */
static void hold(const panta_solver *solver, const panta_diffusion_system *system, const double *Y,
                 const double *target, double part) {
  memcpy(system->x[0], Y, solver->mesh->owned.cells * sizeof *Y);
  for (panta_index f = 0; f < solver->mesh->owned.boundary_faces; f++) {
    const panta_index c = solver->mesh->boundary_cell[f];
    if (system->held[f] != 0)
      system->x[0][c] += part * (target[f] - Y[c]);
  }
}

/* Widens {-least, most} to take in the values. */
static void widen(const panta_solver *solver, const double *Y, double bounds[2]) {
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++) {
    bounds[0] = panta_max(bounds[0], -Y[c]);
    bounds[1] = panta_max(bounds[1], Y[c]);
  }
}

/* Each cell gets its share of the clipped mass by its distance from both bounds, which keeps
 * untouched regions as they are. */
static void keep_bounds(const panta_solver *solver, const double *mass, double least, double most,
                        double *Y) {
  enum { CLIPPED, ROOM };
  double sums[2] = {0};
  for (panta_index c = 0; c < solver->mesh->owned.cells; c++) {
    const double bounded = panta_max(least, panta_min(most, Y[c]));
    sums[CLIPPED] += mass[c] * (Y[c] - bounded);
    sums[ROOM] += mass[c] * panta_min(bounded - least, most - bounded);
    Y[c] = bounded;
  }
  panta_ranks_sum(sums, 2);
  for (panta_index c = 0; sums[ROOM] > 0 && c < solver->mesh->owned.cells; c++)
    Y[c] += sums[CLIPPED] / sums[ROOM] * panta_min(Y[c] - least, most - Y[c]);
}

panta_status panta_scalar_diffuse_implicitly(panta_solver *solver, int k, double duration,
                                             const double *rho, const double *target, double *Y,
                                             panta_error *error) {
  const double gamma = 1 - M_SQRT1_2;
  const panta_mesh *mesh = solver->mesh;
  panta_diffusion_system *system = &solver->scalars->diffusion->of[k];
  double *const load = system->load[0], *const gain = system->gain[0];
  double bounds[2] = {-INFINITY, -INFINITY};
  set_up(solver, k, rho, gamma * duration, system);
  hold(solver, system, Y, target, gamma);
  PANTA_TRY(panta_system_solve(solver, system, PANTA_SCALAR_TOLERANCE, NULL, error));
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    load[c] = (1 - gamma) / gamma * gain[c];
  hold(solver, system, Y, target, 1);
  widen(solver, Y, bounds);
  widen(solver, system->x[0], bounds);
  panta_ranks_max(bounds, 2);
  PANTA_TRY(panta_system_solve(solver, system, PANTA_SCALAR_TOLERANCE, NULL, error));
  for (panta_index c = 0; c < mesh->owned.cells; c++)
    Y[c] += (load[c] + gain[c]) / system->mass[c];
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    if (system->held[f] != 0) {
      Y[mesh->boundary_cell[f]] = target[f];
      system->mass[mesh->boundary_cell[f]] = 0;
    }
  keep_bounds(solver, system->mass, -bounds[0], bounds[1], Y);
  for (panta_index f = 0; f < mesh->owned.boundary_faces; f++)
    if (system->held[f] != 0)
      Y[mesh->boundary_cell[f]] = target[f];
  return PANTA_OK;
}
