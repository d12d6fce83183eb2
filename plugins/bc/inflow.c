#include <panta/bc.h>

enum { VELOCITY, RHO, TEMPERATURE };

static const panta_param params[] = {
    [VELOCITY] = {.name = "velocity",
                  .help = "of the material that enters",
                  .type = PANTA_VECTOR_FIELD},
    [RHO] = {.name = "rho",
             .help = "its density; without rho and T, the initial one",
             .type = PANTA_SCALAR_FIELD,
             .presence = PANTA_OPTIONAL,
             .bounds = PANTA_ABOVE},
    [TEMPERATURE] = {.name = "T",
                     .help = "its temperature, in place of rho",
                     .type = PANTA_SCALAR_FIELD,
                     .presence = PANTA_OPTIONAL,
                     .bounds = PANTA_ABOVE},
    {0}};

static const char *setup(void *instance, const panta_argument *arguments) {
  (void)instance;
  return arguments[RHO].given && arguments[TEMPERATURE].given ? "give rho or T, not both" : NULL;
}

static panta_bc_rule rule(const void *self) {
  (void)self;
  return (panta_bc_rule){.surface = PANTA_BC_OPEN, .velocity = PANTA_BC_WHOLE_VELOCITY};
}

static void state(const void *self, const panta_bc_batch *batch) {
  const double *rho = batch->field[RHO] ? batch->field[RHO][0] : batch->initial[PANTA_RHO];
  (void)self;
  for (int i = 0; i < batch->count; i++) {
    if (batch->field[TEMPERATURE])
      batch->state[PANTA_T][i] = batch->field[TEMPERATURE][0][i];
    else
      batch->state[PANTA_RHO][i] = rho[i];
    for (int k = 0; k < 3; k++)
      batch->state[PANTA_VELOCITY + k][i] = batch->field[VELOCITY][k][i];
  }
}

const panta_plugin *panta_entry(void) {
  static const panta_bc descriptor = {
      .plugin = {PANTA_DESCRIBE(PANTA_BC, panta_bc), .name = "inflow",
                 .description = "a subsonic inlet: imposes the velocity, and rho or T",
                 .params = params, .setup = setup},
      .rule = rule,
      .state = state};
  return &descriptor.plugin;
}
