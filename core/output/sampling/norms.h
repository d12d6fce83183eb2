/* Measures of the present state: its range, and its errors against the case's exact solution. All
 * are collective. */
#ifndef PANTA_OUTPUT_SAMPLING_NORMS_H
#define PANTA_OUTPUT_SAMPLING_NORMS_H

#include "case/case.h"
#include "output/sampling/solution.h"

enum { PANTA_ERROR_RHO, PANTA_ERROR_MOMENTUM, PANTA_ERROR_ENERGY, PANTA_ERROR_P, PANTA_ERRORS };
enum { PANTA_L1, PANTA_L2, PANTA_LINF, PANTA_NORMS };

extern const char *const panta_error_names[PANTA_ERRORS];
extern const char *const panta_norm_names[PANTA_NORMS];

typedef struct panta_norms {
  double of[PANTA_ERRORS + PANTA_MAX_SCALARS][PANTA_NORMS]; /* scalar k is PANTA_ERRORS + k */
} panta_norms;

static inline const char *panta_error_name(const panta_problem *problem, int n) {
  return n < PANTA_ERRORS ? panta_error_names[n] : problem->scalars[n - PANTA_ERRORS].name;
}

/* Integrals over the domain, not divided by its size. */
panta_status panta_norms_measure(const panta_case *setup, const panta_solution *solution,
                                 panta_norms *norms, panta_error *error);

/* Tries the exact solution at the stop time in a few places, to find a mistake before the run. */
panta_status panta_norms_check(const panta_case *setup, panta_error *error);

typedef struct panta_range {
  double rho[2], p[2], scalars[PANTA_MAX_SCALARS][2]; /* least and greatest */
  bool is_finite;                                     /* of every variable */
} panta_range;

panta_range panta_range_measure(const panta_solution *solution, panta_solver *solver);

#endif
