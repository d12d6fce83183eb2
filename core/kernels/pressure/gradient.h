/* The pressure gradient of cells, from that of their elements. */
#ifndef PANTA_KERNELS_PRESSURE_GRADIENT_H
#define PANTA_KERNELS_PRESSURE_GRADIENT_H

#include "kernels/entries.h"
#include "kernels/packed_vectors.h"

/* The volume-weighted mean of the two elements' gradients. */
INLINE void average_gradients(const panta_step *step, const entry_chunk *chunk,
                              const double *gradients, double gradient[DIM][CHUNK]) {
  _Alignas(64) panta_index slot_room[2][CHUNK];
  _Alignas(64) double room[CHUNK];
  const double *share = view(chunk, step->after.cell_share, room);
  const panta_index *const slot[2] = {view_indices(chunk, step->mesh->cell_slot[0], slot_room[0]),
                                      view_indices(chunk, step->mesh->cell_slot[1], slot_room[1])};
  EACH_LANES(i, 0, chunk->count) {
    LOOK_AHEAD(&slot[0][i]);
    LOOK_AHEAD(&slot[1][i]);
    look_ahead_at_vectors(gradients, (uint32_t)slot[0][i] / PANTA_MAX_CORNERS);
    const vector second = gather_packed_vectors(gradients, &slot[1][i], PANTA_MAX_CORNERS);
    const vector jump =
        minus(gather_packed_vectors(gradients, &slot[0][i], PANTA_MAX_CORNERS), second);
    const vector mean = plus(second, times(stream_in(&share[i]), jump));
    EACH_AXIS(k)
      store(&gradient[k][i], mean.at[k]);
  }
}

static inline void subtract_force(const entry_chunk *chunk, double *const *force,
                                  double gradient[DIM][CHUNK]) {
  _Alignas(64) double room[CHUNK];
  EACH_AXIS(k) {
    const double *values = view(chunk, force[k], room);
    EACH_LANES(i, 0, chunk->count)
      store(&gradient[k][i], load(&gradient[k][i]) - stream_in(&values[i]));
  }
}

/* Takes the directions of an imposed velocity out of the gradient of a chunk's boundary cells, and
 * notes them. These start at `face`; returns the face after them. */
static inline panta_index remove_reactions(const panta_step *step, panta_boundary_face *faces,
                                           const entry_chunk *chunk, panta_index face,
                                           panta_index end_face, double gradient[DIM][CHUNK]) {
  const panta_index *cell = step->mesh->boundary_cell;
  for (; !chunk->listed && face < end_face && cell[face] < chunk->cell + chunk->count; face++) {
    panta_boundary_face *boundary = &faces[face];
    double whole[3] = {0};
    EACH_AXIS(k)
      whole[k] = gradient[k][cell[face] - chunk->cell];
    panta_imposed_part(boundary, whole, boundary->reaction);
    EACH_AXIS(k)
      gradient[k][cell[face] - chunk->cell] -= boundary->reaction[k];
  }
  return face;
}

INLINE vector chunk_vector(double rows[DIM][CHUNK], int i) {
  vector v;
  EACH_AXIS(k)
    v.at[k] = load(&rows[k][i]);
  return v;
}

#endif
