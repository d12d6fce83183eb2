/* A batch of dual faces holds those of a few elements, pair by pair. */
#ifndef PANTA_KERNELS_TRANSPORT_DUAL_FACES_H
#define PANTA_KERNELS_TRANSPORT_DUAL_FACES_H

#include "kernels/entries.h"
#include "kernels/simplex.h"
#include "kernels/transport/faces.h"

enum { ELEMENTS = BATCH_ELEMENTS };

/* What leaves each element's cells apart from the dual faces' fluxes. */
typedef struct corner_outflows {
  double at[PANTA_MAX_VARIABLES + PACK][CORNERS][ELEMENTS];
} corner_outflows;

INLINE int face_place(int a, int b, int i) {
  return panta_pair_number(a, b) * ELEMENTS + i;
}

INLINE corner_vectors mid_step_offsets(const panta_step *step, panta_index element) {
  return step->moves ? offsets_at(step, element, 0.5) : load_offsets(&step->after, element);
}

/* The velocity at the nodes of the cells at these entries. */
INLINE vector node_velocity_at(const panta_step *step, const panta_workspace *workspace,
                               const panta_local *entries) {
  const pack node =
      gather_packs(&workspace->states[2 * DIM * panta_state_row(&step->blocks)], entries);
  return vector_from(&node.at[VAR_U]);
}

/* For the block's elements from `done` on. */
void VARIANT(measure_volume_flux)(const panta_transport_job *job, const panta_block *block,
                                  const panta_workspace *workspace, face_batch *faces,
                                  panta_index done);

#endif
