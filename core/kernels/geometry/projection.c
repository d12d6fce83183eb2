/* The lumped L2 projection: each cell shares itself among its face's vertices. */
#include "kernels/packed_vectors.h"

RANGE_KERNEL(project_to_vertices) {
  const panta_projection_job *job = context;
  const panta_sliced *table = job->step->vertex_cells;
  const panta_geometry *geometry = &job->step->after;
  EACH_LANES(i, begin, end) {
    lanes sum = splat(0);
    EACH_ENTRY(n, table, i) {
      const lanes volume = gather(geometry->cell_volume, &table->index[n]);
      sum += choose(volume > 0, volume * gather(job->in.at_cells, &table->index[n]), splat(0));
    }
    store(&job->out.at_vertices[i], sum / (DIM * load(&geometry->vertex_mass[i])));
  }
}

/* u + dt/2 (g - grad p / rho): particles then circle a vortex without spiralling out. The weight is
 * 1 / |C|, so that a vertex follows the cells that it is about to crush. */
RANGE_KERNEL(weigh_mid_step_velocity) {
  const panta_material_velocity_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(c, begin, end) {
    const vector acceleration =
        minus(source_acceleration(step, c), times(1 / stream_in(&job->in.rho[c]),
                                                  stream_vector_in(job->in.pressure_gradient, c)));
    const lanes weight = keep_first(1 / stream_in(&step->after.cell_volume[c]), end - c);
    vector weighted = times(
        weight, plus(stream_vector_in(job->in.velocity, c), scaled(0.5 * step->dt, acceleration)));
    stream_out(&job->out.weight[c], weight);
    EACH_AXIS(k)
      weighted.at[k] = keep_first(weighted.at[k], end - c);
    store_packed_vectors(job->out.weighted, c, weighted);
  }
}

RANGE_KERNEL(project_velocity) {
  const panta_material_velocity_job *job = context;
  const panta_step *step = job->step;
  const panta_sliced table = *step->vertex_cells;
  EACH_LANES(i, begin, end) {
    vector sum = zero_vector();
    lanes weight = splat(0);
    EACH_ENTRY(n, &table, i) {
      LOOK_AHEAD(&table.index[n + 2 * PANTA_LOOK_AHEAD]);
      look_ahead_at_vectors(job->out.weighted, table.index[n]);
      sum = plus(sum, gather_packed_vectors(job->out.weighted, &table.index[n], 1));
      weight += gather(job->out.weight, &table.index[n]);
    }
    stream_vector_out(job->out.at_vertices, i, times(1 / weight, sum));
  }
}
