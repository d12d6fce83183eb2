/* An equation of state. Pressures here are absolute. Threads call these functions concurrently. */
#ifndef PANTA_EOS_H
#define PANTA_EOS_H

#include <panta/plugin.h>

/* A function of (rho, p) with its two partial derivatives, at `count` states. */
typedef void panta_eos_function(const void *self, int count, const double *restrict rho,
                                const double *restrict p, double *restrict value,
                                double *restrict by_rho, double *restrict by_p);

/* The energy is a + b p with constant a and b: the pressure stage then needs no calls. */
enum { PANTA_EOS_LINEAR = 1 };

/* A state is physical where rho, dE1/dp and rho c^2 = (E1 + p - rho dE1/drho) / (dE1/dp) are
 * positive. Return NaN for any other state that the material cannot take. */
typedef struct panta_eos {
  panta_plugin plugin;
  panta_eos_function *energy; /* E1, the internal energy per volume */
  panta_eos_function *temperature;
  unsigned flags;
  /* Optional. Called once after setup(), with the case's material.p_ref. */
  void (*set_p_ref)(void *instance, double p_ref);
} panta_eos;

#endif
