#include "kernels/variant.h"

INLINE const panta_local *sum_slice(const double *terms, const panta_local *term, int width,
                                    double *to) {
  lanes sum[PANTA_GROUP / LANES];
  EACH_OF(part, PANTA_GROUP / LANES)
    sum[part] = gather_places(terms, &term[part * LANES]);
  EACH_GROUP(n, PANTA_GROUP, PANTA_GROUP * (size_t)width)
    EACH_OF(part, PANTA_GROUP / LANES)
      sum[part] += gather_places(terms, &term[n + part * LANES]);
  EACH_OF(part, PANTA_GROUP / LANES)
    store(&to[part * LANES], sum[part]);
  return term + PANTA_GROUP * (size_t)width;
}

void VARIANT(sum_terms)(const panta_sums *sums, const panta_block *block, const double *terms) {
  const panta_block_sums part = sums->plan->block[block->number];
  double *const sum = sums->sum, *spill = &sums->spill[part.first_spill];
  const panta_local *term = part.term;
  for (panta_index n = 0; n < part.direct; n++) {
    __builtin_prefetch(term + 64 * PANTA_GROUP);
    LOOK_AHEAD(&part.slice[n]);
    __builtin_prefetch(&sum[part.slice[n + PANTA_GROUP - 1].first_sum]);
    term = sum_slice(terms, term, part.slice[n].width, &sum[part.slice[n].first_sum]);
  }
  for (panta_index n = part.direct; n < part.slices; n++, spill += PANTA_GROUP) {
    __builtin_prefetch(term + 64 * PANTA_GROUP);
    LOOK_AHEAD(spill);
    term = sum_slice(terms, term, part.slice[n].width, spill);
  }
}

/* Adds in what the blocks spilled. A range takes all spills of the sums that begin in it. */
RANGE_KERNEL(add_spills) {
  const panta_sums *sums = context;
  const panta_spill *spill = sums->plan->spill;
  while (begin > 0 && begin < end && spill[begin].first_sum == spill[begin - 1].first_sum)
    begin++;
  while (begin < end && end < sums->plan->spills &&
         spill[end].first_sum == spill[end - 1].first_sum)
    end++;
  for (panta_index n = begin; n < end; n++)
    EACH_LANES(i, 0, PANTA_GROUP) {
      double *sum = &sums->sum[spill[n].first_sum + i];
      store(sum, load(sum) + load(&sums->spill[spill[n].place + i]));
    }
}

#if USES_VICINITIES
/* Arrays have room for one more group, so a vicinity that far ahead can be read. */
INLINE void look_ahead_at_vicinity(const panta_vicinity *vicinity, const double *x) {
  __builtin_prefetch(vicinity + 4 * PANTA_GROUP);
  EACH_OF(n, 2)
    __builtin_prefetch(&x[vicinity[PANTA_GROUP].other[n]]);
}
#endif

INLINE void look_ahead_at_weights(const panta_system *system, size_t entry) {
  __builtin_prefetch(&system->weight[entry + 48 * PANTA_GROUP]);
}

/* In differences, so that a constant meets the mass alone, however small that is. */
INLINE lanes matrix_times(const panta_system *system, const panta_sliced *pattern, const double *x,
                          panta_index i) {
  const lanes own = stream_in(&x[i]);
  lanes sum = stream_in(&system->mass[i]) * own;
#if USES_VICINITIES
  const panta_vicinity *vicinity = &pattern->vicinity[(uint32_t)i / PANTA_GROUP];
  look_ahead_at_vicinity(vicinity, x);
  if (__builtin_expect(vicinity->partner != PANTA_NO_VICINITY, true)) {
    const lanes near[4] = {own, load(&x[vicinity->partner]), gather(x, vicinity->other),
                           gather(x, &vicinity->other[LANES])};
    __builtin_prefetch(&pattern->pick[pattern->start[(uint32_t)i / PANTA_GROUP] + 1024]);
    EACH_ENTRY(n, pattern, i) {
      look_ahead_at_weights(system, n);
      sum += load(&system->weight[n]) * (own - pick_from_four(near, &pattern->pick[n]));
    }
    return sum;
  }
#endif
  EACH_ENTRY(n, pattern, i)
    sum += load(&system->weight[n]) * (own - gather(x, &pattern->index[n]));
  return sum;
}

/* r = b - A x on the free rows. Sums r.r / diagonal, the mass's share of the diagonal, the rows,
 * and b.b / diagonal. */
RANGE_KERNEL(start_residual) {
  const panta_system system = *(const panta_system *)context;
  lanes norm = splat(0), stiffness = splat(0), source = splat(0);
  EACH_LANES(i, begin, end) {
    const lanes mass = stream_in(&system.mass[i]), is_free = stream_in(&system.is_free[i]);
    lanes diagonal = mass;
    EACH_ENTRY(n, system.neighbours, i) {
      look_ahead_at_weights(&system, n);
      diagonal += load(&system.weight[n]);
    }
    const lanes inverse = keep_first(1 / diagonal, end - i);
    const lanes b = keep_first(is_free * stream_in(&system.rhs[i]), end - i);
    const lanes r =
        system.starts_at_zero
            ? b
            : b - keep_first(is_free * matrix_times(&system, system.neighbours, system.x, i),
                             end - i);
    stream_out(&system.inverse_diagonal[i], keep_first(is_free * inverse, end - i));
    stream_out(&system.residual[i], r);
    norm += inverse * r * r;
    source += inverse * b * b;
    stiffness += keep_first(mass * inverse, end - i);
  }
  tally->sum[0] = sum_of(norm);
  tally->sum[1] = sum_of(stiffness);
  tally->sum[2] = end - begin;
  tally->sum[3] = sum_of(source);
}

/* q = A d. Sums d.q. */
RANGE_KERNEL(apply_matrix) {
  const panta_system system = *(const panta_system *)context;
  const panta_sliced pattern = *system.neighbours;
  lanes curvature = splat(0);
  EACH_LANES(i, begin, end) {
    const lanes q = keep_first(matrix_times(&system, &pattern, system.direction, i), end - i);
    stream_out(&system.image[i], q);
    curvature += q * load(&system.direction[i]);
  }
  tally->sum[0] = sum_of(curvature);
}

/* r -= alpha q on the free rows. Sums r.r / diagonal. */
RANGE_KERNEL(reduce_residual) {
  const panta_system system = *(const panta_system *)context;
  lanes norm = splat(0);
  EACH_LANES(i, begin, end) {
    const lanes inverse = load(&system.inverse_diagonal[i]);
    const lanes r = choose(inverse == 0, splat(0),
                           load(&system.residual[i]) - system.alpha * load(&system.image[i]));
    store(&system.residual[i], r);
    norm += inverse * r * r;
  }
  tally->sum[0] = sum_of(norm);
}

/* x += alpha d */
RANGE_KERNEL(take_step) {
  const panta_system system = *(const panta_system *)context;
  EACH_LANES(i, begin, end)
    store(&system.x[i], load(&system.x[i]) + system.alpha * load(&system.direction[i]));
}

/* Takes the step along the last direction, unless beta is 0. Then d = z + beta d, with z the
 * preconditioned residual. */
RANGE_KERNEL(turn_direction) {
  const panta_system system = *(const panta_system *)context;
  EACH_LANES(i, begin, end) {
    const lanes inverse = load(&system.inverse_diagonal[i]);
    lanes d = system.is_preconditioned ? choose(inverse == 0, splat(0), load(&system.image[i]))
                                       : inverse * load(&system.residual[i]);
    if (system.beta != 0) {
      const lanes last = load(&system.direction[i]);
      store(&system.x[i], load(&system.x[i]) + system.alpha * last);
      d += system.beta * last;
    }
    store(&system.direction[i], d);
  }
}

/* Sums r.z, under a strong preconditioner. */
RANGE_KERNEL(weigh_residual) {
  const panta_system *system = context;
  lanes norm = splat(0);
  EACH_LANES(i, begin, end)
    norm += keep_first(load(&system->residual[i]) * load(&system->image[i]), end - i);
  tally->sum[0] = sum_of(norm);
}
