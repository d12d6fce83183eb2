/* A numerical flux for the transport stage, which holds no sound waves. Threads call it
 * concurrently. */
#ifndef PANTA_FLUX_H
#define PANTA_FLUX_H

#include <panta/plugin.h>

/* Fluxes and speeds are taken along the normal from left to right, are relative to the moving
 * face, and include its area. Variable v of face i is at [v * stride + i]; density comes first. */
typedef struct panta_flux_side {
  const double *state;    /* conserved variables */
  const double *flux;     /* their physical flux */
  const double *velocity; /* [i]: (u - V).eta */
  const double *speed;    /* [i]: c |eta|; waves run at velocity - speed to velocity + speed */
} panta_flux_side;

typedef struct panta_flux_batch {
  int count, variables, stride;
  panta_flux_side left, right;
  /* [i]: a signal speed to keep where the flow stagnates, which damps the density modes that the
   * pressure cannot see. */
  const double *floor;
  double *flux;       /* result */
  double *left_share; /* [i], result: the left cell's part of the non-conservative jump */
} panta_flux_batch;

typedef struct panta_flux {
  panta_plugin plugin;
  void (*flux)(const void *self, const panta_flux_batch *batch);
} panta_flux;

#endif
