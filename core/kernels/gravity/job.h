/* What the kernels of gravity read and write. */
#ifndef PANTA_KERNELS_GRAVITY_JOB_H
#define PANTA_KERNELS_GRAVITY_JOB_H

#include "kernels/fields.h"

typedef struct panta_weight_job {
  const panta_step *step;
  struct {
    const double *rho;
    const panta_background *background; /* or NULL */
  } in;
  struct {
    const panta_stratification *stratification; /* weigh_cells reads it */
    double *const *weight;
  } out;
} panta_weight_job;

typedef struct panta_departure_job {
  const panta_step *step;
  struct {
    const double *rho;
  } in;
  struct {
    const panta_background *background; /* its departure, and the gradients of that */
  } out;
} panta_departure_job;

/* Gravity's work on the material that the moving nodes carry. */
typedef struct panta_lift_job {
  const panta_step *step;
  struct {
    const double *old_rho, *new_rho;
  } in;
  struct {
    double *energy; /* Em* */
  } out;
} panta_lift_job;

#endif
