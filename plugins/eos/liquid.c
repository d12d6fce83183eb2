/* A liquid near a known state, with its true sound speed, thermal expansion and specific heat.
 *
 * The energy is a stiffened gas's, E1 = (p + (1 + G) p_inf) / G, with the Grueneisen coefficient
 * G = beta c0^2 / cp. With r = rho / rho0 and P = (p + p_inf) / (p0 + p_inf), its isentropes keep
 * P / r^(1 + G), and any T = r^G f(P / r^(1 + G)) shares an entropy with it. A linear f gives a
 * constant cv, and its slope w sets the expansion: T = T0 (r^G + w (P / r - r^G)). */
#include <panta/eos.h>

typedef struct liquid {
  double rho0, T0, gruneisen, slope;
  double p0, stiffness; /* p0 + p_inf */
  bool has_p0;
} liquid;

enum { RHO0, T0, C0, BETA, CP, P0 };
static const panta_param params[] = {
    [RHO0] = {"rho0", "density of a known state", .bounds = PANTA_ABOVE},
    [T0] = {"T0", "its temperature", .bounds = PANTA_ABOVE},
    [C0] = {"c0", "its sound speed", .bounds = PANTA_ABOVE},
    [BETA] = {"beta", "its thermal expansion by volume, in 1 / temperature; positive"},
    [CP] = {"cp", "its specific heat at constant pressure", .bounds = PANTA_ABOVE},
    [P0] = {"p0", "its absolute pressure; absent, material.p_ref", .presence = PANTA_OPTIONAL},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  const double rho0 = arguments[RHO0].number, c0 = arguments[C0].number;
  const double beta = arguments[BETA].number, temperature = arguments[T0].number;
  if (beta <= 0)
    return "beta must be positive, since panta finds T from rho and p. For a liquid that hardly "
           "expands, give a small one, such as 1e-4 / T0";
  const double gruneisen = beta * c0 * c0 / arguments[CP].number;
  *(liquid *)instance = (liquid){.rho0 = rho0,
                                 .T0 = temperature,
                                 .gruneisen = gruneisen,
                                 .slope = (1 / (beta * temperature) + gruneisen) / (1 + gruneisen),
                                 .p0 = arguments[P0].number,
                                 .stiffness = rho0 * c0 * c0 / (1 + gruneisen),
                                 .has_p0 = arguments[P0].given};
  return NULL;
}

static void set_p_ref(void *instance, double p_ref) {
  liquid *self = instance;
  if (!self->has_p0)
    self->p0 = p_ref;
}

PANTA_VECTORISED
static void energy(const void *self, int count, const double *restrict rho,
                   const double *restrict p, double *restrict value, double *restrict by_rho,
                   double *restrict by_p) {
  (void)rho;
  const liquid l = *(const liquid *)self;
  const double slope = 1 / l.gruneisen, at_zero = (1 + slope) * (l.stiffness - l.p0);
#pragma omp simd
  for (int i = 0; i < count; i++) {
    value[i] = at_zero + slope * p[i];
    by_rho[i] = 0;
    by_p[i] = slope;
  }
}

/* w is large, so P / r - r^G is formed from its terms' departures from 1. */
static void temperature(const void *self, int count, const double *restrict rho,
                        const double *restrict p, double *restrict value, double *restrict by_rho,
                        double *restrict by_p) {
  const liquid l = *(const liquid *)self;
  for (int i = 0; i < count; i++) {
    const double volume = 1 / rho[i], inverse_r = l.rho0 * volume;
    const double swelling = (l.rho0 - rho[i]) * volume;
    const double isentropic = expm1(-l.gruneisen * log1p(swelling));
    const double thermal = swelling + inverse_r * (p[i] - l.p0) / l.stiffness;
    value[i] = l.T0 * (1 + isentropic + l.slope * (thermal - isentropic));
    by_rho[i] =
        l.T0 * volume * ((1 - l.slope) * l.gruneisen * (1 + isentropic) - l.slope * (1 + thermal));
    by_p[i] = l.T0 * l.slope * inverse_r / l.stiffness;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_eos eos = {
      .plugin = {PANTA_DESCRIBE(PANTA_EOS, panta_eos), .name = "liquid",
                 .description = "a liquid with its true thermal expansion", .params = params,
                 .instance_size = sizeof(liquid), .setup = setup},
      .energy = energy,
      .temperature = temperature,
      .flags = PANTA_EOS_LINEAR,
      .set_p_ref = set_p_ref};
  return &eos.plugin;
}
