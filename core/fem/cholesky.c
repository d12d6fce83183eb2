/* B is the inverse, through CHOLMOD's factor. */
#include "fem/backend.h"

#include <cholmod.h>
#include <string.h>

typedef struct cholesky {
  bool started;
  cholmod_common common;
  cholmod_factor *factor;
  cholmod_dense *solution, *work[2];
} cholesky;

static const char *failure(const cholesky *self) {
  switch (self->common.status) {
  case CHOLMOD_OK:
    return NULL;
  case CHOLMOD_NOT_POSDEF:
    return "the matrix is not positive definite";
  case CHOLMOD_OUT_OF_MEMORY:
  case CHOLMOD_TOO_LARGE:
    return "the factor does not fit in memory; set scheme.solver to \"amg\" or \"cg\"";
  default:
    return "CHOLMOD refuses the matrix";
  }
}

static void start(cholesky *self, const panta_csr *matrix) {
  const int dim = matrix->dim;
  self->started = cholmod_start(&self->common);
  self->common.print = 0;
  self->common.final_ll = true; /* L D L' would let an indefinite matrix pass */
  /* METIS takes ten times as long to save a sixth of a 2D factor, and takes over SIGTERM. */
  self->common.nmethods = 1;
  self->common.method[0].ordering = CHOLMOD_AMD;
  /* A supernodal factor is the quicker to make. In 2D its blocks are too small for the BLAS to
   * apply it quickly, so it is then turned into a simplicial one. */
  self->common.final_asis = dim == 3;
  self->common.final_super = dim == 3;
  self->common.final_resymbol = true;
  if (matrix->is_quasi_definite) { /* L D L' needs no pivots then, but has no supernodal form */
    self->common.supernodal = CHOLMOD_SIMPLICIAL;
    self->common.final_ll = false;
    self->common.final_asis = true;
  }
}

static bool solve(cholesky *self, const double *r) {
  const size_t rows = self->factor->n;
  cholmod_dense right = {
      .nrow = rows, .ncol = 1, .nzmax = rows, .d = rows, .x = (void *)r, .xtype = CHOLMOD_REAL};
  return cholmod_solve2(CHOLMOD_A, self->factor, &right, NULL, &self->solution, NULL,
                        &self->work[0], &self->work[1], &self->common);
}

static const char *build(void *data, const panta_csr *matrix) {
  cholesky *self = data;
  /* The rows of a symmetric matrix are its columns. */
  cholmod_sparse upper = {.nrow = (size_t)matrix->rows,
                          .ncol = (size_t)matrix->rows,
                          .nzmax = (size_t)matrix->start[matrix->rows],
                          .p = (void *)matrix->start,
                          .i = (void *)matrix->column,
                          .x = (void *)matrix->value,
                          .stype = 1,
                          .itype = CHOLMOD_INT,
                          .xtype = CHOLMOD_REAL,
                          .packed = true};
  if (!self->started) {
    start(self, matrix);
  }
  cholmod_free_factor(&self->factor, &self->common);
  self->factor = cholmod_analyze(&upper, &self->common);
  if (self->factor)
    cholmod_factorize(&upper, self->factor, &self->common);
  /* A first solve, on any values, allocates all that the later ones need. */
  if (self->factor && !failure(self))
    solve(self, matrix->value);
  return failure(self);
}

static void apply(void *data, const double *r, double *z) {
  cholesky *self = data;
  solve(self, r);
  memcpy(z, self->solution->x, self->factor->n * sizeof *z);
}

static void release(void *data) {
  cholesky *self = data;
  cholmod_free_factor(&self->factor, &self->common);
  cholmod_free_dense(&self->solution, &self->common);
  cholmod_free_dense(&self->work[0], &self->common);
  cholmod_free_dense(&self->work[1], &self->common);
  cholmod_finish(&self->common);
}

const panta_backend panta_backend_entry = {sizeof(cholesky), build, apply, release};
