/* A fluid with a yield stress: mu = yield / rate + K rate^(n - 1), which is Bingham's for n = 1.
 * After Bercovier and Engelman, the rate is sqrt(shear_rate^2 + least^2), so a plug creeps at about
 * the rate `least`. That is a small share of the flow's typical rate, whatever the units. */
#include <panta/rheology.h>

/* In a fluid that hardly flows, the typical rate is the one at which K rate^n is this share of the
 * yield stress. Otherwise a fluid that has stopped would stiffen without bound. */
static const double LEAST_OVERSTRESS = 1e-3;
/* Keeps mu in range without a yield stress. */
static const double LEAST_RATE = 1e-30;

typedef struct fluid {
  double yield, K, n, regularisation, slowest;
} fluid;

enum { YIELD, K, N, REGULARISATION };
static const panta_param params[] = {
    [YIELD] = {"yield", "shear stress below which it does not flow", .bounds = PANTA_AT_LEAST},
    [K] = {"K", "consistency; for n = 1, the plastic viscosity", .bounds = PANTA_ABOVE},
    [N] = {"n", "flow index", .presence = PANTA_DEFAULTED, .fallback = 1,
           .bounds = PANTA_ABOVE | PANTA_AT_MOST, .upper = 5},
    [REGULARISATION] = {"regularisation",
                        "share of the flow's typical shear rate at which a plug creeps",
                        .presence = PANTA_DEFAULTED, .fallback = 1e-3,
                        .bounds = PANTA_ABOVE | PANTA_BELOW, .upper = 1},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  fluid *f = instance;
  *f = (fluid){.yield = arguments[YIELD].number,
               .K = arguments[K].number,
               .n = arguments[N].number,
               .regularisation = arguments[REGULARISATION].number};
  f->slowest = pow(LEAST_OVERSTRESS * f->yield / f->K, 1 / f->n);
  return NULL;
}

static void transport(const void *self, const panta_transport_batch *batch) {
  const fluid f = *(const fluid *)self;
  const double least =
      panta_max(f.regularisation * panta_max(batch->typical_rate, f.slowest), LEAST_RATE);
  for (int i = 0; i < batch->count; i++) {
    const double rate = sqrt(batch->shear_rate[i] * batch->shear_rate[i] + least * least);
    batch->mu[i] = (f.yield + f.K * (f.n == 1 ? rate : pow(rate, f.n))) / rate;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "herschel_bulkley",
                 .description = "a fluid whose shear stress is yield + K rate^n", .params = params,
                 .instance_size = sizeof(fluid), .setup = setup},
      .transport = transport};
  return &descriptor.plugin;
}
