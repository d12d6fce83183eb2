/* The inverse of a diffusion matrix, kept while that drifts. What it was built from goes into
 * checkpoints, so a restart repeats the run bit for bit. */
#ifndef PANTA_STAGES_DIFFUSION_KEPT_H
#define PANTA_STAGES_DIFFUSION_KEPT_H

#include "fem/inverse.h"
#include "stages/stages.h"

/* The matrix is sum over the elements' pairs of weight (x_a - x_b)^2, for each component, plus a
 * block of components^2 numbers in each row. */
typedef struct panta_kept_inverse {
  bool is_at_cells; /* or at the vertices */
  int components;
  panta_index rows;
  double *memory, *is_built; /* the first holds all */
  double *weight;            /* [near element][pair] */
  double *block;
  double *mass, *diagonal; /* of each row, to tell the drift */
  double *interleaved[2];
  panta_inverse inverse;
} panta_kept_inverse;

/* Memory is taken once it is used. A failure to allocate shows in the pool. */
void panta_kept_declare(panta_solver *solver, const char *name, bool is_at_cells, int components,
                        panta_kept_inverse *kept);
void panta_kept_free(panta_kept_inverse *kept);

/* Sets the weights to those of the Laplacian with this coefficient in the elements. */
void panta_kept_set_weights(const panta_solver *solver, const double *coefficient,
                            panta_kept_inverse *kept);

/* These are collective. After a restart, `ready` builds what the checkpoint had. */
panta_status panta_kept_build(panta_solver *solver, panta_kept_inverse *kept, panta_error *error);
panta_status panta_kept_ready(panta_solver *solver, panta_kept_inverse *kept, panta_error *error);
/* [component][owned row]; r and z may be the same. */
void panta_kept_apply(const panta_kept_inverse *kept, double *const *r, double *const *z);

#endif
