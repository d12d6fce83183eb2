/* The exact or approximate inverse of a symmetric matrix that the ranks give entry by entry. */
#ifndef PANTA_FEM_INVERSE_H
#define PANTA_FEM_INVERSE_H

#include "fem/preconditioner.h"

typedef struct panta_entry_of_matrix {
  panta_index row, column;
  double value;
} panta_entry_of_matrix;

/* Rows are numbered rank by rank. AMG needs each entry on the rank of its row. For CHOLMOD any rank
 * may give it, and the root alone holds the factor. */
typedef struct panta_inverse {
  panta_linear_method method;
  int dim;
  int components;         /* that take turns in the rows; AMG coarsens each apart */
  bool is_quasi_definite; /* only for CHOLMOD */
  panta_index first_row, rows, *rank_start;
  double *whole; /* the root's room for two vectors */
  panta_preconditioner *preconditioner;

  panta_entry_of_matrix *entries;
  size_t count, capacity;
  panta_pool work;
} panta_inverse;

/* Collective. The caller sets the first four members, and `rows`. */
panta_status panta_inverse_create(panta_inverse *inverse, panta_pool *pool, panta_error *error);
void panta_inverse_free(panta_inverse *inverse);

/* Entries in one place add up. Give both triangles. A lack of memory fails the build. */
void panta_inverse_add(panta_inverse *inverse, panta_index row, panta_index column, double value);

/* Collective. Uses up the entries. */
panta_status panta_inverse_build(panta_inverse *inverse, panta_error *error);
void panta_inverse_apply(const panta_inverse *inverse, const double *r, double *z);

#endif
