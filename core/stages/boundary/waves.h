/* Plane waves in a fluid. About each state the material is taken as the stiffened gas with its
 * sound speed and Grueneisen parameter: exact for ideal and stiffened gases, and right to first
 * order for any other. All is written in pressure differences, for low Mach numbers. */
#ifndef PANTA_STAGES_BOUNDARY_WAVES_H
#define PANTA_STAGES_BOUNDARY_WAVES_H

#include "kernels/thermodynamics.h"

typedef struct panta_fluid {
  double rho, p, c, gamma;
} panta_fluid;

/* c is NaN where the material has no such state. */
static inline panta_fluid panta_fluid_at(const panta_thermodynamics *model, double rho, double p) {
  panta_eos_values energy;
  panta_eos_energy(model, 1, &rho, &p, &energy);
  const double enthalpy = panta_eos_enthalpy(model, &energy, 0, rho, p);
  return (panta_fluid){rho, p, sqrt(enthalpy / (rho * energy.by_p[0])), 1 + 1 / energy.by_p[0]};
}

static inline double panta_bulk_modulus(panta_fluid fluid) {
  return fluid.rho * fluid.c * fluid.c;
}

/* The state on the isentrope at which (p + p_inf) has grown by the factor exp(growth). */
static inline panta_fluid panta_isentropic_step(panta_fluid from, double growth) {
  const double gamma = from.gamma;
  return (panta_fluid){from.rho * exp(growth / gamma),
                       from.p + panta_bulk_modulus(from) / gamma * expm1(growth),
                       from.c * exp(growth * (gamma - 1) / (2 * gamma)), gamma};
}

static inline double panta_growth_to(panta_fluid from, double p) {
  return log1p(panta_max(from.gamma * (p - from.p) / panta_bulk_modulus(from), DBL_EPSILON - 1));
}

/* The state on the isentrope at which c^2 has grown by this part. */
static inline panta_fluid panta_isentropic_heating(panta_fluid from, double part) {
  return panta_isentropic_step(from, from.gamma / (from.gamma - 1) *
                                         log1p(panta_max(part, DBL_EPSILON - 1)));
}

/* From rest to this speed in steady flow: c^2 + (gamma - 1) u^2 / 2 is constant. */
static inline panta_fluid panta_steady_expansion(panta_fluid total, double speed) {
  return panta_isentropic_heating(total,
                                  -0.5 * (total.gamma - 1) * speed * speed / (total.c * total.c));
}

/* The sonic point of a fan whose head runs against a stream of this speed:
 * u + 2 c / (gamma - 1) is constant. */
static inline panta_fluid panta_sonic_state(panta_fluid ahead, double stream) {
  const double part = (ahead.gamma - 1) / (ahead.gamma + 1) * (stream / ahead.c - 1);
  return panta_isentropic_heating(ahead, part > -1 ? part * (2 + part) : -1);
}

/* A shock or a fan. Speeds are along its way, and relative to the material ahead. */
typedef struct panta_wave {
  double head, tail; /* the speeds of its two ends */
  double push;       /* the velocity behind it */
  double admittance; /* d push / dp */
  double rho;        /* behind it */
} panta_wave;

/* The wave that takes the fluid ahead to the pressure p. */
static inline panta_wave panta_wave_to(panta_fluid ahead, double p) {
  const double rise = p - ahead.p, gamma = ahead.gamma;
  if (rise >= 0) {
    const double square = ahead.c * ahead.c + 0.5 * (gamma + 1) * rise / ahead.rho;
    const double speed = sqrt(square), push = rise / (ahead.rho * speed);
    return (panta_wave){speed, speed, push,
                        0.5 * (1 + ahead.c * ahead.c / square) / (ahead.rho * speed),
                        ahead.rho / (1 - push / speed)};
  }
  const double growth = panta_growth_to(ahead, p);
  const panta_fluid behind = panta_isentropic_step(ahead, growth);
  const double push = 2 * ahead.c / (gamma - 1) * expm1(growth * (gamma - 1) / (2 * gamma));
  return (panta_wave){ahead.c, push + behind.c, push, 1 / (behind.rho * behind.c), behind.rho};
}

#endif
