/* The low-Mach debt: b' = (1 - repaid) b + dt (H ((u + u') / 2 - u_transport), grad z). */
#include "kernels/simplex.h"

/* The step's own part. */
BLOCK_KERNEL(assemble_debt) {
  const panta_debt_job *job = context;
  const panta_step *step = job->step;
  const panta_index row = panta_term_row(step->blocks.length);
  EACH_LANES(i, 0, block->elements) {
    const panta_index e = block->first_element + i;
    if (!(sum_of(stream_in(&job->in.star->low_mach[e])) > 0)) {
      EACH_CORNER(a)
        store(&workspace->terms[a * row + i], splat(0));
      continue;
    }
    vector velocity = stream_vector_in(job->in.star->debt_velocity, e);
    EACH_CORNER(a) {
      const panta_index *cell = &step->mesh->element_cell[a][e];
      const lanes factor =
          (1 - step->old_velocity_share) / CORNERS / gather(job->in.next[VAR_RHO], cell);
      velocity = plus(velocity, times(factor, gather_vector(&job->in.next[VAR_U], cell)));
    }
    const vector flux = times(stream_in(&job->in.counted_enthalpy[e]), velocity);
    const simplex s = simplex_after(step, e);
    EACH_CORNER(a)
      store(&workspace->terms[a * row + i], dot(flux, s.normal[a]) * (-1.0 / DIM));
  }
  VARIANT(sum_terms)(&job->out.debt_sums, block, workspace->terms);
}

/* Adds what the step has not repaid. */
RANGE_KERNEL(carry_debt) {
  const panta_debt_job *job = context;
  double *next = job->out.debt_sums.sum;
  EACH_LANES(v, begin, end)
    store(&next[v], load(&next[v]) + (1 - job->step->repaid_share) * load(&job->in.debt[v]));
}
