/* What gravity adds to a batch of dual faces. */
#ifndef PANTA_KERNELS_GRAVITY_FACES_H
#define PANTA_KERNELS_GRAVITY_FACES_H

#include "kernels/transport/dual_faces.h"

/* Before the flux: changes the states whose jump it damps. */
void VARIANT(spare_background)(const panta_transport_job *job, face_batch *faces,
                               panta_index first);

/* Sets the energy's and the dilatation's outflows. */
void VARIANT(add_work_of_gravity)(const panta_transport_job *job, const face_batch *faces,
                                  panta_index first, corner_outflows *outflows);

/* Adds to the elements' face_velocity. */
void VARIANT(shift_enthalpy_to_faces)(const panta_transport_job *job, const panta_block *block,
                                      const panta_workspace *workspace, const face_batch *faces,
                                      panta_index done);

#endif
