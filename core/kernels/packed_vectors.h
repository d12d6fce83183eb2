/* Arrays of whole vectors, for gathering: each is a pair in 2D, and a pack in 3D. */
#ifndef PANTA_KERNELS_PACKED_VECTORS_H
#define PANTA_KERNELS_PACKED_VECTORS_H

#include "kernels/variant.h"

enum { VECTOR_SIZE = PANTA_PACKED_VECTOR(DIM) };

INLINE void look_ahead_at_vectors(const double *vectors, size_t entity) {
  EACH_OF(n, VECTOR_SIZE)
    __builtin_prefetch(&vectors[VECTOR_SIZE * (entity + 2 * PANTA_LOOK_AHEAD) + n * LANES]);
}

INLINE void store_packed_vectors(double *vectors, size_t entity, vector v) {
  look_ahead_at_vectors(vectors, entity);
  if (PLANAR)
    store_pairs(&vectors[VECTOR_SIZE * entity], v.at[0], v.at[1]);
  else
    store_packs(&vectors[VECTOR_SIZE * entity], pack_of(v.at, 0, DIM));
}

/* The vectors of the entities index / divisor. */
INLINE vector gather_packed_vectors(const double *vectors, const panta_index *index,
                                    uint32_t divisor) {
#define LANE(n) &vectors[VECTOR_SIZE * (size_t)((uint32_t)index[n] / divisor)]
  const lane_places places = {{LANES_EACH(LANE)}};
#undef LANE
  const pack values = PLANAR ? pairs_at(places) : packs_at(places);
  return vector_from(values.at);
}

#endif
