/* What the pressure equation needs of a block's cells, at the latest pressure. */
#ifndef PANTA_KERNELS_INTERPOLATE_H
#define PANTA_KERNELS_INTERPOLATE_H

#include "kernels/variant.h"

/* The cells' planes, and the values in each. With a linear equation of state the elements find H
 * more cheaply, from their corners. The cells then give their values for H = 1, and no third plane.
 */
enum { FLUX_PLANE, MATRIX_PLANE, ENERGY_PLANE };
enum { ENTHALPY_FLUX = 0, RELEASED_ENERGY = DIM };
enum { SPECIFIC_ENTHALPY, DIFFUSION, SHOCK }; /* in the first pass only */
enum { ENTHALPY, CARRIED_ENERGY };

_Static_assert(ENERGY_PLANE < (int)PANTA_PRESSURE_PLANES, "the scratch must hold the planes");

INLINE bool has_energy_plane(const panta_flow *flow) {
  return !flow->thermodynamics.is_linear && (flow->moves || panta_face_velocity_part(flow) > 0);
}

/* An early pass may undershoot; the matrix must stay definite. */
INLINE lanes positive_enthalpy(lanes enthalpy) {
  return larger(splat(1e-300), enthalpy);
}

void VARIANT(interpolate_block)(const panta_flow *flow, const panta_block *block, double *packs);

#endif
