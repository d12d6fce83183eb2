/* Passive scalars: mass fractions Y that travel with the material. */
#ifndef PANTA_STAGES_SCALARS_H
#define PANTA_STAGES_SCALARS_H

#include "stages/stages.h"

typedef struct panta_scalar_diffusion panta_scalar_diffusion;

struct panta_scalars {
  double *now[PANTA_MAX_SCALARS], *next[PANTA_MAX_SCALARS]; /* Y, at the cells */
  double *initial[PANTA_MAX_SCALARS];                       /* at the boundary faces */
  double *entering, *imposed; /* there, a row for each scalar: at mid-step, and at its end */
  double *start, *target;     /* there, before and after a half step of diffusion */
  double *mixed;              /* the Y that is advected, after some diffusion and inflow */
  panta_scalar_work work;
  panta_scalar_diffusion *diffusion;
  /* For the redistribution: rho Y of the material that is given, and of the transported cell. */
  double *given, *transported, *donated, *rho_before;
};

static inline double *panta_scalar_row(const panta_solver *solver, double *rows, int k) {
  return rows + (size_t)k * solver->mesh->boundary_faces;
}

/* A failure to allocate shows in the pool. */
void panta_declare_scalars(panta_solver *solver);
/* Notes the sampled values as those that enter by default. */
void panta_scalars_start(panta_solver *solver);

/* Fills `entering` and `imposed` on this rank. */
panta_status panta_scalars_ask_boundaries(panta_solver *solver, panta_error *error);
/* Whether diffusion finds a Dirichlet condition for scalar k on a boundary face. */
bool panta_scalars_is_imposed(const panta_solver *solver, int k, panta_index f);

/* All the rest is collective. After the flow's fluxes: `next` from `now`, with diffusion. */
panta_status panta_scalars_transport(panta_solver *solver, panta_error *error);
/* Before and after the flow's redistribution, whose job it repeats for each scalar. */
void panta_scalars_note_density(panta_solver *solver);
void panta_scalars_redistribute(panta_solver *solver, panta_redistribution_job job);

/* diffusion/scalars.c. Cells that a boundary holds go evenly to `target`, at the faces. */
void panta_declare_scalar_diffusion(panta_solver *solver);
void panta_scalar_diffusion_free(panta_scalar_diffusion *diffusion);
panta_status panta_scalar_diffuse_implicitly(panta_solver *solver, int k, double duration,
                                             const double *rho, const double *target, double *Y,
                                             panta_error *error);

/* The integrals of rho Y. */
void panta_scalars_total(const panta_solver *solver, double *totals);
/* The step that diffusion allows; INFINITY without it. */
double panta_scalars_longest_step(const panta_solver *solver);

#endif
