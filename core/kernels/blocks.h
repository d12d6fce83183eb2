/* A block is a run of elements that a kernel takes through cache at once. It copies what it needs
 * into packs in a thread's workspace, and finds them again through tables of 16-bit places. */
#ifndef PANTA_KERNELS_BLOCKS_H
#define PANTA_KERNELS_BLOCKS_H

#include "kernels/sparse.h"
#include "model/layout.h"

enum {
  PANTA_CELL_CHUNK = 64,     /* cells reconstructed with one limiter call for each variable */
  PANTA_ELEMENT_CHUNK = 32,  /* element arrays and blocks come in whole chunks */
  PANTA_FACE_CHUNK = 96,     /* faces in one call of the flux */
  PANTA_PRESSURE_PLANES = 3, /* of cells */
  PANTA_MEASURE_PLANES = 2   /* of elements */
};

/* Blocks of one length cover so many elements; the last takes what is left. */
static inline panta_index panta_block_count(panta_index elements, panta_index length) {
  return (elements + length - 1) / length;
}

static inline panta_index panta_block_elements(panta_index elements, panta_index length,
                                               panta_index block) {
  const panta_index left = elements - block * length;
  return left < length ? left : length;
}

/* A table has several columns. It is stored group by group, so that it is read as one stream. */
static inline size_t panta_table_place(int columns, int column, uint32_t row) {
  return (size_t)(row - row % PANTA_GROUP) * columns + column * PANTA_GROUP + row % PANTA_GROUP;
}

/* The columns of a cell's stencil: each side's element, then the neighbour across each dual face.
 * Faces are numbered side * dim + j, toward the j-th other cell of that side's element. */
enum { PANTA_STENCIL_ELEMENT = 0, PANTA_STENCIL_NEIGHBOUR = 2 };

static inline int panta_stencil_columns(int dim) {
  return PANTA_STENCIL_NEIGHBOUR + 2 * dim;
}

/* A block numbers its cells, its entries, in three parts of whole groups:
 * - from first_cell on, the groups that hold its own cells, whose first element is in the block;
 * - its halo: the other cells of its elements;
 * - the further cells that their stencils reach.
 * It numbers elements likewise: its own; from blocks.length on its halo elements, their neighbours;
 * and then one for each boundary face, which stands in for that cell's second side. */
typedef struct panta_block {
  panta_index number;
  panta_index first_element, elements, halo_elements;
  panta_index first_cell;
  panta_index own_begin, own_end, halo_begin, halo_end, stencil_end; /* entries */
  panta_index first_boundary_face, boundary_faces;
  panta_index first_halo_cell; /* among those of all blocks */
  bool reads_far_cells;

  panta_index *outer_cell; /* [entry - halo_begin] */
  panta_index *halo_element;
  /* For each entry up to the halo's end. An element's place is that of its pack, plus the cell's
   * face in it. A side that is absent, or lies outside the block, has the place of the outflows'
   * zero. */
  panta_local *stencil, *outflow;
  /* For each element, a column a face: its cell's entry, and that cell's side among the states. */
  panta_local *entry, *state;
} panta_block;

typedef struct panta_blocks {
  panta_index count, length;
  panta_block *block;
  panta_index *order, inner; /* the first `inner` blocks in this order read no far ghost */
  panta_index own_cells;     /* of all blocks. Any later near cell is in one block's halo only. */
  panta_index most_entries, most_stencil_cells, most_elements;
  panta_index halo_cells; /* of all blocks */
} panta_blocks;

/* One thread's room for one block. A plane is one pack for each entity; values beyond the fourth go
 * to further planes. */
typedef struct panta_workspace {
  double *cells;    /* [plane][entry] */
  double *elements; /* [plane][element] */
  double *states;   /* [plane][dual face, by sides; then the node][entry], at mid-step */
  double *outflows; /* [plane][face][element], and a zero */
  double *terms;    /* no packs: [corner or edge][element], for the P1 sums */
} panta_workspace;

static inline int panta_planes(int values) {
  return (values + PANTA_PACK - 1) / PANTA_PACK;
}

/* The sizes of planes and of their rows, in doubles. */
static inline ptrdiff_t panta_cell_plane(const panta_blocks *blocks) {
  return PANTA_PACK * (ptrdiff_t)blocks->most_stencil_cells;
}

static inline ptrdiff_t panta_element_plane(const panta_blocks *blocks) {
  return PANTA_PACK * (ptrdiff_t)blocks->most_elements;
}

static inline ptrdiff_t panta_state_row(const panta_blocks *blocks) {
  return PANTA_PACK * (ptrdiff_t)blocks->most_entries;
}

static inline ptrdiff_t panta_state_plane(int dim, const panta_blocks *blocks) {
  return (2 * dim + 1) * panta_state_row(blocks);
}

/* The extra group keeps rows out of each other's cache sets. */
static inline ptrdiff_t panta_outflow_row(const panta_blocks *blocks) {
  return PANTA_PACK * ((ptrdiff_t)blocks->length + PANTA_GROUP);
}

static inline ptrdiff_t panta_outflow_plane(int dim, const panta_blocks *blocks) {
  return (dim + 1) * panta_outflow_row(blocks);
}

static inline panta_local panta_zero_outflow(const panta_blocks *blocks) {
  return (panta_local)(PANTA_PACK * blocks->length);
}

#endif
