/* A slope limiter. Threads call it concurrently. */
#ifndef PANTA_LIMITER_H
#define PANTA_LIMITER_H

#include <panta/plugin.h>

/* The limiter does not keep its result within a multiple of the smaller increment. */
enum { PANTA_LIMITER_UNBOUNDED = 1 };

typedef struct panta_limiter {
  panta_plugin plugin;
  /* A dual cell spans two elements, and the gradient of each gives an increment, a and b, from the
   * cell's node to a face. `share` is the part of the cell's volume in a's element. */
  void (*limit)(const void *self, int count, const double *restrict a, const double *restrict b,
                const double *restrict share, double *restrict increment);
  unsigned flags;
} panta_limiter;

#endif
