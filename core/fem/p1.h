/* The tables that sum element terms into P1 vectors and matrices, in a fixed order. */
#ifndef PANTA_FEM_P1_H
#define PANTA_FEM_P1_H

#include "kernels/kernels.h"

typedef struct panta_p1 {
  const panta_kernels *kernels;
  const panta_mesh *mesh; /* the tables' rows are its owned vertices */
  panta_sliced
      cells; /* for each vertex, the cells whose faces have it; padded with one more cell */
  panta_sliced neighbours; /* for each vertex, the others that share an edge: the matrix pattern */
  panta_index block_length;
  panta_sum_plan corners, edges; /* to the vertices, and to the entries of that pattern */
} panta_p1;

/* The terms come from blocks of so many near elements. */
panta_status panta_p1_create(const panta_mesh *mesh, panta_index block_length,
                             const panta_kernels *kernels, panta_pool *pool, panta_p1 *p1,
                             panta_error *error);

/* Collective. Makes the table `cells`, unless it exists: fast flow on a fixed mesh needs none. */
panta_status panta_p1_list_cells(panta_p1 *p1, panta_pool *pool, panta_error *error);

/* Sums by one of the two plans. A failure to allocate shows in the pool. */
panta_sums panta_p1_sums(const panta_sum_plan *plan, double *sum, panta_pool *pool);
/* Completes the sums, once all blocks have given their terms. */
void panta_p1_add_spills(const panta_p1 *p1, const panta_sums *sums);

static inline panta_index panta_p1_entries(const panta_p1 *p1) {
  return p1->neighbours.start[panta_whole_groups(p1->neighbours.rows) / PANTA_GROUP];
}

static inline panta_index panta_row_begin(const panta_sliced *table, panta_index row) {
  return table->start[row / PANTA_GROUP] + row % PANTA_GROUP;
}

/* Walk a row in steps of PANTA_GROUP while below this. */
static inline panta_index panta_row_end(const panta_sliced *table, panta_index row) {
  return table->start[row / PANTA_GROUP + 1];
}

#endif
