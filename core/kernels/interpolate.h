/* What the pressure equation needs of a block's cells, at the latest pressure. */
#ifndef PANTA_KERNELS_INTERPOLATE_H
#define PANTA_KERNELS_INTERPOLATE_H

#include "kernels/variant.h"

/* The cells' planes, and the values in each. */
enum { FLUX_PLANE, MATRIX_PLANE, EXTRA_PLANE };
enum { ENTHALPY_FLUX = 0, RELEASED_ENERGY = DIM };
enum { SPECIFIC_ENTHALPY, DIFFUSION, SHOCK }; /* in the first pass only */
enum { ENTHALPY, CARRIED_ENERGY };

_Static_assert(EXTRA_PLANE < (int)PANTA_PRESSURE_PLANES, "the scratch must hold the planes");

INLINE bool has_extra_plane(const panta_flow *flow) {
  return flow->moves || panta_face_velocity_part(flow) > 0;
}

void VARIANT(interpolate_block)(const panta_flow *flow, const panta_block *block, double *packs);

#endif
