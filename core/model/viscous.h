/* The model's Navier-Stokes limit at a point. */
#ifndef PANTA_MODEL_VISCOUS_H
#define PANTA_MODEL_VISCOUS_H

#include "model/tensor.h"

/* dev D, from the rows grad u_i. A plane flow has D33 = 0. */
INLINE tensor deviatoric_strain_rate(tensor gradient) {
  const tensor sum = add_multiple(gradient, splat(1), transposed(gradient));
  return deviator(add_multiple(isotropic(splat(0)), splat(0.5), sum));
}

/* sqrt(2 dev D : dev D), which is |du/dy| in simple shear. */
INLINE lanes shear_rate(tensor deviatoric) {
  return root(2 * squared_norm(deviatoric));
}

#endif
