/* From the pressure to the cells: its gradient, and the correction of the momentum. */
#include "kernels/pressure/gradient.h"

#include "kernels/simplex.h"
#include "model/pressure.h"

RANGE_KERNEL(differentiate_pressure) {
  const panta_differentiation_job *job = context;
  const panta_step *step = job->step;
  EACH_LANES(e, begin, end) {
    simplex s = simplex_after(step, e);
    const lanes factor = 1 / s.volume;
    if (job->in.at_mid_step)
      s = simplex_of(offsets_at(step, e, 0.5));
    vector gradient = integrated_gradient(&s, gather_at_corners(step, job->in.p, e));
    if (job->in.remainder)
      gradient =
          plus(gradient, integrated_gradient(&s, gather_at_corners(step, job->in.remainder, e)));
    store_packed_vectors(job->out.element_gradient, e, times(factor, gradient));
  }
}

INLINE void renew_gradient(const panta_gradient_job *job, panta_index begin, panta_index end,
                           bool corrects) {
  const panta_step *step = job->step;
  _Alignas(64) double gradient[DIM][CHUNK];
  const double dt = step->moves ? step->dt : step->scheme.theta * step->dt;
  panta_index face = panta_cell_boundary_face(step->mesh, begin);
  for (panta_index first = begin; first < end; first += CHUNK) {
    const entry_chunk chunk = {.count = end - first < CHUNK ? end - first : CHUNK, .cell = first};
    average_gradients(step, &chunk, job->in.element_gradient, gradient);
    if (step->has_body_force && !job->in.is_plain)
      subtract_force(&chunk, job->in.body_force, gradient);
    if (!job->in.is_plain)
      face = remove_reactions(step, job->out.boundary, &chunk, face, step->mesh->boundary_faces,
                              gradient);
    EACH_LANES(i, 0, chunk.count) {
      if (corrects)
        store_vector(job->out.momentum, first + i,
                     corrected_momentum(step->pace ? dt * load(&step->pace[first + i]) : splat(dt),
                                        stream_vector_in(job->out.momentum, first + i),
                                        chunk_vector(gradient, i),
                                        stream_vector_in(job->out.gradient, first + i)));
      if (!corrects || !step->moves)
        stream_vector_out(job->out.gradient, first + i, chunk_vector(gradient, i));
    }
  }
}

/* The cells' gradient, from the elements'. */
RANGE_KERNEL(average_gradient) {
  renew_gradient(context, begin, end, false);
}

/* The new momentum, from the gradient's change. On a fixed mesh that is the new pressure's
 * gradient, which counts theta times and is kept; on a moving mesh it is that of p_theta. */
RANGE_KERNEL(correct_momentum) {
  renew_gradient(context, begin, end, true);
}
