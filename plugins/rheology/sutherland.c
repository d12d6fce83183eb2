/* Sutherland's law for a gas: mu = mu0 (T / T0)^(3/2) (T0 + S) / (T + S). */
#include <panta/rheology.h>

static const double AIR_MU0 = 1.716e-5;

typedef struct gas {
  double mu0, T0, S;  /* mu0 is 0 if absent */
  double kappa_by_mu; /* cp / Pr; 0 if absent */
} gas;

enum { MU0, T0, S, PRANDTL, CP };
static const panta_param params[] = {
    [MU0] = {"mu0", "viscosity at T0; absent, material.mu, or else air's 1.716e-5",
             .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [T0] = {"T0", "reference temperature", .presence = PANTA_DEFAULTED, .fallback = 273.15,
            .bounds = PANTA_ABOVE},
    [S] = {"S", "Sutherland's temperature", .presence = PANTA_DEFAULTED, .fallback = 110.4,
           .bounds = PANTA_AT_LEAST},
    [PRANDTL] = {"prandtl", "gives kappa = mu cp / prandtl; absent, material.kappa holds at T0",
                 .presence = PANTA_OPTIONAL, .bounds = PANTA_ABOVE},
    [CP] = {"cp", "specific heat at constant pressure, for prandtl", .presence = PANTA_OPTIONAL,
            .bounds = PANTA_ABOVE},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  if (arguments[PRANDTL].given != arguments[CP].given)
    return "give both prandtl and cp, or neither";
  *(gas *)instance = (gas){
      .mu0 = arguments[MU0].number,
      .T0 = arguments[T0].number,
      .S = arguments[S].number,
      .kappa_by_mu = arguments[CP].given ? arguments[CP].number / arguments[PRANDTL].number : 0};
  return NULL;
}

PANTA_VECTORISED
static void transport(const void *self, const panta_transport_batch *batch) {
  const gas g = *(const gas *)self;
  const panta_transport_batch b = *batch;
#pragma omp simd
  for (int i = 0; i < b.count; i++) {
    const double ratio = b.T[i] / g.T0,
                 factor = ratio * sqrt(ratio) * (g.T0 + g.S) / (b.T[i] + g.S);
    const double mu = b.mu[i], kappa = b.kappa[i];
    b.mu[i] = factor * (g.mu0 > 0 ? g.mu0 : mu > 0 ? mu : AIR_MU0);
    b.kappa[i] = g.kappa_by_mu > 0 ? g.kappa_by_mu * b.mu[i] : factor * kappa;
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "sutherland",
                 .description = "a gas whose viscosity rises with T; by default air, in SI units",
                 .params = params, .instance_size = sizeof(gas), .setup = setup},
      .transport = transport};
  return &descriptor.plugin;
}
