/* The ideal gas: E1 = p / (gamma - 1), T = p / ((gamma - 1) rho cv). */
#include <panta/eos.h>

typedef struct gas {
  double energy_by_p, inverse_r;
} gas;

enum { GAMMA, CV };
static const panta_param params[] = {
    [GAMMA] = {"gamma", "ratio of the specific heats", .bounds = PANTA_ABOVE, .lower = 1},
    [CV] = {"cv", "specific heat at constant volume", .presence = PANTA_DEFAULTED, .fallback = 1,
            .bounds = PANTA_ABOVE},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  gas *self = instance;
  self->energy_by_p = 1 / (arguments[GAMMA].number - 1);
  self->inverse_r = self->energy_by_p / arguments[CV].number;
  return NULL;
}

PANTA_VECTORISED
static void energy(const void *self, int count, const double *restrict rho,
                   const double *restrict p, double *restrict value, double *restrict by_rho,
                   double *restrict by_p) {
  (void)rho;
  const gas g = *(const gas *)self;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    value[i] = g.energy_by_p * p[i];
    by_rho[i] = 0;
    by_p[i] = g.energy_by_p;
  }
}

PANTA_VECTORISED
static void temperature(const void *self, int count, const double *restrict rho,
                        const double *restrict p, double *restrict value, double *restrict by_rho,
                        double *restrict by_p) {
  const gas g = *(const gas *)self;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double volume = 1 / rho[i];
    by_p[i] = g.inverse_r * volume;
    value[i] = by_p[i] * p[i];
    by_rho[i] = -value[i] * volume;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_eos eos = {.plugin = {PANTA_DESCRIBE(PANTA_EOS, panta_eos), .name = "ideal",
                                           .description = "ideal gas", .params = params,
                                           .instance_size = sizeof(gas), .setup = setup},
                                .energy = energy,
                                .temperature = temperature,
                                .flags = PANTA_EOS_LINEAR};
  return &eos.plugin;
}
