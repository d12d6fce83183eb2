/* From the pressure to the cells: its gradient, and the correction of the momentum. */
#include "kernels/gradient.h"

#include "kernels/simplex.h"

/* The P1 gradient of `push`. On a moving mesh the force is that of mid-step, spread over the new
 * volume. */
RANGE_KERNEL(differentiate_pressure) {
  const panta_flow *flow = context;
  EACH_LANES(e, begin, end) {
    simplex s = simplex_after(flow, e);
    const lanes factor = 1 / s.volume;
    if (flow->pushes_at_mid_step)
      s = simplex_of(offsets_at(flow, e, 0.5));
    store_packed_vectors(
        flow->element_gradient, e,
        times(factor, integrated_gradient(&s, gather_at_corners(flow, flow->push, e))));
  }
}

INLINE void renew_gradient(const panta_flow *flow, panta_index begin, panta_index end,
                           bool corrects) {
  _Alignas(64) double gradient[DIM][CHUNK];
  const double dt = flow->moves ? flow->dt : flow->theta * flow->dt;
  panta_index face = panta_cell_boundary_face(flow->mesh, begin);
  for (panta_index first = begin; first < end; first += CHUNK) {
    const entry_chunk chunk = {.count = end - first < CHUNK ? end - first : CHUNK, .cell = first};
    average_gradients(flow, &chunk, gradient, flow->roughness ? &flow->roughness[first] : NULL);
    face = bear_gradient(flow, &chunk, face, flow->mesh->boundary_faces, gradient);
    EACH_LANES(i, 0, chunk.count) {
      double *const *momentum = &flow->next.cell[VAR_U];
      if (corrects)
        store_vector(momentum, first + i,
                     corrected_momentum(dt, stream_vector_in(momentum, first + i),
                                        chunk_vector(gradient, i),
                                        stream_vector_in(flow->gradient, first + i)));
      if (!corrects || !flow->moves)
        stream_vector_out(flow->gradient, first + i, chunk_vector(gradient, i));
    }
  }
}

/* The cells' gradient, from the elements'. */
RANGE_KERNEL(average_gradient) {
  renew_gradient(context, begin, end, false);
}

/* The new momentum, from the gradient's change. On a fixed mesh that is the new pressure's
 * gradient, which counts theta times and is kept; on a moving mesh it is that of the latest push.
 */
RANGE_KERNEL(correct_momentum) {
  renew_gradient(context, begin, end, true);
}
