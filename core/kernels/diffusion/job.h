/* What the kernels of viscosity and conduction read and write. Terms for cells pass through slots:
 * [component][PANTA_MAX_CORNERS * element + face]. */
#ifndef PANTA_KERNELS_DIFFUSION_JOB_H
#define PANTA_KERNELS_DIFFUSION_JOB_H

#include "kernels/fields.h"

/* The product -K x, for the Crouzeix-Raviart stiffness K of a scalar or of the velocity. */
typedef struct panta_diffusion_job {
  const panta_step *step;
  struct {
    int components;
    const double *coefficient; /* in the elements: kappa, mu or rho D */
    double *const *x;
    /* Of the velocity: the weight of each cell's jump, and [dim face + j][element], the cell
     * that lies opposite the face's j-th vertex in the element across. */
    const double *penalty;
    panta_index *const *across;
  } in;
  struct {
    double *shear_rate; /* in the elements */
    double *const *slots;
    double *power; /* slots, if wanted: each cell's share of what its element dissipates */
    double *const *sum;
  } out;
} panta_diffusion_job;

/* The pressure equation counts each element's own answer to a change of p, and the cells take
 * the mean of two elements', or none at a wall. The difference bypasses the cells' velocity. */
typedef struct panta_bypass_job {
  const panta_step *step;
  struct {
    const double *rho, *change;
    double *const *gradient; /* of the change, as the cells have felt it */
  } in;
  struct {
    double *const *bypass; /* an acceleration */
  } out;
} panta_bypass_job;

/* (u, grad z), for a velocity at the cells. */
typedef struct panta_divergence_job {
  const panta_step *step;
  struct {
    double *const *velocity;
  } in;
  struct {
    panta_sums sums;
  } out;
} panta_divergence_job;

#endif
