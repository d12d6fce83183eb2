/* GMRES for an operator that is known only by its action. */
#ifndef PANTA_FEM_GMRES_H
#define PANTA_FEM_GMRES_H

#include "base/memory.h"

enum { PANTA_GMRES_DEPTH = 40 };

typedef struct panta_gmres {
  panta_index length;   /* of this rank's part of a vector */
  const double *weight; /* of each entry in the inner product */
  /* Collective. `in` is of unit length. */
  void (*apply)(void *context, const double *in, double *out);
  void *context;
  double *basis[PANTA_GMRES_DEPTH + 1];
} panta_gmres;

/* A failure to allocate shows in the pool. A basis vector takes memory once it is used. */
void panta_gmres_allocate(panta_gmres *gmres, panta_pool *pool);

/* Collective. */
double panta_gmres_norm(const panta_gmres *gmres, const double *vector);

/* Collective. Takes the right-hand side from basis[0], and subtracts the solution from x. It stops
 * at a residual of `goal` or after `most` iterations, and returns their number. */
int panta_gmres_correct(const panta_gmres *gmres, double goal, int most, double *x);

#endif
