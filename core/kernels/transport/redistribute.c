/* The redistribution of dilatation. The pressure equation constrains the dilatation theta_c only in
 * its mean theta_v around each vertex, so at low Mach the density would wander. A cell with
 * theta_c < theta_v therefore gives the volume |C| (theta_v - theta_c) / d of its material to that
 * vertex, and the others take the mixture. Each cell takes part with its volume times its low-Mach
 * weight, in the mean as well, so that what is given is taken. In gravity volumes count as they
 * would be at the vertex's height, and the material keeps its entropy on the way. */
#include "kernels/variant.h"
#include "model/gravity.h"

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

/* From vertices to cells: g.dx, and the factor by which the material's density grows. */
typedef struct descent {
  lanes drop, factor;
} descent;

INLINE descent descent_between(lanes vertex_potential, lanes cell_potential, lanes rho_by_p) {
  const lanes drop = vertex_potential - cell_potential;
  return (descent){drop, 1 + compression_by(drop, rho_by_p)};
}

INLINE descent descent_to(const panta_redistribution_job *job, panta_index vertex,
                          const panta_index *cells) {
  const panta_potential *potential = &job->step->potential;
  if (!potential->exists)
    return (descent){splat(0), splat(1)};
  return descent_between(load(&potential->at_vertices[vertex]), gather(potential->at_cells, cells),
                         gather(job->in.rho_by_p, cells));
}

INLINE descent descent_from(const panta_redistribution_job *job, const panta_index *vertices,
                            panta_index cell) {
  const panta_potential *potential = &job->step->potential;
  if (!potential->exists)
    return (descent){splat(0), splat(1)};
  return descent_between(gather(potential->at_vertices, vertices), load(&potential->at_cells[cell]),
                         load(&job->in.rho_by_p[cell]));
}

/* Turns the volume that the vertices are credited with into their mean dilatation. Tells whether
 * any has a cell with weight. */
INLINE bool find_mean(const panta_redistribution_job *job, panta_index i) {
  const panta_sliced *table = job->step->vertex_cells;
  double *mean = &job->out.vertex->dilatation[i];
  lanes sum = DIM * load(mean), total = splat(0);
  EACH_ENTRY(n, table, i) {
    const panta_index *cells = &table->index[n];
    const lanes volume = weighted_volume(job, cells) * descent_to(job, i, cells).factor;
    sum += if_weighted(volume, volume * gather(job->in.dilatation, cells));
    total += if_weighted(volume, volume);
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
    given += if_weighted(volume, donated * descent_to(job, i, cells).factor);
    for (int v = 0; v < count; v++)
      mixture[v] += if_weighted(volume, donated * q[v]);
  }
  store(&vertex->given[i], given * (1.0 / DIM));
  for (int v = 0; v < count; v++)
    store(&vertex->donated[v][i], if_weighted(given, mixture[v] / given));
}

/* What the cells take sinks to them, and what they give rises. The vertex gets the work itself,
 * since it is the vertex's pressure that must match the cells' new density. */
INLINE lanes work_of_exchange(const panta_redistribution_job *job, panta_index i) {
  const panta_redistribution *vertex = job->out.vertex;
  const panta_sliced *table = job->step->vertex_cells;
  const lanes mean = load(&vertex->dilatation[i]), mixture = load(&vertex->donated[VAR_RHO][i]);
  lanes work = splat(0);
  EACH_ENTRY(n, table, i) {
    const panta_index *cells = &table->index[n];
    const descent way = descent_to(job, i, cells);
    const lanes volume = weighted_volume(job, cells);
    const lanes gained = exchanged(gather(job->in.dilatation, cells) - mean, way.factor * mixture,
                                   gather(job->in.now->cell[VAR_RHO], cells));
    work += if_weighted(volume, volume * gained * way.drop);
  }
  return work * (1.0 / DIM);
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
      const lanes factor = descent_from(job, vertex, c).factor;
      for (int v = 0; v < count; v++)
        change[v] += exchanged(taken, factor * gather(at->donated[v], vertex), own[v]);
    }
    for (int v = 0; v < count; v++)
      store(&job->out.cell[v][c],
            load(&job->out.cell[v][c]) + if_weighted(weight, weight * change[v]));
  }
}

RANGE_KERNEL(collect_at_vertices) {
  const panta_redistribution_job *job = context;
  EACH_LANES(i, begin, end) {
    const bool has_weight = find_mean(job, i);
    if (has_weight)
      find_mixture(job, i, VAR_A);
    for (int v = 0; !has_weight && v < VAR_A; v++)
      store(&job->out.vertex->donated[v][i], splat(0));
    if (job->step->potential.exists)
      store(&job->out.vertex->work[i], work_of_exchange(job, i));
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
