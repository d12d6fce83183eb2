/* From cells to elements and back. An element leaves a term for each of its cells in a slot. */
#ifndef PANTA_KERNELS_SLOTS_H
#define PANTA_KERNELS_SLOTS_H

#include "kernels/simplex.h"

INLINE corner_values gather_at_cells(const panta_step *step, const double *at_cells,
                                     panta_index e) {
  corner_values values;
  EACH_CORNER(a)
    values.at[a] = gather(at_cells, &step->mesh->element_cell[a][e]);
  return values;
}

INLINE void store_slots(double *at_slots, panta_index e, corner_values values) {
  store_packs(&at_slots[PANTA_MAX_CORNERS * (size_t)e], pack_of(values.at, 0, CORNERS));
}

INLINE lanes side_of(const panta_step *step, const double *at_slots, int side, panta_index c) {
  return gather(at_slots, &step->mesh->cell_slot[side][c]);
}

/* A boundary cell has one slot, twice. */
INLINE lanes sum_sides(const panta_step *step, const double *at_slots, panta_index c) {
  return side_of(step, at_slots, 0, c) +
         choose(load(&step->after.cell_share[c]) < 1, side_of(step, at_slots, 1, c), splat(0));
}

#endif
