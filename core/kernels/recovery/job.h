/* What the kernels that recover the primitive variables read and write. */
#ifndef PANTA_KERNELS_RECOVERY_JOB_H
#define PANTA_KERNELS_RECOVERY_JOB_H

#include "kernels/fields.h"

typedef struct panta_recovery_job {
  const panta_step *step;
  struct {
    const panta_state *now;
    double *const *pressure_gradient;
    const double *vertex_rho, *squared_buoyancy_speed;
    bool is_start; /* what is at rest then may be set going within the step */
  } in;
  struct {
    const panta_primitives *primitive; /* the kernels that only measure, read it */
    double *energy_by_p, *least_p;     /* at the vertices */
  } out;
} panta_recovery_job;

/* Where these kernels leave their results in a panta_tally. */
enum {
  PANTA_SUM_FAULTS,
  PANTA_SUM_VOLUME,
  PANTA_SUM_MASS,
  PANTA_SUM_ENERGY,
  PANTA_SUM_VECTOR /* three of them */
};
enum {
  PANTA_MAX_FLOW_RATE, /* rates are speeds over the cell's size */
  PANTA_MAX_RELATIVE_SPEED,
  PANTA_MAX_INVERSE_SIZE,
  PANTA_MAX_SPEED,
  PANTA_MAX_SOUND_RATE,
  PANTA_MAX_SOUND_SPEED,
  PANTA_MAX_MACH,
  PANTA_MAX_LOW_MACH
};
enum { PANTA_SUM_DEBT = PANTA_SUM_VECTOR }; /* of the vertices */

#endif
