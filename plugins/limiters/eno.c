/* The smaller increment. A tie gives the mean, so that the elements' order does not matter. */
#include <panta/limiter.h>

PANTA_VECTORISED
static void limit(const void *self, int count, const double *restrict a, const double *restrict b,
                  const double *restrict share, double *restrict increment) {
  (void)self, (void)share;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double smaller = fabs(a[i]) < fabs(b[i]) ? a[i] : b[i];
    increment[i] = a[i] == -b[i] ? 0 : smaller;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_limiter limiter = {.plugin = {PANTA_DESCRIBE(PANTA_LIMITER, panta_limiter),
                                                   .name = "eno",
                                                   .description = "the smaller of the two slopes"},
                                        .limit = limit};
  return &limiter.plugin;
}
