/* One implicit step of diffusion at the cells, for a scalar or for the velocity:
 *   mass (x' - x) = load - K x',
 * with x' = x in the directions that a boundary holds. */
#ifndef PANTA_STAGES_DIFFUSION_SYSTEM_H
#define PANTA_STAGES_DIFFUSION_SYSTEM_H

#include "stages/diffusion/kept.h"

/* Memory that all systems take turns in. */
typedef struct panta_diffusion_work {
  double *slots[3], *power;
  double *residual[3], *direction[3], *image[3], *change[3];
} panta_diffusion_work;

typedef struct panta_diffusion_system {
  int components;      /* 1, or the dimension for the velocity */
  double *coefficient; /* in the near elements */
  double *penalty;     /* of the velocity: see panta_diffusion_job */
  panta_index *across[3 * PANTA_MAX_CORNERS];
  double *mass, *diagonal; /* the latter is that of K; for the velocity, roughly */
  double *held;            /* [boundary face][component][component]: projects on what is held */
  double *x[3], *load[3];
  double *gain[3];  /* -K x', held directions too */
  double stiffness; /* the largest diagonal / mass */
  const panta_diffusion_work *work;
  panta_kept_inverse kept;
} panta_diffusion_system;

/* A cell's penalty over its viscosity. */
static inline double panta_penalty_scale(const panta_step *step, panta_index cell) {
  return PANTA_VISCOUS_PENALTY *
         (step->mesh->dim == 3 ? cbrt(panta_unpaced(step, &step->after)->cell_volume[cell]) : 1);
}

/* A usual tolerance, which shrinks with a scheme.tolerance below the default. */
static inline double panta_scaled_tolerance(const panta_solver *solver, double usual) {
  return usual * panta_min(1, solver->problem->scheme.tolerance / PANTA_USUAL_TOLERANCE);
}

/* A failure to allocate shows in the pool. */
void panta_diffusion_declare_work(panta_solver *solver, int components, panta_diffusion_work *work);
void panta_system_declare(panta_solver *solver, const char *name, int components,
                          const panta_diffusion_work *work, panta_diffusion_system *system);

/* All else is collective, and gives values at the owned cells. */
/* The diagonal, after a change of the coefficient or the mesh. */
void panta_system_weigh(const panta_solver *solver, const panta_diffusion_system *system);
/* The stiffness, once the mass is set too. */
void panta_system_measure(const panta_solver *solver, panta_diffusion_system *system);

/* -K x, after sharing x. For the velocity, `dissipation` may take each cell's. */
void panta_system_apply(const panta_solver *solver, const panta_diffusion_system *system,
                        double *const *x, double *const *gain, double *dissipation);
/* Takes the held directions out. */
void panta_system_release(const panta_solver *solver, const panta_diffusion_system *system,
                          double *const *values);

/* Makes `kept` near the inverse of mass + K, and tells whether that took a new one. */
panta_status panta_system_precondition(panta_solver *solver, panta_diffusion_system *system,
                                       bool *is_new, panta_error *error);

/* Turns x into x', and fills `gain`. The step's change is to be taken from that, so it is
 * conservative; it misses the exact one by about `tolerance` of itself. */
panta_status panta_system_solve(panta_solver *solver, panta_diffusion_system *system,
                                double tolerance, double *dissipation, panta_error *error);

#endif
