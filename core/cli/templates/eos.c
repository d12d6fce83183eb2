/* An equation of state for panta. It starts as an ideal gas. Pressures are absolute. */
#include <panta/eos.h>

typedef struct gas {
  double gamma, cv;
} gas;

enum { GAMMA, CV };
static const panta_param params[] = {
    [GAMMA] = {"gamma", "ratio of the specific heats", .bounds = PANTA_ABOVE, .lower = 1},
    [CV] = {"cv", "specific heat at constant volume", .bounds = PANTA_ABOVE, .lower = 0},
    {0}};

/* Returns NULL, or why the values are refused. */
static const char *setup(void *instance, const panta_argument *arguments) {
  *(gas *)instance = (gas){.gamma = arguments[GAMMA].number, .cv = arguments[CV].number};
  return NULL;
}

/* The internal energy per volume, and its derivatives by rho and by p. */
PANTA_VECTORISED
static void energy(const void *self, int count, const double *restrict rho,
                   const double *restrict p, double *restrict value, double *restrict by_rho,
                   double *restrict by_p) {
  (void)rho;
  const gas g = *(const gas *)self;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    value[i] = p[i] / (g.gamma - 1);
    by_rho[i] = 0;
    by_p[i] = 1 / (g.gamma - 1);
  }
}

PANTA_VECTORISED
static void temperature(const void *self, int count, const double *restrict rho,
                        const double *restrict p, double *restrict value, double *restrict by_rho,
                        double *restrict by_p) {
  const gas g = *(const gas *)self;
  const double r = (g.gamma - 1) * g.cv;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    value[i] = p[i] / (r * rho[i]);
    by_rho[i] = -p[i] / (r * rho[i] * rho[i]);
    by_p[i] = 1 / (r * rho[i]);
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_eos eos = {.plugin = {PANTA_DESCRIBE(PANTA_EOS, panta_eos), .name = "@NAME@",
                                           .description = "an equation of state", .params = params,
                                           .instance_size = sizeof(gas), .setup = setup},
                                .energy = energy,
                                .temperature = temperature};
  return &eos.plugin;
}
