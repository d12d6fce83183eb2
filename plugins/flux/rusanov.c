/* F = (F_l + F_r) / 2 - s (Q_r - Q_l) / 2, with s the fastest signal speed. */
#include <panta/flux.h>

PANTA_VECTORISED
static void flux(const void *self, const panta_flux_batch *batch) {
  (void)self;
  const panta_flux_side left = batch->left, right = batch->right;
  const int count = batch->count;
  const double *least = batch->floor;
  double *result = batch->flux;
  double *speed = batch->left_share; /* borrowed until the end */

#pragma omp simd
  for (int i = 0; i < count; i++)
    speed[i] = panta_max(least[i], panta_max(fabs(left.velocity[i]) + left.speed[i],
                                             fabs(right.velocity[i]) + right.speed[i]));

  for (int v = 0; v < batch->variables; v++) {
    const ptrdiff_t row = (ptrdiff_t)v * batch->stride;
#pragma omp simd
    for (int i = 0; i < count; i++)
      result[row + i] = 0.5 * (left.flux[row + i] + right.flux[row + i] -
                               speed[i] * (right.state[row + i] - left.state[row + i]));
  }

#pragma omp simd
  for (int i = 0; i < count; i++)
    batch->left_share[i] = 0.5;
}

const panta_plugin *panta_entry(void) {
  static const panta_flux rusanov = {
      .plugin = {PANTA_DESCRIBE(PANTA_FLUX, panta_flux), .name = "rusanov",
                 .description = "central flux, damped at the fastest signal speed"},
      .flux = flux};
  return &rusanov.plugin;
}
