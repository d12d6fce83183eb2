/* The equation of state, in differences from the reference state. */
#ifndef PANTA_KERNELS_THERMODYNAMICS_H
#define PANTA_KERNELS_THERMODYNAMICS_H

#include "kernels/step.h"

#include <float.h>

enum { PANTA_EOS_CHUNK = 256 };

typedef struct panta_eos_values {
  double value[PANTA_EOS_CHUNK], by_rho[PANTA_EOS_CHUNK], by_p[PANTA_EOS_CHUNK];
} panta_eos_values;

static inline void panta_eos_call(const panta_thermodynamics *model, panta_eos_function *function,
                                  int count, const double *rho, const double *p,
                                  panta_eos_values *result) {
  double absolute[PANTA_EOS_CHUNK];
  if (count < 1)
    return;
#pragma omp simd
  for (int i = 0; i < count; i++)
    absolute[i] = model->p_ref + p[i];
  function(model->eos->self, count, rho, absolute, result->value, result->by_rho, result->by_p);
}

/* e = E1 - e_ref. Where the difference is lost in E1's rounding, its linear part is all there is.
 */
static inline void panta_eos_energy(const panta_thermodynamics *model, int count, const double *rho,
                                    const double *p, panta_eos_values *result) {
  panta_eos_call(model, model->eos->is->eos.energy, count, rho, p, result);
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double direct = result->value[i] - model->e_ref, linear = result->by_p[i] * p[i];
    const double rounding = 4 * DBL_EPSILON * fabs(result->value[i]);
    result->value[i] = fabs(direct - linear) <= rounding ? linear : direct;
  }
}

static inline void panta_eos_temperature(const panta_thermodynamics *model, int count,
                                         const double *rho, const double *p,
                                         panta_eos_values *result) {
  panta_eos_call(model, model->eos->is->eos.temperature, count, rho, p, result);
}

/* H = E1 + p - rho dE1/drho = rho c^2 dE1/dp: what a unit of volume carries in a sound wave. */
static inline double panta_eos_enthalpy(const panta_thermodynamics *model,
                                        const panta_eos_values *energy, int i, double rho,
                                        double p) {
  return model->e_ref + model->p_ref + (energy->value[i] - rho * energy->by_rho[i] + p);
}

#endif
