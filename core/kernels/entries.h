/* The index tables of a block's entries. They are derived from the mesh as the block is worked on,
 * which costs no more than to read them from memory. */
#ifndef PANTA_KERNELS_ENTRIES_H
#define PANTA_KERNELS_ENTRIES_H

#include "kernels/variant.h"

enum { CHUNK = PANTA_CELL_CHUNK, FACES = 2 * DIM };

/* Faces are numbered side * DIM + j, toward the j-th other cell of that side's element. */
typedef struct entry_chunk {
  panta_index cell[CHUNK], slot[2][CHUNK];
  panta_index is_real[CHUNK];                                /* 0 in the padding */
  panta_index offset[FACES][CHUNK], neighbour[FACES][CHUNK]; /* that other cell's offset, and it */
  panta_index first, boundary_face; /* the first entry, and the next boundary face to come */
} entry_chunk;

INLINE void list_cells(const panta_flow *flow, const panta_block *block, entry_chunk *entries) {
  const panta_index *const slot[2] = {flow->mesh->cell_slot[0], flow->mesh->cell_slot[1]};
  const panta_index first = entries->first, first_cell = block->first_cell + first;
  if (first + CHUNK <= block->own_cells) {
#pragma omp simd
    for (int i = 0; i < CHUNK; i++) {
      entries->cell[i] = first_cell + i;
      entries->is_real[i] = 1;
      entries->slot[0][i] = slot[0][first_cell + i];
      entries->slot[1][i] = slot[1][first_cell + i];
    }
    return;
  }
  const panta_index some_cell = flow->mesh->element_cell[0][block->first_element];
  for (int i = 0; i < CHUNK; i++) {
    const panta_index rim = first + i - panta_whole_groups(block->own_cells);
    const bool is_own = first + i < block->own_cells, is_rim = rim >= 0 && rim < block->rim_cells;
    const panta_index cell = is_own   ? first_cell + i
                             : is_rim ? flow->blocks.rim_cell[block->first_rim + rim]
                                      : some_cell;
    entries->cell[i] = cell;
    entries->is_real[i] = is_own || is_rim;
    entries->slot[0][i] = slot[0][cell];
    entries->slot[1][i] = slot[1][cell];
  }
}

/* Where each side of an entry finds its outflow, and where that element finds the side's states.
 * A side that is absent, or lies outside the block, has the place of the outflows' zero. */
INLINE void link_to_elements(const panta_flow *flow, const panta_block *block,
                             const panta_scratch *scratch, const entry_chunk *entries) {
  const uint32_t length = flow->blocks.length, first = block->first_element;
  const uint32_t elements = block->elements;
  for (int side = 0; side < 2; side++) {
    panta_index *place = &scratch->entry_outflow[side][entries->first];
#pragma omp simd
    for (int i = 0; i < CHUNK; i++) {
      const uint32_t slot = entries->slot[side][i], n = slot / PANTA_MAX_CORNERS - first;
      const panta_index is_linked = entries->is_real[i] & (n < elements) &
                                    (side == 0 || entries->slot[1][i] != entries->slot[0][i]);
      const uint32_t linked = slot % PANTA_MAX_CORNERS * length + n, zero = CORNERS * length;
      place[i] = (panta_index)(zero + ((linked - zero) & -(uint32_t)is_linked));
    }
    const panta_index state =
        panta_state_place(DIM, &flow->layout, entries->first) + side * panta_states_a_side(DIM);
    panta_index *face_state = scratch->face_state;
#pragma GCC unroll 8
    for (int i = 0; i < CHUNK; i++)
      face_state[place[i]] = state + i;
  }
}

INLINE void list_stencils(const panta_flow *flow, entry_chunk *entries, int side) {
  const uint32_t stride = flow->stride;
  _Alignas(64) uint32_t element[CHUNK], face[DIM][CHUNK];
  EACH_AXIS(j) {
#pragma omp simd
    for (int i = 0; i < CHUNK; i++) {
      const uint32_t slot = entries->slot[side][i];
      element[i] = slot / PANTA_MAX_CORNERS;
      face[j][i] = j + ((uint32_t)j >= slot % PANTA_MAX_CORNERS);
      entries->offset[side * DIM + j][i] = (panta_index)(face[j][i] * stride + element[i]);
    }
  }
  panta_index *const *element_cell = flow->mesh->element_cell;
#pragma GCC unroll 4
  for (int i = 0; i < CHUNK; i++)
    EACH_AXIS(j)
      entries->neighbour[side * DIM + j][i] = element_cell[face[j][i]][element[i]];
}

/* The fringe lies scattered in memory. Met one by one, each of its cache lines would be waited for;
 * asked for at once, they travel together. */
INLINE void prefetch_fringe(const panta_fringe *fringe, const void *array, size_t size) {
  for (panta_index n = 0; n < fringe->count; n++)
    __builtin_prefetch((const char *)array + fringe->first[n] * size);
}

INLINE void prefetch_fringes(const panta_flow *flow, const panta_block *block) {
  EACH_CORNER(a) {
    prefetch_fringe(&block->element_fringe, flow->mesh->element_cell[a], sizeof(panta_index));
    EACH_AXIS(k)
      prefetch_fringe(&block->element_fringe, &flow->before.offset[k][a * flow->stride],
                      sizeof(double));
  }
  for (int v = 0; v < panta_reconstructed(&flow->layout); v++)
    prefetch_fringe(&block->cell_fringe, panta_limited_variable(flow, v), sizeof(double));
  const panta_fringe rim = {block->rim_cells, &flow->blocks.rim_cell[block->first_rim]};
  for (int side = 0; side < 2; side++)
    prefetch_fringe(&rim, flow->mesh->cell_slot[side], sizeof(panta_index));
  EACH_AXIS(k)
    prefetch_fringe(&rim, flow->first_gradient[k], sizeof(double));
  prefetch_fringe(&rim, flow->shock, sizeof(double));
  prefetch_fringe(&rim, flow->before.cell_share, sizeof(double));
}

INLINE void look_ahead_at_stencils(const panta_flow *flow, const entry_chunk *entries, int i) {
  const panta_index element = panta_slot_element(entries->slot[0][i]);
  EACH_CORNER(a) {
    LOOK_AHEAD(&flow->mesh->element_cell[a][element]);
    EACH_AXIS(k)
      LOOK_AHEAD(&flow->before.offset[k][a * flow->stride + element]);
  }
  for (int side = 0; side < 2; side++)
    LOOK_AHEAD(&flow->mesh->cell_slot[side][entries->cell[i]]);
}

/* Call it for each chunk of the block in turn. */
INLINE void list_entries(const panta_flow *flow, const panta_block *block,
                         const panta_scratch *scratch, panta_index first, entry_chunk *entries) {
  const panta_index first_cell = block->first_cell + first;
  const panta_index first_face = entries->boundary_face;
  entries->first = first;
  list_cells(flow, block, entries);
  link_to_elements(flow, block, scratch, entries);

  panta_index end = first_face;
  for (; end < block->first_boundary_face + block->boundary_faces &&
         flow->boundary[end].cell < first_cell + CHUNK;
       end++)
    entries->slot[1][flow->boundary[end].cell - first_cell] = flow->blocks.second_stencil[end];
  entries->boundary_face = end;
  list_stencils(flow, entries, 0);
  list_stencils(flow, entries, 1);
  for (panta_index face = first_face; face < end; face++)
    EACH_AXIS(j)
      entries->offset[DIM + j][flow->boundary[face].cell - first_cell] =
          CORNERS * flow->stride + DIM * face + j;
}

#endif
