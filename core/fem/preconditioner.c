#include "fem/preconditioner.h"

#include "base/home.h"
#include "base/ranks.h"
#include "fem/backend.h"

#include <omp.h>
#include <stdlib.h>

struct panta_preconditioner {
  const panta_backend *backend;
  const char *name;
  void *self;
};

bool panta_preconditioner_exists(panta_linear_method method) {
#ifdef HAVE_HYPRE
  if (method == PANTA_SOLVE_AMG)
    return true;
#endif
  return method == PANTA_SOLVE_CHOLMOD;
}

static panta_status load(const char *name, const panta_backend **backend, panta_error *error) {
  /* OpenBLAS starts its pool as it is loaded, and its sums depend on the pool's size. */
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  panta_error cause;
  *backend = panta_home_load("core/fem", name, "panta_backend_entry", &cause);
  PANTA_REQUIRE(*backend, error, PANTA_FAILED,
                "cannot load the linear solver '%s' (%s); install panta again, or set "
                "scheme.solver = \"cg\"",
                name, cause.message);
  return PANTA_OK;
}

static panta_status create(panta_linear_method method, panta_preconditioner **created,
                           panta_error *error) {
  PANTA_REQUIRE(panta_preconditioner_exists(method), error, PANTA_BAD_INPUT,
                "this panta was built without that linear solver");
  const char *name = method == PANTA_SOLVE_AMG ? "amg" : "cholesky";
  const panta_backend *backend = NULL;
  PANTA_TRY(load(name, &backend, error));
  *created = calloc(1, sizeof **created + backend->size);
  PANTA_REQUIRE(*created, error, PANTA_FAILED, "out of memory for the linear solver");
  **created = (panta_preconditioner){backend, name, *created + 1};
  return PANTA_OK;
}

/* The libraries' own OpenMP regions ask for threads by number, and their results may depend on it.
 * With no active level allowed, each runs on one thread. */
typedef struct team {
  int levels, threads;
} team;

static team swap_team(team next) {
  const team last = {omp_get_max_active_levels(), omp_get_max_threads()};
  omp_set_max_active_levels(next.levels);
  omp_set_num_threads(next.threads);
  return last;
}

static const team ALONE = {0, 1};

panta_status panta_preconditioner_build(panta_preconditioner **preconditioner,
                                        panta_linear_method method, const panta_csr *matrix,
                                        panta_error *error) {
  if (!*preconditioner)
    PANTA_TRY(panta_ranks_agree(create(method, preconditioner, error), error));
  panta_preconditioner *built = *preconditioner;
  const team usual = swap_team(ALONE);
  const char *failure = built->backend->build(built->self, matrix);
  swap_team(usual);
  if (failure)
    panta_error_set(error, "the linear solver '%s' failed: %s", built->name, failure);
  if (panta_ranks_agree(failure ? PANTA_FAILED : PANTA_OK, error) == PANTA_OK)
    return PANTA_OK;
  panta_preconditioner_free(built);
  *preconditioner = NULL;
  return PANTA_FAILED;
}

void panta_preconditioner_apply(panta_preconditioner *preconditioner, const double *r, double *z) {
  const team usual = swap_team(ALONE);
  preconditioner->backend->apply(preconditioner->self, r, z);
  swap_team(usual);
}

void panta_preconditioner_free(panta_preconditioner *preconditioner) {
  if (preconditioner)
    preconditioner->backend->release(preconditioner->self);
  free(preconditioner);
}
