/* A passive scalar Y rides on the mass fluxes, by flux-corrected transport (Zalesak 1979): a
 * bounded update of low order, then as much of the second-order correction as makes no new
 * extremum. */
#include "kernels/packed_vectors.h"
#include "kernels/slots.h"

INLINE void store_bounds(const panta_scalar_work *work, panta_index e, corner_values least,
                         corner_values most) {
  EACH_FROM(a, 1, CORNERS) {
    least.at[0] = smaller(least.at[a], least.at[0]);
    most.at[0] = larger(most.at[a], most.at[0]);
  }
  store_pairs(&work->bounds[2 * (size_t)e], least.at[0], most.at[0]);
}

INLINE lanes mass_of(const panta_scalar_job *job, panta_index c) {
  return load(&job->in.rho[c]) * load(&job->step->after.cell_volume[c]);
}

/* Diffusion exchanges the mass -rho D dt n_a.n_b / |K| between two cells: the Crouzeix-Raviart
 * stiffness, with the harmonic mean of rho. It is negative at an obtuse angle. */
INLINE lanes diffusive_exchange(double diffusion, const simplex *s, corner_values rho, int a,
                                int b) {
  return -2 * diffusion * rho.at[a] * rho.at[b] * dot(s->normal[a], s->normal[b]) /
         ((rho.at[a] + rho.at[b]) * s->volume);
}

INLINE lanes passing_mass(const panta_scalar_job *job, int a, int b, panta_index e) {
  return job->step->dt * load(&job->in.mass_flux[panta_pair_number(a, b)][e]);
}

/* What each cell gains at low order, as sum (mass that enters) (its Y - the cell's). Also the
 * element's bounds, and its gradient. */
RANGE_KERNEL(bound_scalar) {
  const panta_scalar_job *job = context;
  const panta_step *step = job->step;
  const panta_scalar_work *work = job->out.work;
  EACH_LANES(e, begin, end) {
    const corner_values Y = gather_at_cells(step, job->in.Y, e);
    const simplex s = simplex_of(load_offsets(job->in.advects ? &step->before : &step->after, e));
    const corner_values rho = job->in.advects ? Y : gather_at_cells(step, job->in.rho, e);
    corner_values gain = {0};
    EACH_PAIR(a, b) {
      const lanes forth = job->in.advects ? passing_mass(job, a, b, e)
                                          : diffusive_exchange(job->in.diffusion, &s, rho, a, b);
      const lanes back = job->in.advects ? -forth : forth;
      gain.at[b] += larger(forth, splat(0)) * (Y.at[a] - Y.at[b]);
      gain.at[a] += larger(back, splat(0)) * (Y.at[b] - Y.at[a]);
    }
    vector gradient = zero_vector();
    EACH_FROM(a, 1, CORNERS)
      gradient = plus(gradient, times(Y.at[a] - Y.at[0], s.normal[a]));
    store_slots(work->gain, e, gain);
    store_bounds(work, e, Y, Y);
    store_packed_vectors(work->element_gradient, e, times(1 / s.volume, gradient));
  }
}

INLINE pack element_bounds(const panta_scalar_job *job, int side, panta_index c) {
  const panta_index *slot = &job->step->mesh->cell_slot[side][c];
#define LANE(n) &job->out.work->bounds[2 * (size_t)panta_slot_element(slot[n])]
  return pairs_at((lane_places){{LANES_EACH(LANE)}});
#undef LANE
}

INLINE void join_bounds(const panta_scalar_job *job, panta_index c) {
  const pack first = element_bounds(job, 0, c), second = element_bounds(job, 1, c);
  store(&job->out.work->least[c], smaller(first.at[0], second.at[0]));
  store(&job->out.work->most[c], larger(first.at[1], second.at[1]));
}

/* The low-order Y, its bounds, and Hancock's predictor dY = dt/2 (rate - (u - V).grad Y). */
RANGE_KERNEL(predict_scalar) {
  const panta_scalar_job *job = context;
  const panta_step *step = job->step;
  const panta_scalar_work *work = job->out.work;
  EACH_LANES(c, begin, end) {
    join_bounds(job, c);
    store(&work->low_order[c],
          load(&job->in.Y[c]) + sum_sides(step, work->gain, c) / mass_of(job, c));
    if (!job->in.advects)
      continue;
    vector side[2], relative = load_vector(job->in.velocity, c);
    EACH_OF(n, 2)
      side[n] = gather_packed_vectors(work->element_gradient, &step->mesh->cell_slot[n][c],
                                      PANTA_MAX_CORNERS);
    const vector gradient =
        plus(side[1], times(load(&step->before.cell_share[c]), minus(side[0], side[1])));
    if (step->moves)
      relative = minus(relative, load_vector(step->ale.node_velocity, c));
    const lanes rate = step->forcing.has_sources ? load(&job->in.rate[c]) : splat(0);
    store_vector(work->gradient, c, gradient);
    const lanes pace = step->pace ? load(&step->pace[c]) : splat(1);
    store(&work->half_step[c], 0.5 * step->dt * pace * (rate - dot(relative, gradient)));
  }
}

typedef struct pair_values {
  lanes at[PAIRS];
} pair_values;

/* The mass flux times the upwind cell's Y on the face at mid-step, less that of the low order. */
INLINE pair_values advective_corrections(const panta_scalar_job *job, panta_index e) {
  const panta_step *step = job->step;
  const corner_vectors r = load_offsets(&step->before, e);
  const corner_values half_step = gather_at_cells(step, job->out.work->half_step, e);
  corner_vectors gradient;
  EACH_CORNER(a)
    gradient.at[a] = gather_vector(job->out.work->gradient, &step->mesh->element_cell[a][e]);
  pair_values correction;
  EACH_PAIR(a, b) {
    const lanes mass = passing_mass(job, a, b, e);
    correction.at[panta_pair_number(a, b)] =
        mass * choose(mass > 0, half_step.at[a] + dot(gradient.at[a], r.at[b]),
                      half_step.at[b] + dot(gradient.at[b], r.at[a]));
  }
  return correction;
}

/* The negative exchanges, which the low order has left out. */
INLINE pair_values diffusive_corrections(const panta_scalar_job *job, panta_index e) {
  const corner_values Y = gather_at_cells(job->step, job->in.Y, e),
                      rho = gather_at_cells(job->step, job->in.rho, e);
  const simplex s = simplex_after(job->step, e);
  pair_values correction;
  EACH_PAIR(a, b)
    correction.at[panta_pair_number(a, b)] =
        smaller(diffusive_exchange(job->in.diffusion, &s, rho, a, b), splat(0)) *
        (Y.at[a] - Y.at[b]);
  return correction;
}

/* The corrections from cell a to cell b, and what they would add to and take from each cell. The
 * bounds widen to the neighbours' neighbours: on an irregular mesh the nearest would clip a linear
 * field. */
RANGE_KERNEL(correct_scalar) {
  const panta_scalar_job *job = context;
  const panta_scalar_work *work = job->out.work;
  EACH_LANES(e, begin, end) {
    const pair_values correction =
        job->in.advects ? advective_corrections(job, e) : diffusive_corrections(job, e);
    corner_values gain = {0}, loss = {0};
    EACH_PAIR(a, b) {
      const lanes amount = correction.at[panta_pair_number(a, b)];
      const lanes forth = larger(amount, splat(0)), back = forth - amount;
      store(&work->correction[panta_pair_number(a, b)][e], amount);
      gain.at[b] += forth, loss.at[a] += forth;
      gain.at[a] += back, loss.at[b] += back;
    }
    store_slots(work->offered, e, gain);
    store_slots(work->demanded, e, loss);
    store_bounds(work, e, gather_at_cells(job->step, work->least, e),
                 gather_at_cells(job->step, work->most, e));
  }
}

/* The share of `wanted` that fits into `room`. */
INLINE lanes admissible_share(lanes room, lanes wanted) {
  room = larger(room, splat(0));
  return choose(wanted > room, room / wanted, splat(1));
}

/* The shares of its gains and of its losses that keep each cell within its bounds. */
RANGE_KERNEL(limit_scalar) {
  const panta_scalar_job *job = context;
  const panta_scalar_work *work = job->out.work;
  EACH_LANES(c, begin, end) {
    join_bounds(job, c);
    const lanes mass = mass_of(job, c), Y = load(&work->low_order[c]);
    store(&work->share[0][c], admissible_share(mass * (load(&work->most[c]) - Y),
                                               sum_sides(job->step, work->offered, c)));
    store(&work->share[1][c], admissible_share(mass * (Y - load(&work->least[c])),
                                               sum_sides(job->step, work->demanded, c)));
  }
}

/* Each correction passes as far as both its cells admit. */
RANGE_KERNEL(sum_scalar_corrections) {
  const panta_scalar_job *job = context;
  const panta_scalar_work *work = job->out.work;
  EACH_LANES(e, begin, end) {
    const corner_values gains = gather_at_cells(job->step, work->share[0], e);
    const corner_values loses = gather_at_cells(job->step, work->share[1], e);
    corner_values gain = {0};
    EACH_PAIR(a, b) {
      const lanes amount = load(&work->correction[panta_pair_number(a, b)][e]);
      const lanes passed = amount * choose(amount > 0, smaller(loses.at[a], gains.at[b]),
                                           smaller(gains.at[a], loses.at[b]));
      gain.at[a] -= passed;
      gain.at[b] += passed;
    }
    store_slots(work->gain, e, gain);
  }
}

RANGE_KERNEL(update_scalar) {
  const panta_scalar_job *job = context;
  EACH_LANES(c, begin, end)
    store(&job->out.Y[c], load(&job->out.work->low_order[c]) +
                              sum_sides(job->step, job->out.work->gain, c) / mass_of(job, c));
}
