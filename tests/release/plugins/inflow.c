#include <panta/bc.h>

enum { VELOCITY, RHO };

static const panta_param params[] = {[VELOCITY] = {.name = "velocity",
                                                   .help = "of the material that enters",
                                                   .type = PANTA_VECTOR_FIELD},
                                     [RHO] = {.name = "rho",
                                              .help = "its density; absent, the initial one",
                                              .type = PANTA_SCALAR_FIELD,
                                              .presence = PANTA_OPTIONAL,
                                              .bounds = PANTA_ABOVE},
                                     {0}};

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_OPEN, .velocity = PANTA_BC_WHOLE_VELOCITY};
}

static void state(const void *self, const panta_bc_batch *batch) {
  const double *rho = batch->field[RHO] ? batch->field[RHO][0] : batch->initial[PANTA_RHO];
  (void)self;
  for (int i = 0; i < batch->count; i++) {
    batch->state[PANTA_RHO][i] = rho[i];
    for (int k = 0; k < 3; k++)
      batch->state[PANTA_VELOCITY + k][i] = batch->field[VELOCITY][k][i];
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "inflow",
                 .description = "a subsonic inlet: imposes velocity and density", .params = params},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
