/* What a preconditioner's shared object provides. CHOLMOD brings BLAS with it, and hypre brings
 * MPI, so each is loaded only by a run that needs it. */
#ifndef PANTA_FEM_BACKEND_H
#define PANTA_FEM_BACKEND_H

#include "fem/preconditioner.h"

typedef struct panta_backend {
  size_t size; /* of `self`, which starts zeroed */
  /* Returns NULL, or why it failed. A later call brings new values in the same pattern. */
  const char *(*build)(void *self, const panta_csr *matrix);
  void (*apply)(void *self, const double *r, double *z);
  void (*release)(void *self);
} panta_backend;

extern const panta_backend panta_backend_entry;

#endif
