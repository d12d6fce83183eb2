/* The pressure system at a point. */
#ifndef PANTA_MODEL_PRESSURE_H
#define PANTA_MODEL_PRESSURE_H

#include "model/tensor.h"
#include "model/tuning.h"

/* v / (v + 4 H^2), from the variance v of an element's enthalpies about their mean H. The flux
 * carries that share of e less than the mean, which to second order leaves the mean root, squared.
 * The plain mean makes entropy in a steep expansion, and drains a cold vertex ahead of a shock. */
INLINE lanes steepness(lanes variance, lanes enthalpy) {
  return variance / (variance + 4 * enthalpy * enthalpy + 1e-300);
}

/* Where the flow runs up a steep pressure, a centred flux drains the cold vertex. This dt nu
 * upwinds it: half the way dt (u - V) times the element's depth, both along grad p. Over that depth
 * p rises by about twice its standard deviation. */
INLINE lanes upwind_diffusion(vector way, vector gradient, lanes variance, lanes steep) {
  const lanes share = smaller(steep * (2 / PANTA_LUMPED_STEEPNESS) - 1, splat(1));
  const lanes uphill = dot(way, gradient);
  return choose((share > 0) & (uphill > 0),
                share * root(variance) * uphill / dot(gradient, gradient), splat(0));
}

/* The share of theta dp that the carried energy leaves out. To carry the e of the step's end would
 * diffuse it by (theta - 1/2) dt |u - V|^2, which in fast flow swamps the waves. */
INLINE lanes carried_lag(double theta, lanes inverse_mach) {
  return PANTA_CENTRED_SHARE * (1 - 0.5 / theta) * (1 - PANTA_CENTRED_MACH * inverse_mach);
}

/* The factor of (grad dp, grad z): (theta dt)^2 H/rho + dt nu dE1/dp. */
INLINE lanes pressure_stiffness(double theta_dt, lanes specific_enthalpy, lanes diffusion) {
  return theta_dt * theta_dt * specific_enthalpy + diffusion;
}

/* The off-diagonal entry of an element's P1 mass, times dE1/dp. The consistent mass disperses sound
 * less than the lumped one, but undershoots where the pressure is steep. */
INLINE lanes mass_coupling(double consistent, lanes energy_by_p, lanes volume, lanes steep) {
  return consistent / ((DIM + 1) * (DIM + 2)) * energy_by_p * volume *
         larger(1 - steep * (1 / PANTA_LUMPED_STEEPNESS), splat(0));
}

/* A vertex whose e would leave it no enthalpy owes all that is `missing` from the energy of its
 * pressure. At one density, dH = (1 + dE1/dp) dp. */
INLINE lanes energy_debt(lanes enthalpy, lanes energy_by_p, lanes missing) {
  return choose(missing * (1 + energy_by_p) > enthalpy * energy_by_p, missing, splat(0));
}

/* The next step's least pressure. One in debt stays as it is, or it would soon underflow. */
INLINE lanes least_pressure(lanes p, lanes enthalpy, lanes energy_by_p, lanes debt) {
  return choose(debt > 0, p, p - (1 - PANTA_LEAST_ENTHALPY_SHARE) * enthalpy / (1 + energy_by_p));
}

/* An early Picard pass may undershoot; the matrix must stay definite. */
INLINE lanes positive_enthalpy(lanes enthalpy) {
  return larger(splat(1e-300), enthalpy);
}

/* theta a' + (1 - theta) a */
INLINE vector theta_mean(double theta, vector new, vector old) {
  return plus(scaled(theta, new), scaled(1 - theta, old));
}

INLINE lanes kinetic_energy(vector momentum, lanes inverse_rho) {
  return 0.5 * inverse_rho * dot(momentum, momentum);
}

/* (rho u)' = (rho u)* - dt (grad p - the gradient that transport used) */
INLINE vector corrected_momentum(lanes dt, vector predicted, vector gradient, vector used) {
  return minus(predicted, times(dt, minus(gradient, used)));
}

#endif
