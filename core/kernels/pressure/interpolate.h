/* What the pressure equation needs of a block's cells, at the latest pressure. */
#ifndef PANTA_KERNELS_PRESSURE_INTERPOLATE_H
#define PANTA_KERNELS_PRESSURE_INTERPOLATE_H

#include "kernels/variant.h"
#include "model/pressure.h"

/* The cells' planes, and the values in each. With a linear equation of state the elements find H
 * more cheaply, from their corners. The cells then give their values for H = 1, and no third plane.
 */
enum { FLUX_PLANE, MATRIX_PLANE, ENERGY_PLANE };
enum { ENTHALPY_FLUX = 0, RELEASED_ENERGY = DIM };
enum { ENTHALPY, CARRIED_ENERGY };
enum { SPECIFIC_ENTHALPY = ENTHALPY + 1 }; /* with ENTHALPY, in the first pass only */

_Static_assert(ENERGY_PLANE < (int)PANTA_PRESSURE_PLANES, "the workspace must hold the planes");

INLINE bool has_energy_plane(const panta_assembly_job *job) {
  return !job->step->thermodynamics.is_linear &&
         (job->step->moves || job->in.face_velocity_share > 0);
}

void VARIANT(interpolate_block)(const panta_assembly_job *job, const panta_block *block,
                                double *packs);

#endif
