/* At low Mach the density must be compressed only as the pressure equation sees it, vertex by
 * vertex. So the cells around each vertex trade material until their dilatations agree. */
#include "kernels/variant.h"

/* rho, momentum, and the energy that travels with them */
INLINE void traded_values(const panta_flow *flow, const panta_index *cells, panta_index first,
                          lanes q[VAR_A]) {
  for (int v = 0; v < VAR_A; v++)
    q[v] = cells ? gather(flow->now.cell[v], cells) : load(&flow->now.cell[v][first]);
  if (flow->energy_by_rho)
    q[VAR_ENERGY] += q[VAR_RHO] * (cells ? gather(flow->energy_by_rho, cells)
                                         : load(&flow->energy_by_rho[first]));
}

/* Adds up each vertex's mean dilatation, and finds the mean state of what its over-compressed cells
 * give. */
RANGE_KERNEL(pool_at_vertices) {
  const panta_flow *flow = context;
  const panta_sliced *table = flow->vertex_cells;
  const double *dilatation = flow->transported[flow->layout.count];
  EACH_LANES(i, begin, end) {
    lanes mean = splat(0), given = splat(0), pool[VAR_A] = {0};
    EACH_ENTRY(n, table, i)
      mean +=
          gather(flow->after.cell_volume, &table->index[n]) * gather(dilatation, &table->index[n]);
    mean = load(&flow->vertex_dilatation[i]) + mean / (DIM * load(&flow->after.vertex_mass[i]));
    EACH_ENTRY(n, table, i) {
      const panta_index *cells = &table->index[n];
      const lanes volume = gather(flow->after.cell_volume, cells);
      /* The least gift defines the pool where no cell has any to make. */
      const lanes gift = volume * larger(mean - gather(dilatation, cells), splat(1e-40));
      lanes q[VAR_A];
      traded_values(flow, cells, 0, q);
      given += gift;
      for (int v = 0; v < VAR_A; v++)
        pool[v] += choose(volume > 0, gift * q[v], splat(0));
    }
    store(&flow->vertex_dilatation[i], mean);
    for (int v = 0; v < VAR_A; v++)
      store(&flow->pool[v][i], pool[v] / given);
  }
}

RANGE_KERNEL(trade_with_pools) {
  const panta_flow *flow = context;
  EACH_LANES(c, begin, end) {
    const lanes dilatation = load(&flow->transported[flow->layout.count][c]);
    lanes own[VAR_A], change[VAR_A] = {0};
    traded_values(flow, NULL, c, own);
    EACH_AXIS(j) {
      const panta_index *vertex = &flow->cell_vertex[j][c];
      const lanes taken = dilatation - gather(flow->vertex_dilatation, vertex);
      for (int v = 0; v < VAR_A; v++)
        change[v] += taken * choose(taken > 0, gather(flow->pool[v], vertex), own[v]);
    }
    for (int v = 0; v < VAR_A; v++)
      store(&flow->transported[v][c],
            load(&flow->transported[v][c]) + flow->low_mach / DIM * change[v]);
  }
}
