/* Plastic flow in von Mises's sense: where the stress exceeds the rheology's flow stress, the
 * elastic strain shrinks along itself, at a fixed volume, until the two are equal. */
#ifndef PANTA_MODEL_PLASTIC_H
#define PANTA_MODEL_PLASTIC_H

#include "model/space.h"

#include <panta/rheology.h>

enum { PANTA_PLASTIC_CHUNK = 64 };

typedef struct panta_plasticity {
  const panta_rheology *law;
  const void *self;
  double cs;
  double dt; /* in which the increments arise; INFINITY gives the rate 0 */
} panta_plasticity;

typedef struct panta_plastic_flow {
  double increment; /* of the equivalent plastic strain */
  double kept;      /* the share of the elastic strain that is left */
  double stress;    /* the flow stress */
} panta_plastic_flow;

typedef struct panta_plastic_point {
  double rho, T, plastic_strain; /* the last two before the flow */
  double T_by_heat;              /* per volume */
  mat3 a; /* A - I, as if the step had been elastic. Where it flows, A becomes symmetric. */
  panta_plastic_flow flow;
} panta_plastic_point;

/* Backward Euler, for at most PANTA_PLASTIC_CHUNK points. Sets `flow` and changes `a`; they are NaN
 * where the law has no answer. */
void panta_return_to_yield(const panta_plasticity *model, int count, panta_plastic_point *points);

/* A - I without A's rotation, which no stress feels. Flow turns neighbours against each other by
 * far more than their elastic strain, so any mean of their A would show a false one. */
mat3 panta_unrotated(mat3 a);

#endif
