/* The artificial viscosity in a batch of elements. */
#ifndef PANTA_KERNELS_TRANSPORT_VISCOSITY_H
#define PANTA_KERNELS_TRANSPORT_VISCOSITY_H

#include "kernels/transport/faces.h"

typedef struct shock_batch {
  face_row conductance;              /* of the dual faces, in lanes that have a shock */
  double wake_speed[BATCH_ELEMENTS]; /* the least signal speed of an element's dual faces */
  bool has_shock[BATCH_ELEMENTS / LANES];
} shock_batch;

/* For the block's elements from `done` on. Also writes star->viscosity. */
void VARIANT(find_shocks)(const panta_transport_job *job, const panta_block *block,
                          const panta_workspace *workspace, panta_index done, shock_batch *shocks);

void VARIANT(add_viscous_flux)(const panta_transport_job *job, panta_index first,
                               const shock_batch *shocks, face_batch *faces);

#endif
