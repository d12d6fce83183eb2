/* Hancock's predictor: half a step of the whole model, in primitive variables, at a cell's moving
 * node. */
#ifndef PANTA_MODEL_HANCOCK_H
#define PANTA_MODEL_HANCOCK_H

#include "model/relaxation.h"

typedef struct cell_slopes {
  lanes w[PANTA_MAX_VARIABLES];
  vector gradient[PANTA_MAX_VARIABLES];
  vector pressure_gradient, relative_velocity; /* the former less the weight */
  lanes T_by_compression, T_by_heat;
  lanes expansion; /* div u, as the density feels it */
} cell_slopes;

INLINE lanes divergence(const vector *gradient) {
  lanes sum = gradient[0].at[0];
  EACH_FROM(k, 1, DIM)
    sum += gradient[k].at[k];
  return sum;
}

/* div sigma, by the product rule. */
INLINE vector shear_divergence(const panta_material *material, const cell_slopes *cell) {
  const tensor A = tensor_from(&cell->w[VAR_A]), G = gram(A), devG = deviator(G);
  vector outer = zero_vector(), inner = zero_vector();
  EACH_AXIS(k) {
    lanes slope[TENSOR_SIZE];
    for (int n = 0; n < TENSOR_SIZE; n++)
      slope[n] = cell->gradient[VAR_A + n].at[k];
    const tensor part = product(transposed(A), tensor_from(slope));
    const tensor dG = add_multiple(part, splat(1), transposed(part));
    outer = plus(outer, apply(dG, devG.row[k]));
    inner = plus(inner, deviator(dG).row[k]);
  }
  return scaled(material->cs * material->cs,
                plus(apply(G, apply(devG, cell->gradient[VAR_RHO])),
                     times(cell->w[VAR_RHO], plus(outer, apply(G, inner)))));
}

/* div omega = ch^2 (div(rho J) J + rho J.grad J), with J at this place among the variables. */
INLINE vector thermal_stress_divergence(const panta_material *material, const cell_slopes *cell,
                                        int place) {
  const lanes rho = cell->w[VAR_RHO];
  const vector J = vector_from(&cell->w[place]);
  vector sum = times(rho * divergence(&cell->gradient[place]) + dot(J, cell->gradient[VAR_RHO]), J);
  EACH_AXIS(k)
    sum.at[k] += rho * dot(J, cell->gradient[place + k]);
  return scaled(material->ch * material->ch, sum);
}

/* a_t = -(grad u)^T a, for a row of A and for J. */
INLINE void stretch_row(const cell_slopes *cell, int row, double dt, lanes *half) {
  EACH_AXIS(k)
    EACH_AXIS(m)
      half[row + k] -= dt * cell->w[row + m] * cell->gradient[VAR_U + m].at[k];
}

/* Without the relaxation here, the faces would see the stress of an elastic half step. */
INLINE void advance_distortion(const panta_material *material, const cell_slopes *cell, double dt,
                               lanes *half) {
  EACH_AXIS(i)
    stretch_row(cell, VAR_A + DIM * i, dt, half);
  if (isfinite(material->tau1))
    tensor_to(&half[VAR_A], relax_distortion(material, tensor_from(&half[VAR_A]), splat(dt)));
}

/* Or, in a metal that flows, a stress above the flow stress Y. To first order in the strain, von
 * Mises's is rho cs^2 mean(G) sqrt(3/2) |devG|. */
INLINE void limit_to_flow_stress(const panta_material *material, lanes Y, lanes *half) {
  const tensor A = tensor_from(&half[VAR_A]), G = gram(A), devG = deviator(G);
  const lanes mean = trace(G) * (1.0 / 3);
  const lanes stress =
      material->cs * material->cs * half[VAR_RHO] * mean * root(1.5 * squared_norm(devG));
  const lanes lost = choose((Y > 0) & (stress > Y), 1 - Y / stress, splat(0));
  tensor_to(&half[VAR_A], add_multiple(A, -0.5 * lost / mean, product(A, devG)));
}

/* T_t = -(dT/de) div q + dT/dln(volume) div u, and J_t = -grad T with its relaxation. */
INLINE void advance_heat_wave(const panta_material *material, const cell_slopes *cell, int place,
                              double dt, lanes *half) {
  const lanes rho = cell->w[VAR_RHO], T = cell->w[VAR_T];
  const vector J = vector_from(&cell->w[place]);
  const lanes heating = -material->ch * material->ch *
                        (rho * T * divergence(&cell->gradient[place]) +
                         T * dot(J, cell->gradient[VAR_RHO]) + rho * dot(J, cell->gradient[VAR_T]));
  half[VAR_T] += dt * (cell->T_by_heat * heating -
                       cell->T_by_compression * divergence(&cell->gradient[VAR_U]));
  stretch_row(cell, place, dt, half);
  const lanes kept =
      isfinite(material->tau2) ? 1 / (1 + dt * impulse_decay_rate(material, rho, T)) : splat(1);
  EACH_AXIS(k)
    half[place + k] = kept * (half[place + k] - dt * cell->gradient[VAR_T].at[k]);
}

/* Without A and J, the predictor then takes `pace` times its step. */
INLINE void quicken(cell_slopes *cell, lanes pace) {
  cell->relative_velocity = times(pace, cell->relative_velocity);
  cell->pressure_gradient = times(pace, cell->pressure_gradient);
  cell->expansion *= pace;
}

/* w_t + (u - V).grad w = 0 for all variables, and besides rho_t = -rho div u and
 * u_t = g - (grad p + div (sigma + omega)) / rho. */
INLINE void hancock_predictor(const panta_material *material, const panta_layout *layout,
                              const cell_slopes *cell, bool has_waves, double dt, lanes *half) {
  const int fixed = has_waves ? VAR_A : VAR_ENERGY;
  EACH_OF(v, fixed)
    half[v] = cell->w[v] - dt * dot(cell->relative_velocity, cell->gradient[v]);
  for (int v = fixed; has_waves && v < layout->count; v++)
    half[v] = cell->w[v] - dt * dot(cell->relative_velocity, cell->gradient[v]);
  half[VAR_RHO] -= dt * cell->w[VAR_RHO] * cell->expansion;

  vector force = cell->pressure_gradient;
  if (has_waves && layout->A) {
    force = plus(force, shear_divergence(material, cell));
    advance_distortion(material, cell, dt, half);
    if (layout->flow_stress)
      limit_to_flow_stress(material, cell->w[layout->flow_stress], half);
  }
  if (has_waves && layout->J) {
    force = plus(force, thermal_stress_divergence(material, cell, layout->J));
    advance_heat_wave(material, cell, layout->J, dt, half);
  }
  const lanes inverse_rho = 1 / cell->w[VAR_RHO];
  EACH_AXIS(k)
    half[VAR_U + k] -= dt * force.at[k] * inverse_rho;
}

#endif
