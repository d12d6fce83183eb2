#include "kernels/variant.h"

RANGE_KERNEL(sum_rows) {
  const panta_row_sums *job = context;
  EACH_LANES(i, begin, end) {
    lanes sum = splat(0);
    EACH_ENTRY(n, job->table, i) {
      LOOK_AHEAD(&job->terms[job->table->index[n]]);
      sum += gather(job->terms, &job->table->index[n]);
    }
    store(&job->sum[i], sum);
  }
}

/* In differences, so that a constant meets the mass alone, however small that is. */
INLINE lanes matrix_times(const panta_system *system, const double *x, panta_index i) {
  const lanes own = load(&x[i]);
  lanes sum = load(&system->mass[i]) * own;
  EACH_ENTRY(n, system->neighbours, i)
    sum += load(&system->weight[n]) * (own - gather(x, &system->neighbours->index[n]));
  return sum;
}

/* r = b - A x on the free rows, and z = r / diagonal. Sums r.z, the mass's share of the diagonal,
 * the rows, and b.b / diagonal. */
RANGE_KERNEL(start_residual) {
  const panta_system *system = context;
  lanes norm = splat(0), stiffness = splat(0), source = splat(0);
  EACH_LANES(i, begin, end) {
    lanes diagonal = load(&system->mass[i]);
    EACH_ENTRY(n, system->neighbours, i)
      diagonal += load(&system->weight[n]);
    const lanes inverse = keep_first(1 / diagonal, end - i);
    const lanes r = keep_first(load(&system->is_free[i]) *
                                   (load(&system->rhs[i]) - matrix_times(system, system->x, i)),
                               end - i);
    store(&system->inverse_diagonal[i], inverse);
    store(&system->residual[i], r);
    store(&system->preconditioned[i], inverse * r);
    norm += inverse * r * r;
    const lanes b = keep_first(load(&system->is_free[i]) * load(&system->rhs[i]), end - i);
    source += inverse * b * b;
    stiffness += keep_first(load(&system->mass[i]) * inverse, end - i);
  }
  tally->sum[0] = sum_of(norm);
  tally->sum[1] = sum_of(stiffness);
  tally->sum[2] = end - begin;
  tally->sum[3] = sum_of(source);
}

/* q = A d on the free rows. Sums d.q. */
RANGE_KERNEL(apply_matrix) {
  const panta_system *system = context;
  lanes curvature = splat(0);
  EACH_LANES(i, begin, end) {
    const lanes q =
        keep_first(load(&system->is_free[i]) * matrix_times(system, system->direction, i), end - i);
    store(&system->image[i], q);
    curvature += q * load(&system->direction[i]);
  }
  tally->sum[0] = sum_of(curvature);
}

/* x += alpha d, r -= alpha q, z = r / diagonal. Sums r.z. */
RANGE_KERNEL(take_step) {
  const panta_system *system = context;
  lanes norm = splat(0);
  EACH_LANES(i, begin, end) {
    const lanes r = load(&system->residual[i]) - system->alpha * load(&system->image[i]);
    const lanes z = load(&system->inverse_diagonal[i]) * r;
    store(&system->x[i], load(&system->x[i]) + system->alpha * load(&system->direction[i]));
    store(&system->residual[i], r);
    store(&system->preconditioned[i], z);
    norm += r * z;
  }
  tally->sum[0] = sum_of(norm);
}

/* d = z + beta d */
RANGE_KERNEL(turn_direction) {
  const panta_system *system = context;
  EACH_LANES(i, begin, end) {
    const lanes z = load(&system->is_free[i]) * load(&system->preconditioned[i]);
    store(&system->direction[i],
          system->beta == 0 ? z : z + system->beta * load(&system->direction[i]));
  }
}

/* Sums r.z. */
RANGE_KERNEL(weigh_residual) {
  const panta_system *system = context;
  lanes norm = splat(0);
  EACH_LANES(i, begin, end)
    norm += load(&system->residual[i]) * load(&system->preconditioned[i]);
  tally->sum[0] = sum_of(norm);
}
