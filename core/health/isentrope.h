/* The isentrope through one state of any equation of state. Its bulk modulus K = rho c^2 is taken
 * as linear in p (Murnaghan's form), which is exact for an ideal or a stiffened gas. */
#ifndef PANTA_HEALTH_ISENTROPE_H
#define PANTA_HEALTH_ISENTROPE_H

#include "stages/problem.h"

typedef struct panta_isentrope {
  double rho, p;
  double modulus, stiffening; /* K and dK/dp; K is not positive if the state is not physical */
  double enthalpy;            /* H = K dE1/dp: heat q at constant p adds q / H to 1 / rho */
} panta_isentrope;

static inline double panta_bulk_modulus(const panta_problem *problem, double rho, double p,
                                        double *enthalpy) {
  const double absolute = problem->material.p_ref + p;
  double energy, by_rho, by_p;
  problem->eos.is->eos.energy(problem->eos.self, 1, &rho, &absolute, &energy, &by_rho, &by_p);
  *enthalpy = energy + absolute - rho * by_rho;
  return *enthalpy / by_p;
}

static inline panta_isentrope panta_isentrope_through(const panta_problem *problem, double rho,
                                                      double p) {
  const double strain = 1e-4;
  panta_isentrope line = {.rho = rho, .p = p};
  double enthalpy;
  line.modulus = panta_bulk_modulus(problem, rho, p, &line.enthalpy);
  const double rise = strain * line.modulus;
  line.stiffening =
      (panta_bulk_modulus(problem, rho * (1 + strain), p + rise, &enthalpy) - line.modulus) / rise;
  return line;
}

/* rho(p) = rho0 (K(p) / K0)^(1 / K') */
static inline double panta_isentrope_density(const panta_isentrope *line, double p) {
  const double strain = (p - line->p) / line->modulus, growth = line->stiffening * strain;
  if (fabs(growth) + fabs(strain) < 0.01)
    return line->rho * (1 + strain);
  return line->rho * exp(growth != 0 ? log1p(growth) / line->stiffening : strain);
}

/* The density of `a` over that of `b` at one pressure: the higher, since compression is safe. */
static inline double panta_isentrope_ratio(const panta_isentrope *a, const panta_isentrope *b) {
  return a->p > b->p ? a->rho / panta_isentrope_density(b, a->p)
                     : panta_isentrope_density(a, b->p) / b->rho;
}

/* The states of least and greatest entropy among some, and the range of their pressures. A zeroed
 * one is empty. */
typedef struct panta_envelope {
  panta_isentrope densest, lightest;
  double least_p, most_p, least_rho;
} panta_envelope;

static inline void panta_envelope_merge(panta_envelope *into, const panta_envelope *other) {
  if (into->least_rho == 0)
    *into = *other;
  if (other->least_rho == 0)
    return;
  if (panta_isentrope_ratio(&other->densest, &into->densest) > 1)
    into->densest = other->densest;
  if (panta_isentrope_ratio(&other->lightest, &into->lightest) < 1)
    into->lightest = other->lightest;
  into->least_p = panta_min(into->least_p, other->least_p);
  into->most_p = panta_max(into->most_p, other->most_p);
  into->least_rho = panta_min(into->least_rho, other->least_rho);
}

static inline void panta_envelope_admit(panta_envelope *envelope, const panta_problem *problem,
                                        double rho, double p) {
  const panta_isentrope line = panta_isentrope_through(problem, rho, p);
  if (rho > 0 && line.modulus > 0)
    panta_envelope_merge(envelope, &(panta_envelope){line, line, p, p, rho});
}

#endif
