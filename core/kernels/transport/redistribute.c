/* The redistribution of dilatation. The pressure equation constrains the dilatation theta_c only in
 * its mean theta_v around each vertex, so at low Mach the density would wander. A cell with
 * theta_c < theta_v therefore gives the volume |C| (theta_v - theta_c) / d of its material to that
 * vertex, and the others take the mixture. Each cell takes part with its volume times its low-Mach
 * weight, in the mean as well, so that what is given is taken. */
#include "kernels/variant.h"

/* rho, momentum, and the energy that travels with them; or, if `count` is 1, a scalar's rho Y. */
INLINE void material_of(const panta_redistribution_job *job, const panta_index *cells,
                        panta_index first, int count, lanes q[VAR_A]) {
  double *const *now = job->in.now->cell;
  for (int v = 0; v < count; v++)
    q[v] = cells ? gather(now[v], cells) : load(&now[v][first]);
  if (count == VAR_A && !job->step->thermodynamics.is_linear)
    q[VAR_ENERGY] += q[VAR_RHO] * (cells ? gather(job->in.energy_by_rho, cells)
                                         : load(&job->in.energy_by_rho[first]));
}

/* The dilatation of a cell without weight may be undefined. */
INLINE lanes if_weighted(lanes weight, lanes value) {
  return choose(weight > 0, value, splat(0));
}

INLINE lanes weighted_volume(const panta_redistribution_job *job, const panta_index *cells) {
  return gather(job->step->after.cell_volume, cells) * gather(job->in.low_mach, cells);
}

/* Turns the volume that the vertices are credited with into their mean dilatation. Tells whether
 * any has a cell with weight. */
INLINE bool find_mean(const panta_redistribution_job *job, panta_index i) {
  const panta_sliced *table = job->step->vertex_cells;
  double *mean = &job->out.vertex->dilatation[i];
  lanes sum = DIM * load(mean), total = splat(0);
  EACH_ENTRY(n, table, i) {
    const panta_index *cells = &table->index[n];
    const lanes volume = weighted_volume(job, cells);
    sum += if_weighted(volume, volume * gather(job->in.dilatation, cells));
    total += volume;
  }
  store(mean, if_weighted(total, sum / total));
  return sum_of(total) > 0;
}

INLINE void find_mixture(const panta_redistribution_job *job, panta_index i, int count) {
  const panta_redistribution *vertex = job->out.vertex;
  const panta_sliced *table = job->step->vertex_cells;
  const lanes mean = load(&vertex->dilatation[i]);
  lanes given = splat(0), mixture[VAR_A] = {0};
  EACH_ENTRY(n, table, i) {
    const panta_index *cells = &table->index[n];
    const lanes volume = weighted_volume(job, cells);
    const lanes donated = donated_volume(volume, mean, gather(job->in.dilatation, cells));
    lanes q[VAR_A];
    material_of(job, cells, 0, count, q);
    given += if_weighted(volume, donated);
    for (int v = 0; v < count; v++)
      mixture[v] += if_weighted(volume, donated * q[v]);
  }
  for (int v = 0; v < count; v++)
    store(&vertex->donated[v][i], if_weighted(given, mixture[v] / given));
}

INLINE void exchange(const panta_redistribution_job *job, panta_index begin, panta_index end,
                     int count) {
  const panta_redistribution *at = job->out.vertex;
  EACH_LANES(c, begin, end) {
    const lanes weight = load(&job->in.low_mach[c]) * (1.0 / DIM);
    if (sum_of(weight) == 0)
      continue;
    const lanes dilatation = load(&job->in.dilatation[c]);
    lanes own[VAR_A], change[VAR_A] = {0};
    material_of(job, NULL, c, count, own);
    EACH_AXIS(j) {
      const panta_index *vertex = &job->step->cell_vertex[j][c];
      const lanes taken = dilatation - gather(at->dilatation, vertex);
      for (int v = 0; v < count; v++)
        change[v] += exchanged(taken, gather(at->donated[v], vertex), own[v]);
    }
    for (int v = 0; v < count; v++)
      store(&job->out.cell[v][c],
            load(&job->out.cell[v][c]) + if_weighted(weight, weight * change[v]));
  }
}

RANGE_KERNEL(collect_at_vertices) {
  const panta_redistribution_job *job = context;
  EACH_LANES(i, begin, end) {
    if (find_mean(job, i)) {
      find_mixture(job, i, VAR_A);
      continue;
    }
    for (int v = 0; v < VAR_A; v++)
      store(&job->out.vertex->donated[v][i], splat(0));
  }
}

RANGE_KERNEL(redistribute) {
  exchange(context, begin, end, VAR_A);
}

RANGE_KERNEL(collect_scalar) {
  EACH_LANES(i, begin, end)
    find_mixture(context, i, 1);
}

RANGE_KERNEL(redistribute_scalar) {
  exchange(context, begin, end, 1);
}
