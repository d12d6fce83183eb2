/* The Ostwald-de Waele fluid: mu = K rate^(n - 1). So that mu is finite and positive at rest, the
 * rate is sqrt(shear_rate^2 + (regularisation typical_rate)^2). */
#include <panta/rheology.h>

/* Keeps mu in range where the whole fluid rests. */
static const double LEAST_RATE = 1e-30;

typedef struct fluid {
  double K, n, mu_min, mu_max, regularisation;
} fluid;

enum { K, N, MU_MIN, MU_MAX, REGULARISATION };
static const panta_param params[] = {
    [K] = {"K", "consistency", .bounds = PANTA_ABOVE},
    [N] = {"n", "flow index; below 1 the fluid thins with shear",
           .bounds = PANTA_ABOVE | PANTA_AT_MOST, .upper = 5},
    [MU_MIN] = {"mu_min", "least viscosity", .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [MU_MAX] = {"mu_max", "greatest viscosity", .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [REGULARISATION] = {"regularisation",
                        "share of the flow's typical shear rate below which mu levels off",
                        .presence = PANTA_DEFAULTED, .fallback = 1e-3,
                        .bounds = PANTA_ABOVE | PANTA_BELOW, .upper = 1},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  fluid *f = instance;
  *f = (fluid){.K = arguments[K].number,
               .n = arguments[N].number,
               .mu_min = arguments[MU_MIN].number,
               .mu_max = arguments[MU_MAX].given ? arguments[MU_MAX].number : INFINITY,
               .regularisation = arguments[REGULARISATION].number};
  return f->mu_min > f->mu_max ? "mu_min is above mu_max" : NULL;
}

static void transport(const void *self, const panta_transport_batch *batch) {
  const fluid f = *(const fluid *)self;
  const double least = panta_max(f.regularisation * batch->typical_rate, LEAST_RATE);
  for (int i = 0; i < batch->count; i++) {
    const double square = batch->shear_rate[i] * batch->shear_rate[i] + least * least;
    batch->mu[i] = panta_min(f.mu_max, panta_max(f.mu_min, f.K * pow(square, (f.n - 1) / 2)));
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "power_law",
                 .description = "a fluid whose shear stress is K rate^n", .params = params,
                 .instance_size = sizeof(fluid), .setup = setup},
      .transport = transport};
  return &descriptor.plugin;
}
