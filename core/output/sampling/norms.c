#include "output/sampling/norms.h"

#include "base/ranks.h"
#include "mesh/geometry.h"

const char *const panta_error_names[PANTA_ERRORS] = {"rho", "momentum", "energy", "p"};
const char *const panta_norm_names[PANTA_NORMS] = {"l1", "l2", "linf"};

enum { BATCH = 256 };

typedef void place_function(const panta_mesh *mesh, panta_index index, double position[3]);

typedef struct exact_batch {
  panta_index count;
  double state[PANTA_MAX_FIELD_WIDTH][BATCH];
} exact_batch;

/* The exact state at the places first, first + stride, ... below `end`, as many as fit. */
static panta_status evaluate_exact(const panta_case *setup, place_function *place,
                                   panta_index first, panta_index stride, panta_index end,
                                   double time, exact_batch *batch, panta_error *error) {
  double position[3][BATCH], *values[PANTA_MAX_FIELD_WIDTH];
  batch->count = 0;
  for (panta_index i = first; i < end && batch->count < BATCH; i += stride, batch->count++) {
    double x[3];
    place(&setup->mesh, i, x);
    for (int k = 0; k < 3; k++)
      position[k][batch->count] = x[k];
  }
  for (int k = 0; k < PANTA_MAX_FIELD_WIDTH; k++)
    values[k] = batch->state[k];
  const double *const axes[3] = {position[0], position[1],
                                 setup->mesh.dim == 3 ? position[2] : NULL};
  return panta_field_evaluate(&setup->exact, batch->count, axes, time, values, error);
}

panta_status panta_norms_check(const panta_case *setup, panta_error *error) {
  /* A moving mesh will be elsewhere by then. */
  const double time = setup->problem.motion.is ? 0 : setup->stop;
  const panta_index cells = setup->mesh.owned.cells;
  exact_batch batch;
  if (setup->exact.width == 0)
    return PANTA_OK;
  return panta_ranks_agree(
      evaluate_exact(setup, panta_cell_node, 0, cells / BATCH + 1, cells, time, &batch, error),
      error);
}

static void add_error(double norm[PANTA_NORMS], double volume, double error) {
  norm[PANTA_L1] += volume * fabs(error);
  norm[PANTA_L2] += volume * error * error;
  norm[PANTA_LINF] = fmax(norm[PANTA_LINF], fabs(error));
}

static void add_cell_errors(const panta_solver *solver, panta_index cell,
                            const double exact[PANTA_STATE_WIDTH], panta_norms *norms) {
  double state[PANTA_STATE_WIDTH], momentum = 0;
  panta_solver_cell_state(solver, cell, state);
  for (int k = PANTA_VELOCITY; k < PANTA_VELOCITY + 3; k++)
    momentum += pow(state[PANTA_RHO] * state[k] - exact[PANTA_RHO] * exact[k], 2);
  const double volume = panta_solver_cell_volumes(solver)[cell];
  add_error(norms->of[PANTA_ERROR_RHO], volume, state[PANTA_RHO] - exact[PANTA_RHO]);
  add_error(norms->of[PANTA_ERROR_MOMENTUM], volume, sqrt(momentum));
  add_error(norms->of[PANTA_ERROR_ENERGY], volume,
            panta_solver_derive(solver, state).energy - panta_solver_derive(solver, exact).energy);
}

static panta_status measure_cells(const panta_case *setup, const panta_solution *solution,
                                  panta_norms *norms, panta_error *error) {
  const panta_solver *solver = solution->solver;
  const double time = panta_solver_progress(solver)->time;
  const panta_index cells = setup->mesh.owned.cells;
  for (panta_index first = 0; first < cells; first += BATCH) {
    exact_batch batch;
    PANTA_TRY(evaluate_exact(setup, panta_cell_node, first, 1, cells, time, &batch, error));
    for (panta_index i = 0; i < batch.count; i++) {
      double exact[PANTA_STATE_WIDTH] = {0};
      for (int k = 0; k < PANTA_T; k++)
        exact[k] = batch.state[k][i];
      add_cell_errors(solver, first + i, exact, norms);
      for (int k = 0; k < setup->problem.scalar_count; k++)
        add_error(norms->of[PANTA_ERRORS + k], panta_solver_cell_volumes(solver)[first + i],
                  panta_solver_cell_scalar(solution->solver, first + i, k) -
                      batch.state[PANTA_SCALARS + k][i]);
    }
  }
  return PANTA_OK;
}

/* With the P1 mass matrix, integral e^2 = |K| (sum e_a^2 + (sum e_a)^2) / ((d + 1)(d + 2)). */
static void integrate_vertex_errors(const panta_mesh *mesh, const double *vertex_error,
                                    double norm[PANTA_NORMS]) {
  const int corners = mesh->dim + 1;
  for (panta_index element = 0; element < mesh->owned.elements; element++) {
    const double share = panta_element_simplex(mesh, element).volume / corners;
    double sum = 0, squares = 0;
    for (int a = 0; a < corners; a++) {
      const double e = vertex_error[mesh->element_vertex[a][element]];
      sum += e, squares += e * e;
      norm[PANTA_L1] += share * fabs(e);
      norm[PANTA_LINF] = fmax(norm[PANTA_LINF], fabs(e));
    }
    norm[PANTA_L2] += share * (squares + sum * sum) / (corners + 1);
  }
}

static panta_status measure_vertices(const panta_case *setup, const panta_solver *solver,
                                     panta_pool *pool, panta_norms *norms, panta_error *error) {
  const double time = panta_solver_progress(solver)->time;
  const double *p = panta_solver_vertex_pressures(solver);
  const panta_index vertices = setup->mesh.vertices;
  double *vertex_error = PANTA_ARRAY(pool, double, vertices);
  PANTA_TRY(panta_pool_check(pool, "the error norms", error));
  for (panta_index first = 0; first < vertices; first += BATCH) {
    exact_batch batch;
    PANTA_TRY(evaluate_exact(setup, panta_point_position, first, 1, vertices, time, &batch, error));
    for (panta_index i = 0; i < batch.count; i++)
      vertex_error[first + i] = p[first + i] - batch.state[PANTA_P][i];
  }
  integrate_vertex_errors(&setup->mesh, vertex_error, norms->of[PANTA_ERROR_P]);
  return PANTA_OK;
}

panta_status panta_norms_measure(const panta_case *setup, const panta_solution *solution,
                                 panta_norms *norms, panta_error *error) {
  *norms = (panta_norms){0};
  PANTA_TRY(panta_ranks_agree(measure_cells(setup, solution, norms, error), error));
  panta_pool pool = {0};
  const panta_status status =
      panta_ranks_agree(measure_vertices(setup, solution->solver, &pool, norms, error), error);
  panta_pool_free(&pool);
  for (int n = 0; n < PANTA_ERRORS + setup->problem.scalar_count; n++) {
    panta_ranks_sum(&norms->of[n][PANTA_L1], 2);
    panta_ranks_max(&norms->of[n][PANTA_LINF], 1);
    norms->of[n][PANTA_L2] = sqrt(norms->of[n][PANTA_L2]);
  }
  return status;
}

static bool is_finite(panta_solver *solver, const panta_mesh *mesh) {
  int count = 0;
  const panta_record *records = panta_solver_records(solver, &count);
  bool all = true;
  for (const panta_record *record = records; record < records + count; record++) {
    const panta_index owned = record->location == PANTA_AT_CELLS      ? mesh->owned.cells
                              : record->location == PANTA_AT_VERTICES ? mesh->owned.vertices
                                                                      : 0;
    for (panta_index i = 0; i < owned; i++)
      all &= isfinite(record->values[i]) != 0;
  }
  return all;
}

/* Fills the negated least value and the greatest. */
static void find_extremes(const double *values, panta_index count, double most[2]) {
  double low = INFINITY, high = -INFINITY;
  for (panta_index i = 0; i < count; i++)
    low = panta_min(low, values[i]), high = panta_max(high, values[i]);
  most[0] = -low, most[1] = high;
}

static void find_scalar_range(const panta_solution *solution, int scalar, double range[2]) {
  double most[2] = {-INFINITY, -INFINITY};
  for (panta_index cell = 0; cell < solution->mesh->owned.cells; cell++) {
    const double value = panta_solver_cell_scalar(solution->solver, cell, scalar);
    most[0] = panta_max(most[0], -value), most[1] = panta_max(most[1], value);
  }
  panta_ranks_max(most, 2);
  range[0] = 0 - most[0], range[1] = most[1];
}

panta_range panta_range_measure(const panta_solution *solution, panta_solver *solver) {
  enum { MINUS_RHO, RHO, MINUS_P, P, NOT_FINITE, COUNT };
  double most[COUNT] = {[NOT_FINITE] = !is_finite(solver, solution->mesh)};
  find_extremes(solution->rho, solution->mesh->owned.cells, &most[MINUS_RHO]);
  find_extremes(solution->p, solution->mesh->owned.vertices, &most[MINUS_P]);
  panta_ranks_max(most, COUNT);
  panta_range range = {.rho = {-most[MINUS_RHO], most[RHO]},
                       .p = {-most[MINUS_P], most[P]},
                       .is_finite = most[NOT_FINITE] == 0};
  for (int k = 0; k < solution->problem->scalar_count; k++)
    find_scalar_range(solution, k, range.scalars[k]);
  return range;
}
