/* The median of a, b and 0. */
#include <panta/limiter.h>

PANTA_VECTORISED
static void limit(const void *self, int count, const double *restrict a, const double *restrict b,
                  const double *restrict share, double *restrict increment) {
  (void)self, (void)share;
#pragma omp simd
  for (int i = 0; i < count; i++)
    increment[i] = panta_max(panta_min(a[i], b[i]), panta_min(panta_max(a[i], b[i]), 0));
}

const panta_plugin *panta_entry(void) {
  static const panta_limiter limiter = {
      .plugin = {PANTA_DESCRIBE(PANTA_LIMITER, panta_limiter), .name = "minmod",
                 .description = "the smaller slope, or none at an extremum"},
      .limit = limit};
  return &limiter.plugin;
}
