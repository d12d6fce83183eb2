/* Monotonised central: min(1.5 |a|, 1.5 |b|, |a + b| / 2) with their sign, or 0 if they differ. */
#include <panta/limiter.h>

PANTA_VECTORISED
static void limit(const void *self, int count, const double *restrict a, const double *restrict b,
                  const double *restrict share, double *restrict increment) {
  (void)self, (void)share;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double highest = panta_max(1.5 * panta_min(a[i], b[i]), 0);
    const double lowest = panta_min(1.5 * panta_max(a[i], b[i]), 0);
    increment[i] = panta_min(panta_max(0.5 * (a[i] + b[i]), lowest), highest);
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_limiter limiter = {
      .plugin = {PANTA_DESCRIBE(PANTA_LIMITER, panta_limiter), .name = "mc",
                 .description =
                     "monotonised central: the mean slope, within 1.5 times the smaller"},
      .limit = limit};
  return &limiter.plugin;
}
