/* The tables that sum element terms into P1 vectors and matrices, in a fixed order. */
#ifndef PANTA_FEM_P1_H
#define PANTA_FEM_P1_H

#include "kernels/kernels.h"

typedef struct panta_p1 {
  const panta_kernels *kernels;
  const panta_mesh *mesh; /* the tables' rows are its owned vertices */
  panta_sliced corners;   /* for each vertex, its corner terms */
  panta_sliced
      cells; /* for each vertex, the cells whose faces have it; padded with one more cell */
  panta_sliced neighbours; /* for each vertex, the others that share an edge: the matrix pattern */
  panta_sliced edges;      /* for each entry of that pattern, its edge terms */
} panta_p1;

/* Terms are [corner or edge][element], with `stride` between the rows and a zero after the last. */
panta_status panta_p1_create(const panta_mesh *mesh, panta_index stride,
                             const panta_kernels *kernels, panta_pool *pool, panta_p1 *p1,
                             panta_error *error);

/* Collective. Makes the table `cells`, unless it exists: fast flow on a fixed mesh needs none. */
panta_status panta_p1_list_cells(panta_p1 *p1, panta_pool *pool, panta_error *error);

void panta_p1_sum_corners(const panta_p1 *p1, const double *corner_terms, double *at_vertices);
void panta_p1_sum_edges(const panta_p1 *p1, const double *edge_terms, double *weights);

static inline panta_index panta_p1_entries(const panta_p1 *p1) {
  return p1->edges.rows;
}

static inline panta_index panta_row_begin(const panta_sliced *table, panta_index row) {
  return table->start[row / PANTA_GROUP] + row % PANTA_GROUP;
}

/* Walk a row in steps of PANTA_GROUP while below this. */
static inline panta_index panta_row_end(const panta_sliced *table, panta_index row) {
  return table->start[row / PANTA_GROUP + 1];
}

#endif
