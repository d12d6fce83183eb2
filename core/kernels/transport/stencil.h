/* The geometry of the cells' stencils. The way from a cell's node to its dual face with cell b is
 * the offset r_b of their element. */
#ifndef PANTA_KERNELS_TRANSPORT_STENCIL_H
#define PANTA_KERNELS_TRANSPORT_STENCIL_H

#include "kernels/entries.h"

enum {
  FACES = 2 * DIM,
  STENCIL_COLUMNS = PANTA_STENCIL_NEIGHBOUR + FACES,
  OFFSET_VALUES = DIM * DIM,
  OFFSET_PLANES = (OFFSET_VALUES + PACK - 1) / PACK
};

INLINE void store_offsets(double *packs, ptrdiff_t plane, const lanes values[OFFSET_VALUES]) {
  EACH_OF(n, OFFSET_PLANES)
    store_packs(&packs[n * plane], pack_of(values, n, OFFSET_VALUES));
}

static inline void pack_offsets(const panta_step *step, const panta_block *block, double *packs) {
  const ptrdiff_t plane = panta_element_plane(&step->blocks);
  const double *row[OFFSET_VALUES];
  lanes values[OFFSET_VALUES];
  EACH_OF(n, OFFSET_VALUES)
    row[n] = step->before.offset[n / DIM][n % DIM];
  EACH_LANES(i, 0, block->elements) {
    EACH_OF(n, OFFSET_VALUES)
      values[n] = stream_in(&row[n][block->first_element + i]);
    store_offsets(&packs[PACK * i], plane, values);
  }
  packs += PACK * step->blocks.length;
  EACH_LANES(i, 0, block->halo_elements) {
    EACH_OF(n, OFFSET_VALUES)
      values[n] = gather(row[n], &block->halo_element[i]);
    store_offsets(&packs[PACK * i], plane, values);
  }
  packs += PACK * block->halo_elements;
  EACH_LANES(i, 0, block->boundary_faces) {
    const panta_index face = step->stride + block->first_boundary_face + i;
    EACH_OF(n, OFFSET_VALUES)
      values[n] = load(&row[n][face]);
    store_offsets(&packs[PACK * i], plane, values);
  }
}

INLINE vector sum_of_vectors(const vector terms[DIM]) {
  return PLANAR ? plus(terms[0], terms[1]) : plus(plus(terms[0], terms[1]), terms[DIM - 1]);
}

/* The offsets toward the other cells of the elements at these places. */
INLINE void gather_offsets(const double *packs, ptrdiff_t plane, const panta_local *place,
                           vector r[DIM]) {
  lanes values[OFFSET_PLANES * PACK];
  EACH_OF(n, OFFSET_PLANES) {
    const pack part = packs_at(places_in(&packs[n * plane], place, -(unsigned)PACK));
    EACH_OF(m, PACK)
      values[PACK * n + m] = part.at[m];
  }
  const lanes face = places_modulo(place, PACK);
  EACH_AXIS(k) {
    lanes lower = -values[k];
    EACH_FROM(j, 1, DIM)
      lower -= values[DIM * j + k];
    EACH_AXIS(j) {
      r[j].at[k] = choose(face > j, lower, values[DIM * j + k]);
      lower = values[DIM * j + k];
    }
  }
}

/* The gradient in a side's element is the sum of basis_j times the difference to its j-th other
 * cell, over the determinant. */
typedef struct side_stencil {
  vector r[DIM], basis[DIM];
  lanes inverse_determinant;
} side_stencil;

INLINE side_stencil measure_side(const double *packs, ptrdiff_t plane, const panta_local *table,
                                 int side) {
  side_stencil s;
  gather_offsets(packs, plane, &table[(PANTA_STENCIL_ELEMENT + side) * PANTA_GROUP], s.r);
  const vector sum = sum_of_vectors(s.r);
  vector span[DIM];
  EACH_AXIS(j)
    span[j] = plus(s.r[j], sum);
  cofactors(span, s.basis);
  s.inverse_determinant = 1 / dot(s.basis[0], span[0]);
  return s;
}

/* The increment toward a face that the far side's element gives, from the differences there. */
INLINE vector weights_across(const side_stencil *near, int j, const side_stencil *far) {
  vector across;
  EACH_AXIS(k)
    across.at[k] = dot(near->r[j], far->basis[k]) * far->inverse_determinant;
  return across;
}

/* eta / |C| of a dual face, where the side has this share of the cell. */
INLINE vector face_weight(const side_stencil *side, int j, lanes share) {
  return times(share * side->inverse_determinant,
               plus(side->basis[j], sum_of_vectors(side->basis)));
}

#endif
