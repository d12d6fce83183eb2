/* The data of the sparse kernels. */
#ifndef PANTA_KERNELS_SPARSE_H
#define PANTA_KERNELS_SPARSE_H

#include "base/memory.h"

/* A list of indices for each row, in slices of PANTA_GROUP rows: entry n of row i is at
 * start[i / PANTA_GROUP] + n PANTA_GROUP + i % PANTA_GROUP. Short rows are padded. */
typedef struct panta_sliced {
  panta_index rows;
  panta_index *start, *index;
} panta_sliced;

/* sum[i] = the sum of terms over row i of the table */
typedef struct panta_row_sums {
  const panta_sliced *table;
  const double *terms;
  double *sum;
} panta_row_sums;

/* (A x)_i = mass_i x_i + sum_j weight_ij (x_i - x_j), and the vectors of conjugate gradients. */
typedef struct panta_system {
  const panta_sliced *neighbours;
  const double *mass, *weight;
  const double *is_free; /* 1, or 0 where x is given */
  const double *rhs;
  double *x;
  double *inverse_diagonal, *residual, *preconditioned, *direction, *image;
  double alpha, beta;
} panta_system;

#endif
