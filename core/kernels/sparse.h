/* The data of the sparse kernels. */
#ifndef PANTA_KERNELS_SPARSE_H
#define PANTA_KERNELS_SPARSE_H

#include "base/memory.h"

/* In 2D, a group of rows has few neighbours in all. With AVX-512 they fit in four registers: the
 * rows themselves, a partner group, and two of others. Picking from those is quicker than gathering
 * from memory. */
enum { PANTA_VICINITY_OTHERS = 2 * PANTA_GROUP, PANTA_NO_VICINITY = -1 };

typedef struct panta_vicinity {
  panta_index partner; /* its first row, or PANTA_NO_VICINITY if the neighbours do not fit */
  panta_index other[PANTA_VICINITY_OTHERS]; /* the lowest and the highest come first */
} panta_vicinity;

/* A list of indices for each row, in slices of PANTA_GROUP rows: entry n of row i is at
 * start[i / PANTA_GROUP] + n PANTA_GROUP + i % PANTA_GROUP. Short rows are padded. */
typedef struct panta_sliced {
  panta_index rows;
  panta_index *start, *index;
  panta_vicinity *vicinity; /* [slice], or NULL */
  uint8_t *pick;            /* for each entry, its place in the vicinity */
} panta_sliced;

/* Terms are [corner or edge][element of a block]. Each row ends in a zero, at the block length. */
static inline panta_index panta_term_row(panta_index block_length) {
  return block_length + PANTA_GROUP;
}

/* A group of sums, with `width` terms for each. */
typedef struct panta_sum_slice {
  panta_index first_sum, width;
} panta_sum_slice;

/* One block's part in the sums. It is the first to reach its `direct` slices, and writes those. The
 * others go to the spill, from first_spill on. */
typedef struct panta_block_sums {
  panta_index slices, direct, first_spill;
  panta_sum_slice *slice;
  panta_local *term; /* [slice][width][PANTA_GROUP] */
} panta_block_sums;

typedef struct panta_spill {
  panta_index first_sum, place;
} panta_spill;

/* How the elements' terms add up: at the vertices, or in the entries of the matrix. */
typedef struct panta_sum_plan {
  panta_block_sums *block;
  panta_index spills;
  panta_spill *spill; /* by first_sum, then by block */
} panta_sum_plan;

typedef struct panta_sums {
  const panta_sum_plan *plan;
  double *sum, *spill;
} panta_sums;

/* (A x)_i = mass_i x_i + sum_j weight_ij (x_i - x_j), and the vectors of conjugate gradients. */
typedef struct panta_system {
  const panta_sliced *neighbours;
  const double *mass, *weight;
  const double *is_free; /* 1, or 0 where x is given */
  const double *rhs;
  double *x;
  bool starts_at_zero;      /* x, in the ghosts too */
  double *inverse_diagonal; /* 0 where x is given */
  double *residual, *direction;
  double *image; /* of the direction; or of the residual, under a strong preconditioner */
  bool is_preconditioned;
  double alpha, beta;
} panta_system;

#endif
