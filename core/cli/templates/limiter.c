/* A slope limiter for panta. It starts as minmod. */
#include <panta/limiter.h>

/* a and b are the increments that a cell's two elements give toward one of its faces. */
static inline double limited(double a, double b) {
  const double smaller = fabs(a) < fabs(b) ? a : b;
  return a * b > 0 ? smaller : 0;
}

PANTA_VECTORISED
static void limit(const void *self, int count, const double *restrict a, const double *restrict b,
                  const double *restrict share, double *restrict increment) {
  (void)self, (void)share;
#pragma omp simd
  for (int i = 0; i < count; i++)
    increment[i] = limited(a[i], b[i]);
}

const panta_plugin *panta_entry(void) {
  static const panta_limiter limiter = {.plugin = {PANTA_DESCRIBE(PANTA_LIMITER, panta_limiter),
                                                   .name = "@NAME@",
                                                   .description = "a slope limiter"},
                                        .limit = limit};
  return &limiter.plugin;
}
