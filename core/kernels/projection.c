/* The lumped L2 projection: each cell shares itself among its face's vertices. */
#include "kernels/packed_vectors.h"

RANGE_KERNEL(project_to_vertices) {
  const panta_projection *job = context;
  const panta_sliced *table = job->flow->vertex_cells;
  const panta_geometry *geometry = &job->flow->after;
  EACH_LANES(i, begin, end) {
    lanes sum = splat(0);
    EACH_ENTRY(n, table, i) {
      const lanes volume = gather(geometry->cell_volume, &table->index[n]);
      sum += choose(volume > 0, volume * gather(job->at_cells, &table->index[n]), splat(0));
    }
    store(&job->at_vertices[i], sum / (DIM * load(&geometry->vertex_mass[i])));
  }
}

/* |C| (u + dt/2 (g - grad p / rho)): particles then circle a vortex without spiralling out. */
RANGE_KERNEL(weigh_mid_step_velocity) {
  const panta_flow *flow = context;
  EACH_LANES(c, begin, end) {
    const vector acceleration =
        minus(uniform_vector(flow->gravity), times(1 / stream_in(&flow->now.cell[VAR_RHO][c]),
                                                   stream_vector_in(flow->gradient, c)));
    vector weighted =
        times(stream_in(&flow->after.cell_volume[c]),
              plus(stream_vector_in(flow->velocity, c), scaled(0.5 * flow->dt, acceleration)));
    EACH_AXIS(k)
      weighted.at[k] = keep_first(weighted.at[k], end - c);
    store_packed_vectors(flow->weighted_velocity, c, weighted);
  }
}

RANGE_KERNEL(project_velocity) {
  const panta_flow *flow = context;
  const panta_sliced table = *flow->vertex_cells;
  EACH_LANES(i, begin, end) {
    vector sum = zero_vector();
    EACH_ENTRY(n, &table, i) {
      LOOK_AHEAD(&table.index[n + 256]);
      look_ahead_at_vectors(flow->weighted_velocity, table.index[n]);
      sum = plus(sum, gather_packed_vectors(flow->weighted_velocity, &table.index[n], 1));
    }
    stream_vector_out(flow->material_velocity, i,
                      times(1 / (DIM * stream_in(&flow->after.vertex_mass[i])), sum));
  }
}
