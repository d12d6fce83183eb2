#include "unit.h"

#include "fem/preconditioner.h"

#include <math.h>
#include <omp.h>
#include <string.h>

typedef struct model {
  panta_csr matrix;
  double *x, *b, *r, *z, *direction, *product;
  panta_pool pool;
} model;

static void multiply(const panta_csr *a, const double *x, double *y) {
  for (panta_index row = 0; row < a->rows; row++) {
    y[row] = 0;
    for (panta_index n = a->start[row]; n < a->start[row + 1]; n++)
      y[row] += a->value[n] * x[a->column[n]];
  }
}

static double dot(const model *m, const double *a, const double *b) {
  double sum = 0;
  for (panta_index row = 0; row < m->matrix.rows; row++)
    sum += a[row] * b[row];
  return sum;
}

/* mass - lap on a grid of side^dim points with insulated walls, and b = A x for a random x. */
static model make_model(int dim, int side, double mass) {
  model m = {0};
  const panta_index rows = side * side * (dim == 3 ? side : 1);
  panta_index *start = PANTA_ARRAY(&m.pool, panta_index, rows + 1);
  panta_index *column = PANTA_ARRAY(&m.pool, panta_index, 7 * rows);
  double *value = PANTA_ARRAY(&m.pool, double, 7 * rows);
  double **vectors[] = {&m.x, &m.b, &m.r, &m.z, &m.direction, &m.product};
  for (size_t n = 0; n < sizeof vectors / sizeof *vectors; n++)
    *vectors[n] = PANTA_ARRAY(&m.pool, double, rows);
  UNIT_REQUIRE(!m.pool.exhausted);
  for (panta_index row = 0, next = 0; row < rows; start[++row] = next) {
    column[next++] = row;
    for (int axis = 0, stride = 1; axis < dim; axis++, stride *= side)
      for (int step = -1; step <= 1; step += 2)
        if (row / stride % side + step >= 0 && row / stride % side + step < side) {
          column[next] = row + step * stride;
          value[next++] = -1;
        }
    value[start[row]] = mass + (next - start[row] - 1);
    m.x[row] = unit_random(-1, 1);
  }
  m.matrix =
      (panta_csr){.dim = dim, .rows = rows, .start = start, .column = column, .value = value};
  multiply(&m.matrix, m.x, m.b);
  return m;
}

static panta_preconditioner *build(panta_linear_method method, const model *m) {
  panta_preconditioner *built = NULL;
  panta_error error;
  UNIT_OK(panta_preconditioner_build(&built, method, &m->matrix, &error), &error);
  return built;
}

/* The conjugate gradient iterations that cut the residual by 1e-8. */
static int count_iterations(model *m, panta_preconditioner *preconditioner) {
  memcpy(m->r, m->b, m->matrix.rows * sizeof *m->r);
  int iterations = 0;
  double last = INFINITY;
  for (; !(dot(m, m->r, m->r) < 1e-16 * dot(m, m->b, m->b)) && iterations < 100; iterations++) {
    panta_preconditioner_apply(preconditioner, m->r, m->z);
    const double rz = dot(m, m->r, m->z);
    for (panta_index row = 0; row < m->matrix.rows; row++)
      m->direction[row] = m->z[row] + rz / last * m->direction[row];
    multiply(&m->matrix, m->direction, m->product);
    const double length = rz / dot(m, m->direction, m->product);
    for (panta_index row = 0; row < m->matrix.rows; row++)
      m->r[row] -= length * m->product[row];
    last = rz;
  }
  return iterations;
}

UNIT_TEST(cholmod_inverts_the_matrix) {
  for (int dim = 2; dim <= 3; dim++) {
    model m = make_model(dim, 20, 0.01);
    panta_preconditioner *factor = build(PANTA_SOLVE_CHOLMOD, &m);
    panta_preconditioner_apply(factor, m.b, m.z);
    for (panta_index row = 0; row < m.matrix.rows; row++)
      m.r[row] = m.z[row] - m.x[row];
    UNIT_NEAR(sqrt(dot(&m, m.r, m.r)), 0, 1e-11);
    panta_preconditioner_free(factor);
    panta_pool_free(&m.pool);
  }
}

UNIT_TEST(cholmod_refuses_an_indefinite_matrix) {
  model m = make_model(2, 8, -1);
  panta_preconditioner *factor = NULL;
  panta_error error;
  CU_ASSERT_EQUAL(panta_preconditioner_build(&factor, PANTA_SOLVE_CHOLMOD, &m.matrix, &error),
                  PANTA_FAILED);
  UNIT_CONTAINS(error.message, "not positive definite");
  CU_ASSERT_PTR_NULL(factor);
  panta_pool_free(&m.pool);
}

static void check_history_and_threads_do_not_matter(panta_linear_method method, int dim) {
  const int threads = omp_get_max_threads();
  model earlier = make_model(dim, 20, 5), m = make_model(dim, 20, 1e-3);
  omp_set_num_threads(1);
  panta_preconditioner *fresh = build(method, &m);
  panta_preconditioner_apply(fresh, m.b, m.z);
  omp_set_num_threads(3);
  panta_preconditioner *reused = build(method, &earlier);
  panta_preconditioner_apply(reused, earlier.b, earlier.z);
  panta_error error;
  UNIT_OK(panta_preconditioner_build(&reused, method, &m.matrix, &error), &error);
  panta_preconditioner_apply(reused, m.b, m.r);
  CU_ASSERT_EQUAL(omp_get_max_threads(), 3);
  omp_set_num_threads(threads);
  int different = 0;
  for (panta_index row = 0; row < m.matrix.rows; row++)
    different += m.z[row] != m.r[row];
  CU_ASSERT_EQUAL(different, 0);
  panta_preconditioner_free(fresh);
  panta_preconditioner_free(reused);
  panta_pool_free(&earlier.pool);
  panta_pool_free(&m.pool);
}

UNIT_TEST(preconditioners_depend_only_on_the_matrix) {
  for (panta_linear_method method = PANTA_SOLVE_CHOLMOD; method <= PANTA_SOLVE_AMG; method++)
    for (int dim = 2; dim <= 3 && panta_preconditioner_exists(method); dim++)
      check_history_and_threads_do_not_matter(method, dim);
}

/* The large masses make coarsening stall, or never start. */
UNIT_TEST(amg_is_symmetric_and_positive) {
  if (!panta_preconditioner_exists(PANTA_SOLVE_AMG))
    UNIT_SKIP("built without hypre");
  const double masses[] = {1e-4, 0.1, 3, 1000};
  for (int n = 0; n < 16; n++) {
    model m = make_model(2 + n % 2, n / 2 % 2 ? 12 : 2, masses[n / 4]);
    panta_preconditioner *cycle = build(PANTA_SOLVE_AMG, &m);
    panta_preconditioner_apply(cycle, m.b, m.z);
    panta_preconditioner_apply(cycle, m.x, m.r);
    const double bb = dot(&m, m.b, m.z), xx = dot(&m, m.x, m.r);
    CU_ASSERT(bb > 0 && xx > 0);
    UNIT_NEAR(dot(&m, m.x, m.z), dot(&m, m.b, m.r), 1e-10 * sqrt(bb * xx));
    panta_preconditioner_free(cycle);
    panta_pool_free(&m.pool);
  }
}

UNIT_TEST(amg_iterations_hardly_grow_with_the_mesh) {
  if (!panta_preconditioner_exists(PANTA_SOLVE_AMG))
    UNIT_SKIP("built without hypre");
  const int sides[2][2] = {{32, 128}, {12, 32}};
  for (int dim = 2; dim <= 3; dim++) {
    int iterations[2];
    for (int size = 0; size < 2; size++) {
      model m = make_model(dim, sides[dim - 2][size], 1e-10);
      panta_preconditioner *cycle = build(PANTA_SOLVE_AMG, &m);
      iterations[size] = count_iterations(&m, cycle);
      panta_preconditioner_free(cycle);
      panta_pool_free(&m.pool);
    }
    UNIT_NEAR(iterations[1], iterations[0], 3);
    CU_ASSERT(iterations[1] <= 20);
  }
}
