/* The redistribution of dilatation. The pressure equation constrains the dilatation theta_c only in
 * its mean theta_v around each vertex, so at low Mach the density would wander. A cell with
 * theta_c < theta_v therefore gives the volume |C| (theta_v - theta_c) / d of its material to that
 * vertex, and the others take the mixture. */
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

/* Finds the mixture. The flow first adds the cells' mean to each vertex's dilatation. */
INLINE void collect(const panta_redistribution_job *job, panta_index begin, panta_index end,
                    int count) {
  const panta_step *step = job->step;
  const panta_redistribution *vertex = job->out.vertex;
  const panta_sliced *table = step->vertex_cells;
  const double *dilatation = job->in.dilatation;
  EACH_LANES(i, begin, end) {
    lanes mean = load(&vertex->dilatation[i]), given = splat(0), mixture[VAR_A] = {0};
    if (count == VAR_A) {
      lanes sum = splat(0);
      EACH_ENTRY(n, table, i)
        sum += gather(step->after.cell_volume, &table->index[n]) *
               gather(dilatation, &table->index[n]);
      mean += sum / (DIM * load(&step->after.vertex_mass[i]));
    }
    EACH_ENTRY(n, table, i) {
      const panta_index *cells = &table->index[n];
      const lanes volume = gather(step->after.cell_volume, cells);
      const lanes donated = donated_volume(volume, mean, gather(dilatation, cells));
      lanes q[VAR_A];
      material_of(job, cells, 0, count, q);
      given += donated;
      for (int v = 0; v < count; v++)
        mixture[v] += choose(volume > 0, donated * q[v], splat(0));
    }
    store(&vertex->dilatation[i], mean);
    for (int v = 0; v < count; v++)
      store(&vertex->donated[v][i], mixture[v] / given);
  }
}

INLINE void exchange(const panta_redistribution_job *job, panta_index begin, panta_index end,
                     int count) {
  const panta_redistribution *at = job->out.vertex;
  EACH_LANES(c, begin, end) {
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
      store(&job->out.cell[v][c], load(&job->out.cell[v][c]) + job->in.low_mach / DIM * change[v]);
  }
}

RANGE_KERNEL(collect_at_vertices) {
  collect(context, begin, end, VAR_A);
}

RANGE_KERNEL(redistribute) {
  exchange(context, begin, end, VAR_A);
}

RANGE_KERNEL(collect_scalar) {
  collect(context, begin, end, 1);
}

RANGE_KERNEL(redistribute_scalar) {
  exchange(context, begin, end, 1);
}
