/* B is one symmetric V-cycle of hypre's BoomerAMG. */
#include "fem/backend.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* hypre's numbers for its methods. */
enum { HMIS = 10, EXTENDED_PLUS_I = 6, TWO_STAGE = 7, FORWARD = 13, BACKWARD = 14, SYMMETRIC = 8 };
enum { DOWN = 1, UP = 2, COARSEST = 3 };

typedef struct multigrid {
  HYPRE_Int rows;
  HYPRE_IJMatrix matrix;
  HYPRE_IJVector right, solution;
  HYPRE_Solver solver;
} multigrid;

_Static_assert(sizeof(HYPRE_BigInt) == sizeof(panta_index), "hypre must have 32-bit indices");

static void stop_mpi(void) {
  int stopped = 0;
  MPI_Finalized(&stopped);
  if (!stopped)
    MPI_Finalize();
}

/* Without a launcher, Open MPI would start a daemon, listen on the network and probe displays. */
static void isolate_mpi(void) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
  setenv("OMPI_MCA_plm", "isolated", 1);
  setenv("OMPI_MCA_pml", "ob1", 1);
  setenv("OMPI_MCA_btl", "self", 1);
  setenv("OMPI_MCA_osc", "sm", 1);
  setenv("OMPI_MCA_coll", "self,basic,libnbc", 1);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 1);
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* By these an MPI would take the process for a task of a job, and look for the job's server. */
static bool is_launchers(const char *variable) {
  static const char *const starts[] = {
      "SLURM_",        "PMI_",         "PMIX_",          "FLUX_",         "ORTE_",
      "PRTE_",         "OMPI_MCA_ess", "OMPI_MCA_orte_", "OMPI_MCA_pmix", "OMPI_COMM_",
      "OMPI_UNIVERSE", "OMPI_APP_",    "OMPI_NUM_APP_",  "OMPI_FIRST_",   "MPI_LOCAL"};
  for (size_t n = 0; n < sizeof starts / sizeof *starts; n++)
    if (starts_with(variable, starts[n]))
      return !starts_with(variable, "PMIX_INSTALL_PREFIX");
  return false;
}

/* The launcher's variables are hidden only while MPI starts, since a case may read them. */
static bool start_mpi_alone(void) {
  size_t count = 0, hidden_count = 0;
  while (environ[count])
    count++;
  char **hidden = (char **)calloc(count + 1, sizeof *hidden);
  if (!hidden)
    return false;
  for (size_t n = 0; n < count; n++)
    if (is_launchers(environ[n]))
      hidden[hidden_count++] = environ[n];
    else
      environ[n - hidden_count] = environ[n];
  environ[count - hidden_count] = NULL;
  isolate_mpi();
  int threading = 0;
  const bool started = MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) == MPI_SUCCESS;
  for (size_t n = 0; n < hidden_count; n++)
    if (!starts_with(hidden[n], "OMPI_MCA_"))
      putenv(hidden[n]);
  free((void *)hidden);
  return started;
}

static bool start_libraries(void) {
  static bool started;
  if (started)
    return true;
  int running = 0;
  MPI_Initialized(&running);
  if (!running) {
    if (!start_mpi_alone())
      return false;
    atexit(stop_mpi);
  }
  started = HYPRE_Init() == 0;
  return started;
}

static void *parcsr_matrix(HYPRE_IJMatrix matrix) {
  void *object = NULL;
  HYPRE_IJMatrixGetObject(matrix, &object);
  return object;
}

static void *parcsr_vector(HYPRE_IJVector vector) {
  void *object = NULL;
  HYPRE_IJVectorGetObject(vector, &object);
  return object;
}

static MPI_Comm communicator(const panta_csr *matrix) {
  return matrix->is_divided ? MPI_COMM_WORLD : MPI_COMM_SELF;
}

static HYPRE_IJVector make_vector(const panta_csr *matrix) {
  HYPRE_IJVector vector = NULL;
  HYPRE_IJVectorCreate(communicator(matrix), matrix->first_row,
                       matrix->first_row + matrix->rows - 1, &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  HYPRE_IJVectorAssemble(vector);
  return vector;
}

static bool copy_matrix(multigrid *self, const panta_csr *matrix) {
  const HYPRE_Int rows = matrix->rows, first = matrix->first_row, last = first + rows - 1;
  HYPRE_Int *lengths = calloc(2 * (size_t)rows + 1, sizeof *lengths);
  if (!lengths && matrix->is_divided) /* the others would wait; hypre does the same */
    MPI_Abort(MPI_COMM_WORLD, PANTA_FAILED);
  if (!lengths)
    return false;
  HYPRE_Int *foreign = lengths + rows;
  for (HYPRE_Int row = 0; row < rows; row++)
    for (panta_index n = matrix->start[row]; n < matrix->start[row + 1]; n++)
      (matrix->column[n] < first || matrix->column[n] > last ? foreign : lengths)[row]++;
  HYPRE_IJMatrixCreate(communicator(matrix), first, last, first, last, &self->matrix);
  HYPRE_IJMatrixSetObjectType(self->matrix, HYPRE_PARCSR);
  /* Exact sizes let hypre fill its matrix in place. */
  HYPRE_IJMatrixSetDiagOffdSizes(self->matrix, lengths, foreign);
  HYPRE_IJMatrixInitialize(self->matrix);
  HYPRE_BigInt *numbers = foreign;
  for (HYPRE_Int row = 0; row < rows; row++) {
    lengths[row] += foreign[row];
    numbers[row] = first + row;
  }
  HYPRE_IJMatrixSetValues(self->matrix, rows, lengths, numbers, matrix->column, matrix->value);
  HYPRE_IJMatrixAssemble(self->matrix);
  free(lengths);
  return true;
}

static HYPRE_Solver make_solver(const panta_csr *matrix) {
  HYPRE_Solver solver = NULL;
  HYPRE_BoomerAMGCreate(&solver);
  HYPRE_BoomerAMGSetMaxIter(solver, 1);
  HYPRE_BoomerAMGSetTol(solver, 0);
  HYPRE_BoomerAMGSetCoarsenType(solver, HMIS);
  HYPRE_BoomerAMGSetInterpType(solver, EXTENDED_PLUS_I);
  HYPRE_BoomerAMGSetPMaxElmts(solver, 4);
  HYPRE_BoomerAMGSetStrongThreshold(solver, 0.25);
  HYPRE_BoomerAMGSetAggNumLevels(solver, matrix->dim == 3);
  /* The default, multipass interpolation, loses a quarter where ranks coarsen each on their own. */
  if (matrix->is_divided || matrix->components > 1) {
    HYPRE_BoomerAMGSetAggInterpType(solver, TWO_STAGE);
    HYPRE_BoomerAMGSetAggPMaxElmts(solver, 4);
  }
  if (matrix->components > 1) /* elasticity */
    HYPRE_BoomerAMGSetNumFunctions(solver, matrix->components);
  HYPRE_BoomerAMGSetKeepTranspose(solver, 1);
  /* Where coarsening stalls, hypre would swap a direct solve for a sweep that is not symmetric. So
   * coarsen as far as it goes, and end with a symmetric sweep. */
  HYPRE_BoomerAMGSetMaxCoarseSize(solver, 1);
  HYPRE_BoomerAMGSetCycleRelaxType(solver, FORWARD, DOWN);
  HYPRE_BoomerAMGSetCycleRelaxType(solver, BACKWARD, UP);
  HYPRE_BoomerAMGSetCycleRelaxType(solver, SYMMETRIC, COARSEST);
  return solver;
}

static void release(void *data) {
  multigrid *self = data;
  if (self->solver) {
    HYPRE_BoomerAMGDestroy(self->solver);
    HYPRE_IJVectorDestroy(self->right);
    HYPRE_IJVectorDestroy(self->solution);
    HYPRE_IJMatrixDestroy(self->matrix);
  }
  *self = (multigrid){0};
}

static const char *build(void *data, const panta_csr *matrix) {
  multigrid *self = data;
  if (!start_libraries())
    return "MPI, which hypre needs, does not start";
  release(self);
  HYPRE_ClearAllErrors();
  if (!copy_matrix(self, matrix))
    return "out of memory";
  self->rows = matrix->rows;
  self->right = make_vector(matrix);
  self->solution = make_vector(matrix);
  self->solver = make_solver(matrix);
  HYPRE_BoomerAMGSetup(self->solver, parcsr_matrix(self->matrix), parcsr_vector(self->right),
                       parcsr_vector(self->solution));
  return HYPRE_GetError() ? "hypre cannot build its hierarchy" : NULL;
}

static void apply(void *data, const double *r, double *z) {
  multigrid *self = data;
  HYPRE_IJVectorSetValues(self->right, self->rows, NULL, r);
  HYPRE_ParVectorSetConstantValues(parcsr_vector(self->solution), 0);
  HYPRE_BoomerAMGSolve(self->solver, parcsr_matrix(self->matrix), parcsr_vector(self->right),
                       parcsr_vector(self->solution));
  HYPRE_IJVectorGetValues(self->solution, self->rows, NULL, z);
}

const panta_backend panta_backend_entry = {sizeof(multigrid), build, apply, release};
