/* The stiffened gas: E1 = (p + gamma p_inf) / (gamma - 1),
 * T = (p + p_inf) / ((gamma - 1) rho cv). */
#include <panta/eos.h>

typedef struct liquid {
  double p_inf, energy_at_zero, energy_by_p, inverse_r;
} liquid;

enum { GAMMA, CV, P_INF, RHO0, C0, P0 };
static const panta_param params[] = {
    [GAMMA] = {"gamma", "adiabatic exponent", .bounds = PANTA_ABOVE, .lower = 1},
    [CV] = {"cv", "specific heat at constant volume", .presence = PANTA_DEFAULTED, .fallback = 1,
            .bounds = PANTA_ABOVE},
    [P_INF] = {"p_inf", "stiffening pressure; or give rho0, c0 and p0", .presence = PANTA_OPTIONAL,
               .bounds = PANTA_AT_LEAST},
    [RHO0] = {"rho0", "density of a known state", .presence = PANTA_OPTIONAL,
              .bounds = PANTA_ABOVE},
    [C0] = {"c0", "sound speed of that state", .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [P0] = {"p0", "absolute pressure of that state; 0 if absent", .presence = PANTA_OPTIONAL},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  const bool direct = arguments[P_INF].given;
  if (direct && (arguments[RHO0].given || arguments[C0].given || arguments[P0].given))
    return "give either p_inf, or rho0, c0 and p0, but not both";
  if (!direct && !(arguments[RHO0].given && arguments[C0].given))
    return "give p_inf, or rho0, c0 and p0";

  const double gamma = arguments[GAMMA].number, c0 = arguments[C0].number;
  liquid *self = instance;
  self->p_inf = direct ? arguments[P_INF].number
                       : arguments[RHO0].number * c0 * c0 / gamma - arguments[P0].number;
  self->energy_by_p = 1 / (gamma - 1);
  self->energy_at_zero = gamma * self->p_inf * self->energy_by_p;
  self->inverse_r = self->energy_by_p / arguments[CV].number;
  return NULL;
}

PANTA_VECTORISED
static void energy(const void *self, int count, const double *restrict rho,
                   const double *restrict p, double *restrict value, double *restrict by_rho,
                   double *restrict by_p) {
  (void)rho;
  const liquid l = *(const liquid *)self;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    value[i] = l.energy_at_zero + l.energy_by_p * p[i];
    by_rho[i] = 0;
    by_p[i] = l.energy_by_p;
  }
}

PANTA_VECTORISED
static void temperature(const void *self, int count, const double *restrict rho,
                        const double *restrict p, double *restrict value, double *restrict by_rho,
                        double *restrict by_p) {
  const liquid l = *(const liquid *)self;
#pragma omp simd
  for (int i = 0; i < count; i++) {
    const double volume = 1 / rho[i];
    by_p[i] = l.inverse_r * volume;
    value[i] = by_p[i] * (p[i] + l.p_inf);
    by_rho[i] = -value[i] * volume;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_eos eos = {
      .plugin = {PANTA_DESCRIBE(PANTA_EOS, panta_eos), .name = "stiffened",
                 .description = "stiffened gas, for liquids and solids", .params = params,
                 .instance_size = sizeof(liquid), .setup = setup},
      .energy = energy,
      .temperature = temperature,
      .flags = PANTA_EOS_LINEAR};
  return &eos.plugin;
}
