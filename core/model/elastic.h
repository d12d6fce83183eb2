/* The model's elasticity in a material element. With the displacement's gradient H, F = I + H and
 * A = A0 F^-1, where A0 changes only by relaxation. Strains are formed without ever adding I, so
 * the smallest keep their digits. */
#ifndef PANTA_MODEL_ELASTIC_H
#define PANTA_MODEL_ELASTIC_H

#include "model/material.h"
#include "model/space.h"

/* det(I + H) - 1 */
SPACE double volume_change(mat3 H) {
  return mat_trace(H) + mat_trace(mat_cofactor(H)) + mat_determinant(H);
}

/* (I + a)^T (I + a) - I */
SPACE mat3 metric_change(mat3 a) {
  const mat3 transposed = mat_transposed(a);
  return mat_add(mat_add(a, 1, transposed), 1, mat_product(transposed, a));
}

/* sigma / (rho cs^2) = G devG, for A = I + a. */
SPACE mat3 shear_stress(mat3 a) {
  const mat3 change = metric_change(a), deviator = mat_deviator(change);
  return mat_add(deviator, 1, mat_product(change, deviator));
}

/* E3 / (rho cs^2) = devG:devG / 4 */
SPACE double shear_energy(mat3 a) {
  const mat3 deviator = mat_deviator(metric_change(a));
  return 0.25 * mat_dot(deviator, deviator);
}

/* The derivative of M:cof(F) by F. */
SPACE mat3 cofactor_derivative(mat3 M, mat3 F) {
  mat3 result;
  EACH_OF_3(i)
  result.row[i] = vec_add(vec_cross(M.row[(i + 1) % 3], F.row[(i + 2) % 3]), 1,
                          vec_cross(F.row[(i + 1) % 3], M.row[(i + 2) % 3]));
  return result;
}

/* S(A) = -(3/tau1) det(A)^(5/3) A devG, for A = I + a. */
mat3 panta_relaxation_rate(const panta_material *material, mat3 a);
/* Solves A = B + dt S(A). */
mat3 panta_relaxed_distortion(const panta_material *material, mat3 B, double dt);

#endif
