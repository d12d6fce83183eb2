/* No limiting: the volume-weighted mean of the two increments. */
#include <panta/limiter.h>

PANTA_VECTORISED
static void limit(const void *self, int count, const double *restrict a, const double *restrict b,
                  const double *restrict share, double *restrict increment) {
  (void)self;
#pragma omp simd
  for (int i = 0; i < count; i++)
    increment[i] = b[i] + share[i] * (a[i] - b[i]);
}

const panta_plugin *panta_entry(void) {
  static const panta_limiter limiter = {
      .plugin = {PANTA_DESCRIBE(PANTA_LIMITER, panta_limiter), .name = "none",
                 .description = "the unlimited mean gradient, for smooth flow"},
      .limit = limit,
      .flags = PANTA_LIMITER_UNBOUNDED};
  return &limiter.plugin;
}
