/* A rheology for panta. It starts as a liquid that thins with heat: mu = mu0 exp(Ta/T - Ta/T0). */
#include <panta/rheology.h>

typedef struct fluid {
  double mu0, T0, Ta;
} fluid;

enum { MU0, T0, TA };
static const panta_param params[] = {
    [MU0] = {"mu0", "viscosity at T0", .bounds = PANTA_ABOVE, .lower = 0},
    [T0] = {"T0", "reference temperature", .bounds = PANTA_ABOVE, .lower = 0},
    [TA] = {"Ta", "activation temperature", .bounds = PANTA_AT_LEAST, .lower = 0},
    {0}};

/* Returns NULL, or why the values are refused. */
static const char *setup(void *instance, const panta_argument *arguments) {
  *(fluid *)instance =
      (fluid){.mu0 = arguments[MU0].number, .T0 = arguments[T0].number, .Ta = arguments[TA].number};
  return NULL;
}

/* The batch also has rho, p and shear_rate. Its kappa, left alone, stays material.kappa. */
static void transport(const void *self, const panta_transport_batch *batch) {
  const fluid f = *(const fluid *)self;
  for (int i = 0; i < batch->count; i++)
    batch->mu[i] = f.mu0 * exp(f.Ta / batch->T[i] - f.Ta / f.T0);
}

const panta_plugin *panta_entry(void) {
  static const panta_rheology descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_RHEOLOGY, panta_rheology), .name = "@NAME@",
                 .description = "a rheology", .params = params, .instance_size = sizeof(fluid),
                 .setup = setup},
      .transport = transport};
  return &descriptor.plugin;
}
