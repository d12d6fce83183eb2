/* The Crouzeix-Raviart stiffness of a scalar: K_ab = kappa n_a.n_b / |K|. */
#include "kernels/slots.h"

/* What each of an element's cells gains: -kappa grad x . n_a. */
RANGE_KERNEL(conduct) {
  const panta_diffusion_job *job = context;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(job->step, e);
    const corner_values x = gather_at_cells(job->step, job->in.x[0], e);
    vector flux = zero_vector();
    EACH_FROM(a, 1, CORNERS)
      flux = plus(flux, times(x.at[0] - x.at[a], s.normal[a]));
    flux = times(load(&job->in.coefficient[e]) / s.volume, flux);
    corner_values gain;
    EACH_CORNER(a)
      gain.at[a] = dot(flux, s.normal[a]);
    store_slots(job->out.slots[0], e, gain);
  }
}

/* Each element's part in the diagonal. */
RANGE_KERNEL(weigh_diagonal) {
  const panta_diffusion_job *job = context;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(job->step, e);
    const lanes factor = load(&job->in.coefficient[e]) / s.volume;
    corner_values diagonal;
    EACH_CORNER(a)
      diagonal.at[a] = factor * dot(s.normal[a], s.normal[a]);
    store_slots(job->out.slots[0], e, diagonal);
  }
}

RANGE_KERNEL(sum_slots) {
  const panta_diffusion_job *job = context;
  for (int k = 0; k < job->in.components; k++)
    EACH_LANES(c, begin, end)
      store(&job->out.sum[k][c], sum_sides(job->step, job->out.slots[k], c));
}

RANGE_KERNEL(measure_bypass) {
  const panta_bypass_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(e, begin, end) {
    const simplex s = simplex_after(step, e);
    const vector own =
        times(1 / s.volume, integrated_gradient(&s, gather_at_corners(step, job->in.change, e)));
    vector sum = zero_vector();
    EACH_CORNER(a) {
      const panta_index *cell = &step->mesh->element_cell[a][e];
      const lanes pace = step->pace ? gather(step->pace, cell) : splat(1);
      sum = plus(sum, times(pace / gather(job->in.rho, cell),
                            minus(gather_vector(job->in.gradient, cell), own)));
    }
    store_vector(job->out.bypass, e, scaled(1.0 / CORNERS, sum));
  }
}
