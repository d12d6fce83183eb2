#include "fem/gmres.h"

#include "base/ranges.h"

#include <math.h>

enum { DEPTH = PANTA_GMRES_DEPTH };

void panta_gmres_allocate(panta_gmres *gmres, panta_pool *pool) {
  for (int n = 0; n <= DEPTH; n++)
    gmres->basis[n] = panta_pool_reserve(pool, (size_t)gmres->length, sizeof(double));
}

/* y = scale y + factor x, if there is an x; then the inner product of y and z, if there is a z. */
typedef struct update {
  const double *weight, *x, *z;
  double *y, scale, factor;
} update;

static void update_range(const void *context, panta_index begin, panta_index end,
                         panta_tally *tally) {
  const update job = *(const update *)context;
  for (panta_index i = begin; job.x && i < end; i++)
    job.y[i] = job.scale * job.y[i] + job.factor * job.x[i];
  double sum[4] = {0};
  for (panta_index i = begin; job.z && i < end; i += 4) /* the padding has no weight */
    for (int k = 0; k < 4; k++)
      sum[k] += job.weight[i + k] * job.y[i + k] * job.z[i + k];
  tally->sum[0] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

static double run(const panta_gmres *gmres, update job) {
  job.weight = gmres->weight;
  return (job.z ? panta_over_domain : panta_over_ranges)(gmres->length, update_range, &job).sum[0];
}

double panta_gmres_norm(const panta_gmres *gmres, const double *vector) {
  return sqrt(run(gmres, (update){.y = (double *)vector, .z = vector}));
}

/* Modified Gram-Schmidt. Fills one column of the Hessenberg matrix. */
static void extend_basis(const panta_gmres *gmres, int n, double *column) {
  double *const *basis = gmres->basis, *next = basis[n + 1];
  gmres->apply(gmres->context, basis[n], next);
  column[0] = run(gmres, (update){.y = next, .z = basis[0]});
  for (int i = 0; i <= n; i++)
    column[i + 1] = run(
        gmres,
        (update){.y = next, .scale = 1, .factor = -column[i], .x = basis[i], .z = basis[i + 1]});
  column[n + 1] = sqrt(column[n + 1]);
}

static void rotate(double *pair, double cosine, double sine) {
  const double first = pair[0];
  pair[0] = cosine * first + sine * pair[1];
  pair[1] = cosine * pair[1] - sine * first;
}

int panta_gmres_correct(const panta_gmres *gmres, double goal, int most, double *x) {
  double *const *basis = gmres->basis;
  double columns[DEPTH][DEPTH + 1], cosine[DEPTH], sine[DEPTH], right[DEPTH + 1] = {0};
  double length = right[0] = panta_gmres_norm(gmres, basis[0]);
  int n = 0;
  for (; n < most && n < DEPTH && fabs(right[n]) > goal; n++) {
    double *column = columns[n];
    run(gmres, (update){.y = basis[n], .factor = 1 / length, .x = basis[n]});
    extend_basis(gmres, n, column);
    length = column[n + 1];
    for (int i = 0; i < n; i++)
      rotate(&column[i], cosine[i], sine[i]);
    const double radius = hypot(column[n], length);
    cosine[n] = column[n] / radius;
    sine[n] = length / radius;
    column[n] = radius;
    rotate(&right[n], cosine[n], sine[n]);
  }
  for (int i = n - 1; i >= 0; i--) {
    right[i] /= columns[i][i];
    for (int k = 0; k < i; k++)
      right[k] -= columns[i][k] * right[i];
    run(gmres, (update){.y = x, .scale = 1, .factor = -right[i], .x = basis[i]});
  }
  return n;
}
