/* The transport system at a point: the model without its pressure, on a moving face. */
#ifndef PANTA_MODEL_TRANSPORT_H
#define PANTA_MODEL_TRANSPORT_H

#include "model/gpr.h"
#include "model/tuning.h"

/* The volume that passes an ALE face in unit time: (u - V).eta, with swept = V.eta. */
INLINE lanes volume_flux(vector u, vector eta, lanes swept) {
  return dot(u, eta) - swept;
}

typedef struct flow_flux {
  lanes state[VAR_ENERGY + 1], flux[VAR_ENERGY + 1];
} flow_flux;

/* Q = rho (1, u, u.u/2 + stored), and its convective flux Q (u - V).eta. */
INLINE flow_flux convective_flux(lanes rho, vector u, lanes specific_energy, lanes passing) {
  flow_flux f;
  f.state[VAR_RHO] = rho;
  EACH_AXIS(k)
    f.state[VAR_U + k] = rho * u.at[k];
  f.state[VAR_ENERGY] = rho * specific_energy;
  EACH_OF(v, VAR_ENERGY + 1)
    f.flux[v] = f.state[v] * passing;
  return f;
}

/* The waves add (sigma + omega) eta to the momentum's flux, and u.(sigma + omega) eta + q.eta to
 * the energy's. */
INLINE void add_wave_flux(flow_flux *f, vector u, vector traction, lanes heat) {
  EACH_AXIS(k)
    f->flux[VAR_U + k] += traction.at[k];
  f->flux[VAR_ENERGY] += dot(u, traction) + heat;
}

/* What leaves a face's left cell, and what enters its right one. */
typedef struct fluctuations {
  lanes leaving, entering;
} fluctuations;

/* A non-conservative product B dq, path-conservative: its jump along a straight path across the
 * face is shared between the cells. Inside each it is B(u_node) sum_f (q_f - q_node), in which
 * q_node drops out; `left` and `right` are B(u_node) q_f. */
INLINE fluctuations path_conservative(lanes jump, lanes left_share, lanes left, lanes right) {
  return (fluctuations){left + left_share * jump, right + (left_share - 1) * jump};
}

/* |C'| Q* = |C| Q + dt |C'| rate, with growth = 1 - |C| / |C'|. As a change of Q, it leaves a
 * uniform state alone. */
INLINE lanes ale_update(lanes q, double dt, lanes rate, lanes growth) {
  return q + (dt * rate - growth * q);
}

/* Waves that relax within the half step hardly travel. Damping at their full speed would add to the
 * viscosity, so the flux takes the share life / (life + dt/2) of it. */
INLINE lanes wave_damping(const panta_material *material, double dt, lanes rho, lanes T) {
  lanes life = splat(material->cs > 0 ? material->tau1 / 6 : 0);
  if (material->ch > 0)
    life = larger(material->tau2 * material->rho0 * material->T0 / (rho * T), life);
  return larger(1 / (1 + 0.5 * dt / life), splat(PANTA_LEAST_WAVE_DAMPING));
}

/* How far a cell takes part in the low-Mach terms. One in which nothing stirs has no use for them,
 * which spares their cost ahead of a shock. */
INLINE lanes low_mach_weight(lanes mach, bool counts_rest) {
  const lanes weight = (PANTA_FAST_MACH - mach) * (1 / (PANTA_FAST_MACH - PANTA_SLOW_MACH));
  return choose((mach > (counts_rest ? -1.0 : 0.0)) & (weight > 0), smaller(weight, splat(1)),
                splat(0));
}

/* What a cell gives to a vertex whose mean dilatation exceeds its own: |C| (mean - own). The tiny
 * floor makes the mixture the cells' mean where nothing is given. */
INLINE lanes donated_volume(lanes volume, lanes mean, lanes own) {
  return volume * larger(mean - own, splat(1e-40));
}

/* A cell that takes volume from a vertex gets the mixture; one that gives, loses its own. */
INLINE lanes exchanged(lanes taken, lanes mixture, lanes own) {
  return taken * choose(taken > 0, mixture, own);
}

#endif
