/* Conjugate gradients for P1 systems, on the diagonal or on a strong preconditioner that is kept
 * while the matrix drifts. */
#ifndef PANTA_FEM_LINEAR_H
#define PANTA_FEM_LINEAR_H

#include "fem/p1.h"
#include "fem/preconditioner.h"

typedef struct panta_linear {
  const panta_p1 *p1;
  panta_linear_method wanted, used;
  double tolerance;    /* the usual one, for which `auto` chooses */
  panta_system system; /* the caller sets mass, weight, is_free, rhs and x */
  int iterations;      /* of the last solve */

  panta_preconditioner *preconditioner;
  /* The matrix that the preconditioner was built from, and its record since: all that a restart
   * needs to go on bit for bit. */
  double *memory;
  size_t memory_size;
} panta_linear;

size_t panta_linear_work_size(const panta_mesh *mesh);

/* `work` is that many doubles, which others may use between solves. A failure to allocate shows in
 * the pool. */
void panta_linear_create(const panta_p1 *p1, panta_linear_method method, double tolerance,
                         double *work, panta_pool *pool, panta_linear *linear);
void panta_linear_free(panta_linear *linear);

/* Collective. x must be up to date in the ghosts, and is so again afterwards. Improves x until the
 * residual is `tolerance` times *reference. A *reference of 0 is first set to
 * the starting residual, or to the right-hand side if that is larger; a negative one, to the
 * starting residual. */
panta_status panta_linear_solve(panta_linear *linear, double tolerance, double *reference,
                                panta_error *error);

/* Rebuilds the preconditioner after `memory` was overwritten. */
panta_status panta_linear_resume(panta_linear *linear, panta_error *error);

/* (b - A x) in one owned row, free or not. */
double panta_linear_row_residual(const panta_system *system, panta_index row);

/* A factor cannot be divided among ranks, so there another method stands in for CHOLMOD. */
panta_linear_method panta_linear_usable_method(panta_linear_method method);

const char *panta_linear_method_name(panta_linear_method method);

#endif
