#include "kernels/variant.h"
#include "model/relaxation.h"
#include "model/rotation.h"

/* Over one relaxation time, det A returns to rho/rho0 and A's rotation passes to the quaternion.
 * Both vanish as tau1 grows, so the elastic solid is the limit. */
INLINE tensor tidy_distortion(const panta_flow *flow, panta_index c, tensor A) {
  double *const *turn = &flow->next.cell[flow->layout.turn];
  const double part = flow->dt / (flow->dt + flow->material.tau1);
  const lanes volume = determinant(A), inverse_stretch = inverse_cube_root(volume);
  const lanes excess =
      inverse_cube_root(volume * flow->material.rho0 / load(&flow->next.cell[VAR_RHO][c])) - 1;
  const quaternion taken = part_of_rotation(A, volume * inverse_stretch * inverse_stretch, part);

  quaternion q = {.scalar = load(&turn[0][c])};
  for (int k = 0; k < AXIALS; k++)
    q.vector[FIRST_AXIAL + k] = load(&turn[1 + k][c]);
  q = normalised(composed(q, taken));
  store(&turn[0][c], q.scalar);
  for (int k = 0; k < AXIALS; k++)
    store(&turn[1 + k][c], q.vector[FIRST_AXIAL + k]);
  return product(transposed(rotation(taken)), add_multiple(A, part * excess, A));
}

/* Applies the stiff sources to the transported A and J, and sums up the energy that they hold. */
RANGE_KERNEL(relax) {
  const panta_flow *flow = context;
  const panta_material *material = &flow->material;
  double *const *next = flow->next.cell;
  EACH_LANES(c, begin, end) {
    tensor A = load_tensor(&next[VAR_A], c);
    vector J = load_vector(&next[VAR_J], c);
    lanes w[PANTA_MAX_VARIABLES];
    if (isfinite(material->tau1)) {
      A = integrate_distortion(material, load_tensor(&flow->now.cell[VAR_A], c), A, flow->dt);
      A = tidy_distortion(flow, c, A);
      tensor_to(w, A);
      for (int n = 0; n < TENSOR_SIZE; n++)
        store(&next[VAR_A + n][c], w[n]);
    }
    if (isfinite(material->tau2)) {
      const lanes rate =
          impulse_decay_rate(material, load(&flow->now.cell[VAR_RHO][c]), load(&flow->T[c]));
      J = integrate_impulse(load_vector(&flow->now.cell[VAR_J], c), J, flow->dt * rate);
      store_vector(&next[VAR_J], c, J);
    }
    for (int v = VAR_OPTIONAL; v < flow->layout.count; v++)
      w[v] = load(&next[v][c]);
    store(&flow->stored_energy[c],
          load(&next[VAR_RHO][c]) *
              (stored_energy(material, gram(A), J) + cleaning_energy(material, &flow->layout, w)));
  }
}
