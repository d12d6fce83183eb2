/* The GPR model at a point. */
#ifndef PANTA_MODEL_GPR_H
#define PANTA_MODEL_GPR_H

#include "model/layout.h"
#include "model/material.h"
#include "model/tensor.h"

/* The places of panta_layout that are known at compile time. */
enum {
  VAR_RHO,
  VAR_U,
  VAR_ENERGY = VAR_U + DIM,
  VAR_T = VAR_ENERGY,
  VAR_A /* if it is carried; in any case the first variable after the flow's */
};

/* A and J among the variables w; I and 0 where they are not carried. */
INLINE tensor distortion_in(const panta_layout *layout, const lanes *w) {
  return layout->A ? tensor_from(&w[VAR_A]) : isotropic(splat(1));
}

INLINE vector impulse_in(const panta_layout *layout, const lanes *w) {
  return layout->J ? vector_from(&w[layout->J]) : zero_vector();
}

/* The same in arrays of cells. */
INLINE tensor load_distortion(const panta_layout *layout, double *const *cell, panta_index c) {
  return layout->A ? load_tensor(&cell[VAR_A], c) : isotropic(splat(1));
}

INLINE vector load_impulse(const panta_layout *layout, double *const *cell, panta_index c) {
  return layout->J ? load_vector(&cell[layout->J], c) : zero_vector();
}

/* (E3 + E4) / rho = cs^2 devG:devG / 4 + ch^2 J.J / 2, with G = A^T A */
INLINE lanes stored_energy(const panta_material *material, tensor G, vector J) {
  return 0.25 * material->cs * material->cs * squared_norm(deviator(G)) +
         0.5 * material->ch * material->ch * dot(J, J);
}

/* (E5 + E6) / rho: the same forms in phi and psi, which stand among the variables w. */
INLINE lanes cleaning_energy(const panta_material *material, const panta_layout *layout,
                             const lanes *w) {
  lanes energy = splat(0);
  if (layout->phi) {
    const lanes *phi = &w[layout->phi];
    const tensor D =
        PLANAR ? (tensor){.zz = phi[0] * phi[0] + phi[1] * phi[1]} : gram(tensor_from(phi));
    energy += 0.25 * material->cs * material->cs * squared_norm(deviator(D));
  }
  if (layout->psi)
    for (int k = 0; k < AXIALS; k++)
      energy += 0.5 * material->ch * material->ch * w[layout->psi + k] * w[layout->psi + k];
  return energy;
}

/* (sigma + omega) n = rho cs^2 G devG n + rho ch^2 J (J.n) */
INLINE vector traction(const panta_material *material, lanes rho, tensor G, vector J, vector n) {
  return plus(times(material->cs * material->cs * rho, apply(G, apply(deviator(G), n))),
              times(material->ch * material->ch * rho * dot(J, n), J));
}

/* q = rho ch^2 T J */
INLINE vector heat_flux(const panta_material *material, lanes rho, lanes T, vector J) {
  return times(material->ch * material->ch * rho * T, J);
}

/* A bound on the speed of shear and heat waves; see docs/method.md. */
INLINE lanes signal_speed(const panta_material *material, tensor G, vector J, lanes T,
                          lanes inverse_cv) {
  const double cs = material->cs, ch = material->ch;
  const lanes spread = root((2.0 / 3) * squared_norm(deviator(G)));
  const lanes largest = trace(G) * (1.0 / 3) + spread;
  const lanes shear = cs * cs * largest * ((4.0 / 3) * largest + 3 * spread);
  if (ch == 0)
    return root(shear);
  const lanes square = shear + ch * ch * T * inverse_cv, linear = root(square);
  /* The floor adds 0.01% at most, and keeps the cube root from magnifying the rounding of J = 0. */
  const lanes impulse = length(J), cube = 2 * ch * ch * T * impulse + 1e-12 * square * linear;
  const lanes inverse = inverse_cube_root(cube);
  return linear + 2 * ch * impulse + cube * inverse * inverse;
}

#endif
