/* Harten, Lax and van Leer's flux, between the slowest wave l <= 0 and the fastest r >= 0:
 * F = (r F_l - l F_r + l r (Q_r - Q_l)) / (r - l). */
#include <panta/flux.h>

enum { CHUNK = 256 };

PANTA_VECTORISED
static void flux_of_chunk(const panta_flux_batch *batch, int first, int count) {
  const panta_flux_side left = batch->left, right = batch->right;
  const double *least = batch->floor;
  double *result = batch->flux, *share = batch->left_share + first;
  double damping[CHUNK];

#pragma omp simd
  for (int i = 0; i < count; i++) {
    /* A fan of half-width w damps a contact of speed u at max(|u|, w): it is upwind beyond w. */
    const ptrdiff_t face = (ptrdiff_t)first + i;
    const double left_fan = panta_max(left.speed[face], 0.5 * least[face]);
    const double right_fan = panta_max(right.speed[face], 0.5 * least[face]);
    const double l =
        panta_min(panta_min(left.velocity[face] - left_fan, right.velocity[face] - right_fan), 0);
    const double r =
        panta_max(panta_max(left.velocity[face] + left_fan, right.velocity[face] + right_fan), 0);
    const bool still = r == l;
    share[i] = (still ? 1 : -l) / (still ? 2 : r - l);
    damping[i] = r * share[i];
  }

  for (int v = 0; v < batch->variables; v++) {
    const ptrdiff_t row = (ptrdiff_t)v * batch->stride + first;
#pragma omp simd
    for (int i = 0; i < count; i++)
      result[row + i] = left.flux[row + i] + share[i] * (right.flux[row + i] - left.flux[row + i]) -
                        damping[i] * (right.state[row + i] - left.state[row + i]);
  }
}

static void flux(const void *self, const panta_flux_batch *batch) {
  (void)self;
  for (int first = 0; first < batch->count; first += CHUNK)
    flux_of_chunk(batch, first, batch->count - first < CHUNK ? batch->count - first : CHUNK);
}

const panta_plugin *panta_entry(void) {
  static const panta_flux hll = {
      .plugin = {PANTA_DESCRIBE(PANTA_FLUX, panta_flux), .name = "hll",
                 .description = "two-wave upwind flux, less diffusive than rusanov"},
      .flux = flux};
  return &hll.plugin;
}
