#include "fem/linear.h"

#include "base/ranks.h"

#include <string.h>

enum { KEPT_METHOD, FRESH_ITERATIONS, WASTED_ITERATIONS, MEMORY_HEADER };

typedef struct kept_matrix {
  double *mass, *is_free, *weight;
} kept_matrix;

static kept_matrix kept_in(const panta_linear *linear) {
  const panta_index rows = linear->p1->neighbours.rows;
  double *mass = linear->memory + MEMORY_HEADER;
  return (kept_matrix){mass, mass + rows, mass + 2 * (size_t)rows};
}

enum { WORK_VECTORS = 4 };

/* The extra groups keep vectors of 2^n entries out of each other's cache sets. */
static size_t vector_room(const panta_mesh *mesh) {
  return (size_t)panta_whole_groups(mesh->vertices + 3 * PANTA_GROUP);
}

size_t panta_linear_work_size(const panta_mesh *mesh) {
  return WORK_VECTORS * vector_room(mesh);
}

void panta_linear_create(const panta_p1 *p1, panta_linear_method method, double tolerance,
                         double *work, panta_pool *pool, panta_linear *linear) {
  const panta_index rows = p1->neighbours.rows;
  *linear =
      (panta_linear){.p1 = p1, .wanted = method, .tolerance = tolerance, .used = PANTA_SOLVE_CG};
  const size_t length = vector_room(p1->mesh);
  double *vectors[WORK_VECTORS];
  for (int n = 0; n < WORK_VECTORS; n++)
    vectors[n] = work + n * length;
  linear->system = (panta_system){.neighbours = &p1->neighbours,
                                  .inverse_diagonal = vectors[0],
                                  .residual = vectors[1],
                                  .direction = vectors[2],
                                  .image = vectors[3]};
  linear->memory_size = MEMORY_HEADER + 2 * (size_t)rows + (size_t)panta_p1_entries(p1);
  linear->memory = panta_pool_reserve(pool, linear->memory_size, sizeof(double));
}

void panta_linear_free(panta_linear *linear) {
  if (linear->preconditioner)
    panta_preconditioner_free(linear->preconditioner);
  linear->preconditioner = NULL;
}

const char *panta_linear_method_name(panta_linear_method method) {
  static const char *const names[] = {"auto", "cg", "cholmod", "amg"};
  return names[method];
}

/* For each vertex, ghosts too. */
typedef struct column_facts {
  double *number, *is_free;
} column_facts;

/* Rows are numbered rank by rank. Returns this rank's first; `counts` is one zero for each rank. */
static panta_index describe_columns(const panta_linear *linear, uint64_t *counts,
                                    column_facts facts) {
  const panta_index rows = linear->p1->neighbours.rows;
  counts[panta_rank()] = (uint64_t)rows;
  panta_ranks_sum_integers(counts, panta_rank_count());
  panta_index first = 0;
  for (int rank = 0; rank < panta_rank(); rank++)
    first += (panta_index)counts[rank];
  for (panta_index row = 0; row < rows; row++)
    facts.number[row] = first + row;
  memcpy(facts.is_free, kept_in(linear).is_free, rows * sizeof *facts.is_free);
  panta_halo_exchange(linear->p1->mesh->halo.vertices, (double *[]){facts.number, facts.is_free},
                      2);
  return first;
}

/* Rows whose value is given keep their diagonal and lose their couplings. */
static void write_rows(const panta_linear *linear, column_facts facts, panta_index *start,
                       panta_index *column, double *value) {
  const panta_sliced *pattern = &linear->p1->neighbours;
  const kept_matrix kept = kept_in(linear);
  panta_index next = 0;
  for (panta_index row = 0; row < pattern->rows; row++) {
    double stiffness = 0;
    column[next++] = (panta_index)facts.number[row];
    for (panta_index n = panta_row_begin(pattern, row); n < panta_row_end(pattern, row);
         n += PANTA_GROUP)
      if (pattern->index[n] != row) {
        stiffness += kept.weight[n];
        column[next] = (panta_index)facts.number[pattern->index[n]];
        value[next++] = -kept.weight[n] * facts.is_free[row] * facts.is_free[pattern->index[n]];
      }
    value[start[row]] = stiffness + panta_max(kept.mass[row], PANTA_LEAST_MASS_SHARE * stiffness);
    start[row + 1] = next;
  }
}

static panta_status build_from_memory(panta_linear *linear, panta_error *error) {
  const panta_index rows = linear->p1->neighbours.rows;
  const size_t entries = (size_t)rows + (size_t)panta_p1_entries(linear->p1);
  panta_pool work = {0};
  panta_index *start = PANTA_ARRAY(&work, panta_index, rows + 1);
  panta_index *column = PANTA_ARRAY(&work, panta_index, entries);
  double *value = PANTA_ARRAY(&work, double, entries);
  uint64_t *counts = PANTA_ARRAY(&work, uint64_t, panta_rank_count());
  const panta_mesh *mesh = linear->p1->mesh;
  const column_facts facts = {PANTA_ARRAY(&work, double, mesh->vertices),
                              PANTA_ARRAY(&work, double, mesh->vertices)};
  panta_status status = panta_ranks_check_pool(&work, "the preconditioner", error);
  if (status == PANTA_OK) {
    const panta_index first_row = describe_columns(linear, counts, facts);
    write_rows(linear, facts, start, column, value);
    status = panta_preconditioner_build(&linear->preconditioner,
                                        (panta_linear_method)linear->memory[KEPT_METHOD],
                                        &(panta_csr){mesh->dim, rows, start, column, value,
                                                     panta_rank_count() > 1, first_row, 1, false},
                                        error);
  }
  panta_pool_free(&work);
  if (status != PANTA_OK) {
    panta_linear_free(linear);
    linear->memory[KEPT_METHOD] = 0;
  }
  return status;
}

static panta_status rebuild(panta_linear *linear, panta_error *error) {
  const size_t row_bytes = (size_t)linear->p1->neighbours.rows * sizeof(double);
  const kept_matrix kept = kept_in(linear);
  if (linear->memory[KEPT_METHOD] != linear->used)
    panta_linear_free(linear);
  memcpy(kept.mass, linear->system.mass, row_bytes);
  memcpy(kept.is_free, linear->system.is_free, row_bytes);
  memcpy(kept.weight, linear->system.weight, (size_t)panta_p1_entries(linear->p1) * sizeof(double));
  linear->memory[KEPT_METHOD] = linear->used;
  linear->memory[FRESH_ITERATIONS] = linear->memory[WASTED_ITERATIONS] = 0;
  return build_from_memory(linear, error);
}

panta_status panta_linear_resume(panta_linear *linear, panta_error *error) {
  const double method = linear->memory[KEPT_METHOD];
  panta_linear_free(linear);
  if ((method == PANTA_SOLVE_CHOLMOD || method == PANTA_SOLVE_AMG) &&
      panta_preconditioner_exists((panta_linear_method)method))
    return build_from_memory(linear, error);
  linear->memory[KEPT_METHOD] = 0;
  return PANTA_OK;
}

static panta_linear_method choose_method(const panta_linear *linear, double mass_share,
                                         double rows) {
  const bool has_amg =
      rows >= PANTA_FEWEST_ROWS_FOR_AMG && panta_preconditioner_exists(PANTA_SOLVE_AMG);
  if (linear->wanted != PANTA_SOLVE_AUTO)
    return linear->wanted;
  if (linear->p1->mesh->dim == 3)
    return mass_share < PANTA_WEAK_MASS_3D && has_amg ? PANTA_SOLVE_AMG : PANTA_SOLVE_CG;
  if (mass_share >= PANTA_WEAK_MASS_2D)
    return PANTA_SOLVE_CG;
  return rows > PANTA_MOST_ROWS_FOR_FACTOR && has_amg ? PANTA_SOLVE_AMG : PANTA_SOLVE_CHOLMOD;
}

panta_linear_method panta_linear_usable_method(panta_linear_method method) {
  if (method != PANTA_SOLVE_CHOLMOD || panta_rank_count() == 1)
    return method;
  return panta_preconditioner_exists(PANTA_SOLVE_AMG) ? PANTA_SOLVE_AMG : PANTA_SOLVE_CG;
}

/* Returns d.A d. The inner rows are multiplied while the ghosts of d travel. */
static double apply_to_direction(const panta_linear *linear) {
  const panta_mesh *mesh = linear->p1->mesh;
  const panta_system *system = &linear->system;
  panta_range_task *apply = linear->p1->kernels->apply_matrix;
  const panta_index rows = mesh->owned.vertices;
  const panta_index inner =
      mesh->inner_vertices == rows ? rows : mesh->inner_vertices / PANTA_GROUP * PANTA_GROUP;
  panta_halo_begin(mesh->halo.vertices, &system->direction, 1);
  double curvature = panta_over_span(0, inner, apply, system).sum[0];
  panta_halo_end(mesh->halo.vertices);
  if (inner < rows)
    curvature += panta_over_span(inner, rows, apply, system).sum[0];
  panta_ranks_sum(&curvature, 1);
  return curvature;
}

/* `norm` is the squared residual, weighted by the inverse diagonal. Returns the last one. */
static double iterate(panta_linear *linear, double norm, double goal, int most_iterations) {
  panta_system *system = &linear->system;
  const panta_kernels *kernels = linear->p1->kernels;
  const panta_index rows = system->neighbours->rows;
  const int before = linear->iterations;
  double previous = 0;
  system->is_preconditioned = linear->used != PANTA_SOLVE_CG;
  for (int n = 0; norm > goal && n < most_iterations; n++, linear->iterations++) {
    double product = norm;
    if (system->is_preconditioned) {
      panta_preconditioner_apply(linear->preconditioner, system->residual, system->image);
      product = panta_over_domain(rows, kernels->weigh_residual, system).sum[0];
    }
    system->beta = n == 0 ? 0 : product / previous;
    previous = product;
    panta_over_ranges(rows, kernels->turn_direction, system);
    system->alpha = product / apply_to_direction(linear);
    norm = panta_over_domain(rows, kernels->reduce_residual, system).sum[0];
  }
  if (linear->iterations > before)
    panta_over_ranges(rows, kernels->take_step, system);
  return norm;
}

static panta_status iterate_on_kept(panta_linear *linear, double *norm, double goal,
                                    panta_error *error) {
  double *memory = linear->memory;
  if (memory[KEPT_METHOD] == linear->used && memory[WASTED_ITERATIONS] < PANTA_REBUILD_COST) {
    *norm = iterate(linear, *norm, goal, (int)memory[FRESH_ITERATIONS] + PANTA_REBUILD_COST);
    memory[WASTED_ITERATIONS] += panta_max(0, linear->iterations - memory[FRESH_ITERATIONS] - 1);
  }
  if (*norm > goal) {
    const int spent = linear->iterations;
    PANTA_TRY(rebuild(linear, error));
    *norm = iterate(linear, *norm, goal, 10 * PANTA_REBUILD_COST);
    memory[FRESH_ITERATIONS] = linear->iterations - spent;
  }
  return PANTA_OK;
}

panta_status panta_linear_solve(panta_linear *linear, double tolerance, double *reference,
                                panta_error *error) {
  const panta_tally start = panta_over_domain(linear->p1->neighbours.rows,
                                              linear->p1->kernels->start_residual, &linear->system);
  const double rows = start.sum[2];
  double norm = start.sum[0];
  if (*reference <= 0)
    *reference = sqrt(panta_max(norm, *reference == 0 ? start.sum[3] : 0));
  /* The floor keeps the iteration's products clear of underflow. */
  const double goal = panta_max(tolerance * tolerance * *reference * *reference, 1e-200);
  linear->iterations = 0;
  const double digits = log(linear->tolerance) / log(PANTA_USUAL_TOLERANCE);
  linear->used = panta_linear_usable_method(
      choose_method(linear, start.sum[1] / rows / (digits * digits), rows));

  if (linear->used == PANTA_SOLVE_CG)
    norm = iterate(linear, norm, goal, 1000 + (int)panta_min(2 * rows, 1e5));
  else if (isfinite(norm))
    PANTA_TRY(iterate_on_kept(linear, &norm, goal, error));
  panta_halo_exchange(linear->p1->mesh->halo.vertices, &linear->system.x, 1);
  PANTA_REQUIRE(isfinite(norm), error, PANTA_FAILED,
                "a linear system is not finite. A value has overflowed; see in history.csv what "
                "grew, and check the case's units and its plugins");
  PANTA_REQUIRE(norm <= goal, error, PANTA_FAILED,
                "the linear solver (%s) left a relative residual of %.2g after %d iterations; try "
                "another scheme.solver, or a larger scheme.tolerance",
                panta_linear_method_name(linear->used), sqrt(norm) / *reference,
                linear->iterations);
  return PANTA_OK;
}

double panta_linear_row_residual(const panta_system *system, panta_index row) {
  const panta_sliced *pattern = system->neighbours;
  double residual = system->rhs[row] - system->mass[row] * system->x[row];
  for (panta_index n = panta_row_begin(pattern, row); n < panta_row_end(pattern, row);
       n += PANTA_GROUP)
    residual -= system->weight[n] * (system->x[row] - system->x[pattern->index[n]]);
  return residual;
}
