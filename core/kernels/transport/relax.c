#include "kernels/variant.h"
#include "model/relaxation.h"
#include "model/rotation.h"

/* A (rho / (rho0 det A))^(1/3) has the determinant rho / rho0. This goes `part` of the way. */
INLINE tensor rescale_determinant(tensor A, lanes volume, lanes rho, double rho0, double part) {
  return add_multiple(A, part * (inverse_cube_root(volume * rho0 / rho) - 1), A);
}

/* Over one relaxation time, det A returns to rho/rho0 and A's rotation passes to the quaternion.
 * Both vanish as tau1 grows, so the elastic solid is the limit. */
INLINE tensor split_off_rotation(const panta_relaxation_job *job, panta_index c, tensor A) {
  const panta_step *step = job->step;
  double *const *stored = &job->out.cell[step->layout.rotation];
  const double part = step->dt / (step->dt + step->material.tau1);
  const lanes volume = determinant(A), inverse_stretch = inverse_cube_root(volume);
  const quaternion taken = part_of_rotation(A, volume * inverse_stretch * inverse_stretch, part);

  quaternion q = {.scalar = load(&stored[0][c])};
  for (int k = 0; k < AXIALS; k++)
    q.vector[FIRST_AXIAL + k] = load(&stored[1 + k][c]);
  q = normalised(composed(q, taken));
  store(&stored[0][c], q.scalar);
  for (int k = 0; k < AXIALS; k++)
    store(&stored[1 + k][c], q.vector[FIRST_AXIAL + k]);
  return product(
      transposed(rotation(taken)),
      rescale_determinant(A, volume, load(&job->out.cell[VAR_RHO][c]), step->material.rho0, part));
}

/* Applies the stiff sources to the transported A and J, and sums up the energy that they hold. */
RANGE_KERNEL(relax) {
  const panta_relaxation_job *job = context;
  const panta_step *step = job->step;
  const panta_material *material = &step->material;
  double *const *next = job->out.cell;
  EACH_LANES(c, begin, end) {
    tensor A = load_distortion(&step->layout, next, c);
    vector J = load_impulse(&step->layout, next, c);
    lanes w[PANTA_MAX_VARIABLES];
    if (step->layout.rotation) {
      A = integrate_distortion(material, load_tensor(&job->in.now->cell[VAR_A], c), A, step->dt);
      A = split_off_rotation(job, c, A);
      tensor_to(w, A);
      for (int n = 0; n < TENSOR_SIZE; n++)
        store(&next[VAR_A + n][c], w[n]);
    }
    if (step->layout.J && isfinite(material->tau2)) {
      const lanes rate =
          impulse_decay_rate(material, load(&job->in.now->cell[VAR_RHO][c]), load(&job->in.T[c]));
      J = integrate_impulse(load_vector(&job->in.now->cell[step->layout.J], c), J, step->dt * rate);
      store_vector(&next[step->layout.J], c, J);
    }
    for (int v = step->layout.advected; v < step->layout.count; v++)
      w[v] = load(&next[v][c]);
    store(&job->out.stored_energy[c],
          load(&next[VAR_RHO][c]) *
              (stored_energy(material, gram(A), J) + cleaning_energy(material, &step->layout, w)));
  }
}
