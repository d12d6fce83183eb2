/* Passive scalars: mass fractions Y that travel with the material. */
#ifndef PANTA_STAGES_SCALARS_H
#define PANTA_STAGES_SCALARS_H

#include "stages/stages.h"

struct panta_scalars {
  double *now[PANTA_MAX_SCALARS], *next[PANTA_MAX_SCALARS];         /* Y, at the cells */
  double *initial[PANTA_MAX_SCALARS], *entering[PANTA_MAX_SCALARS]; /* at the boundary faces */
  double *mixed; /* Y, with half of what enters in the step */
  panta_scalar_work work;
  /* For the redistribution: rho Y of the material that is given, and of the transported cell. */
  double *given, *transported, *donated, *rho_before;
};

/* A failure to allocate shows in the pool. */
void panta_declare_scalars(panta_solver *solver);
/* Notes the sampled values as those that enter by default. */
void panta_scalars_start(panta_solver *solver);

/* All the rest is collective. After the flow's fluxes: `next` from `now`, with diffusion. */
panta_status panta_scalars_transport(panta_solver *solver, panta_error *error);
/* Before and after the flow's redistribution, whose job it repeats for each scalar. */
void panta_scalars_note_density(panta_solver *solver);
void panta_scalars_redistribute(panta_solver *solver, panta_redistribution_job job);

/* The integrals of rho Y. */
void panta_scalars_total(const panta_solver *solver, double *totals);
/* The step that diffusion allows; INFINITY without it. */
double panta_scalars_longest_step(const panta_solver *solver);

#endif
