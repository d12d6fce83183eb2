/* A numerical flux for panta. It starts as Rusanov's. */
#include <panta/flux.h>

static inline double fastest(const panta_flux_side *side, int face) {
  return fabs(side->velocity[face]) + side->speed[face];
}

PANTA_VECTORISED
static void flux(const void *self, const panta_flux_batch *batch) {
  (void)self;
  const panta_flux_batch b = *batch;
  for (int v = 0; v < b.variables; v++)
#pragma omp simd
    for (int i = 0; i < b.count; i++) {
      const int at = v * b.stride + i;
      const double signal = panta_max(fastest(&b.left, i), fastest(&b.right, i));
      const double jump = b.right.state[at] - b.left.state[at];
      b.flux[at] = (b.left.flux[at] + b.right.flux[at] - panta_max(signal, b.floor[i]) * jump) / 2;
    }
  for (int i = 0; i < b.count; i++)
    b.left_share[i] = 0.5;
}

const panta_plugin *panta_entry(void) {
  static const panta_flux descriptor = {.plugin = {PANTA_DESCRIBE(PANTA_FLUX, panta_flux),
                                                   .name = "@NAME@",
                                                   .description = "a numerical flux"},
                                        .flux = flux};
  return &descriptor.plugin;
}
